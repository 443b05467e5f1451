"""The forms of tenders and of the forecast."""

import json

from arcload.changes import types
from arcload.changes.documents import find
from arcload.model.fields import Document
from arcload_services.gateway.web.forms import Change, Field, Form, Values, fields_of

RATES = {
    "income_per_year": Field("income_per_year", "Value of new orders per year", "number"),
    "orders_per_year": Field("orders_per_year", "Number of new orders per year", "number"),
}
TENDER_FIELDS = (
    Field("chance", "Chance of winning it, in %", "percent"),
    Field("signed_on", "To be decided on", "date"),
)


def won(plant: Document, project: str) -> Form:
    """Booking a tender."""
    find(plant, "projects", project, "tender")
    change = types.TENDER_WON, {"project": project}
    return Form("The tender is won", (), lambda _: [change], "Won")


def lost(plant: Document, project: str) -> Form:
    """Dropping a tender."""
    find(plant, "projects", project, "tender")
    change = types.TENDER_LOST, {"project": project}
    return Form("The tender is lost", (), lambda _: [change], "Lost")


def go_on(plant: Document, rate: str, proposed: str) -> Form:
    """A first forecast, from one number."""
    return Form(
        "Expect business to go on",
        [RATES[rate]._replace(value=float(proposed), required=True)],
        lambda values: [(types.FORECAST_CHANGED, {"forecast": [values]})],
        "Expect business to go on",
        state=json.dumps(plant.get("forecast")),
    )


def forecast(plant: Document, line: str) -> Form:
    """One line of the forecast, by its number from 1. With no rate left, it is removed."""
    rows = plant.get("forecast", [])
    place = int(line) - 1
    fields = fields_of(
        rows[place],
        *RATES.values(),
        Field("from", "Signed from (blank: today)", "date"),
        Field("until", "Signed until (blank: the horizon)", "date"),
        Field("wait_days", "Days from signing to first work", "number"),
        Field("lead_days", "Days from signing to delivery", "number"),
    )

    def changes(values: Values) -> list[Change]:
        row = rows[place] | values
        kept = [row] if any(row.get(rate) is not None for rate in RATES) else []
        return [(types.FORECAST_CHANGED, {"forecast": [*rows[:place], *kept, *rows[place + 1 :]]})]

    title = "The forecast" if len(rows) == 1 else f"The forecast, line {line}"
    return Form(title, fields, changes, edits=True, state=str(len(rows)))
