"""Changes to the work that is still to come: tenders, and the forecast."""

from typing import Annotated, Any

from pydantic import Field

from arcload.changes.documents import ONLY_THE_ID, Changed, Named, find, order_label, with_list
from arcload.changes.orders import Cancellation, add_project, cancel_project, change_project
from arcload.model.checking import enforce
from arcload.model.checks import check_forecast, check_size
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Amount, Day, Document, Id, Input, Number
from arcload.model.forecast import Forecast
from arcload.model.order_checks import is_tender
from arcload.model.parsing import parse, parse_checked
from arcload.model.project import Project
from arcload.model.words import listed, yearly_rate

Chance = Annotated[Number, Field(ge=0, lt=1)]


class Tender(Project):
    """A project that has yet to be won."""

    chance: Chance
    """The chance of winning it."""


class TenderChange(Tender):
    """A tender's id, and the fields to replace. Null clears a field."""

    model_config = ONLY_THE_ID


class Award(Input):
    """The tender that was won, with any terms that were settled on signing."""

    project: Id
    signed_on: Day | None = None
    """Blank: today."""
    due: Day | None = None
    income: Amount | None = None


class ForecastChange(Input):
    """The whole forecast."""

    forecast: tuple[Forecast, ...]
    """Its lines. With none, no further orders are expected."""


def add_tender(plant: Document, data: Any) -> Changed:
    """Add a project that has yet to be won."""
    parse(Tender, data)
    return add_project(plant, data)


def revise_tender(plant: Document, data: Any) -> Changed:
    """Replace some of a tender's fields."""
    tender = _tender(plant, parse(Named, data).id, "id")
    if not parse(Project, tender | data).is_tender:
        raise refusal("chance", "should be below 1; to book the order, mark the tender as won")
    return change_project(plant, data)


def win_tender(plant: Document, data: Any) -> Changed:
    """Make a tender a booked order."""
    terms = parse(Award, data).document()
    tender = _tender(plant, terms.pop("project"), "project")
    booked = {"id": tender["id"], "chance": None, "signed_on": plant["calendar"]["start"], **terms}
    return Changed(
        change_project(plant, booked).plant, f"The tender {order_label(tender)} was won."
    )


def lose_tender(plant: Document, data: Any) -> Changed:
    """Remove a tender."""
    tender = _tender(plant, parse(Cancellation, data).project, "project")
    summary = f"The tender {order_label(tender)} was lost."
    return cancel_project(plant, data)._replace(summary=summary)


def change_forecast(plant: Document, data: Any) -> Changed:
    """Replace the forecast."""
    new = parse_checked(ForecastChange, data, lambda given: check_forecast(plant | given))
    plant = with_list(plant, "forecast", [row.document() for row in new.forecast])
    enforce(check_size, plant)
    rates = listed([yearly_rate(row) for row in new.forecast]) or "no further orders"
    return Changed(plant, f"The forecast is now for {rates}.")


def _tender(plant: Document, name: str, field: str) -> Document:
    project = find(plant, "projects", name, field)
    if not is_tender(project):
        raise refusal(field, f"{quoted(name)} is a booked order, not a tender")
    return project
