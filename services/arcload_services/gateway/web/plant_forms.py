"""The forms of the plant's people, shops, spaces and materials."""

from arcload.changes import types
from arcload.changes.documents import find
from arcload.changes.stock import in_stock, undrawn
from arcload.model.faults import refusal
from arcload.model.fields import Document
from arcload.model.words import days_covered, people
from arcload_services.gateway.web.forms import Change, Field, Form, Values, fields_of, nested

WEEKDAYS_FIELD = Field("weekdays", "Only on (such as: fri; blank: every day)", "weekdays")


def skill(plant: Document, name: str) -> Form:
    """A skill's people today, and their terms."""

    def changes(values: Values) -> list[Change]:
        made = []
        if "headcount" in values:
            headcount = values.pop("headcount")
            made.append((types.HEADCOUNT_CHANGED, {"skill": name, "headcount": headcount}))
        return [*made, (types.SKILL_CHANGED, {"id": name, **values})] if values else made

    fields = fields_of(
        find(plant, "skills", name, "skill"),
        Field("headcount", "People employed today", "number", required=True),
        Field("wage", "Wage per hour", "number", required=True),
        Field("max_overtime_hours", "Most overtime, in hours a day", "number"),
        Field("hire_cost", "Cost of a hire", "number"),
        Field("layoff_cost", "Cost of a layoff (blank: none are made)", "number"),
        Field("notice_days", "Days that a hire or a layoff takes", "number"),
        Field("workdays", "Their own week (such as: mon-thu)", "weekdays"),
        Field("hours_per_shift", "Their own hours a shift", "number"),
        Field("agency_wage", "Agency wage per hour (blank: no agency workers)", "number"),
        Field("max_agency", "Most agency workers", "number"),
    )
    return Form("Headcount and terms", fields, changes, edits=True)


def joiners(plant: Document, name: str) -> Form:
    """People who are to join or leave."""
    fields = [
        Field("people", "People (−2: two leave)", "number", required=True),  # noqa: RUF001
        Field("date", "On", "date", required=True),
    ]
    return Form(
        "Joiners or leavers",
        fields,
        lambda values: [(types.HEADCOUNT_AGREED, {"skill": name, **values})],
        "Record",
    )


def absence(plant: Document, name: str) -> Form:
    """People who are away for some days."""
    fields = [
        Field("people", "People away", "number", 1, required=True),
        Field("from", "From", "date", required=True),
        Field("to", "Through", "date", required=True),
        WEEKDAYS_FIELD,
    ]
    return Form(
        "Leave, sickness or training",
        fields,
        lambda values: [(types.ABSENCE_ADDED, {"skill": name, **values})],
        "Record the absence",
    )


def no_absence(plant: Document, name: str) -> Form:
    """Taking back an absence that is not over."""
    skill = find(plant, "skills", name, "skill")
    rows = skill.get("absences", [])
    ahead = (row for row in rows if row.get("to", "9") >= plant["calendar"]["start"])
    texts = {str(rows.index(row)): people(row["people"]) + days_covered(row) for row in ahead}
    if not texts:
        raise refusal("", "Nobody is away.")

    def changes(values: Values) -> list[Change]:
        if values["row"] not in texts:
            raise refusal("Absence", "is not known")
        rest = list(rows)
        gone = rest.pop(int(values["row"]))
        same_day = (row for row in rest if row.get("from") == gone.get("from"))
        removal = types.ABSENCE_CHANGED, {"skill": name, **gone, "people": 0}
        return [removal, *((types.ABSENCE_ADDED, {"skill": name, **row}) for row in same_day)]

    field = Field("row", "Absence", "choice", required=True, options=list(texts.items()))
    return Form("Remove an absence", [field], changes, "Remove it", state=str(rows))


def staff(plant: Document, name: str, date: str, people: str) -> Form:
    """Hires or layoffs that the plan asks for."""
    row = find(plant, "skills", name, "skill")
    agreed = [each["people"] for each in row.get("changes", ()) if each["date"] == date]
    change = types.HEADCOUNT_AGREED, {"skill": name, "date": date, "people": int(people)}
    button = "Signed" if int(people) > 0 else "Notice given"
    return Form("Record it", (), lambda _: [change], button, state=f"{row['headcount']} {agreed}")


def shop(plant: Document, name: str) -> Form:
    """A shop's shifts, stations and machines, for good."""
    row = find(plant, "shops", name, "shop")
    fields = [Field("shifts", "Shifts (1 or 2)", "number", row.get("shifts", 1))]
    for part, words in (("stations", "Stations for"), ("equipment", "Hours a day of")):
        fields += [
            Field(f"{part}.{each}", f"{words} {each}", "number", level, required=True)
            for each, level in row.get(part, {}).items()
        ]
    return Form(
        "Shifts, stations and machines",
        fields,
        lambda values: [(types.SHOP_CHANGED, {"id": name, **nested(values, row)})],
        edits=True,
        has_cost=True,
    )


def shutdown(plant: Document, name: str) -> Form:
    """Some days on which a shop, or one of its resources, has none or another capacity."""
    row = find(plant, "shops", name, "shop")
    resources = list(row.get("stations", {}) | row.get("equipment", {}))
    options = [("", "The whole shop"), *((each, each) for each in resources)]
    fields = [
        Field("resource", "What", "choice", options=options),
        Field("capacity", "Stations or hours a day left", "number", 0, required=True),
        Field("from", "From", "date", required=True),
        Field("to", "Through (blank: permanently)", "date"),
        WEEKDAYS_FIELD,
    ]

    def changes(values: Values) -> list[Change]:
        chosen = [values["resource"]] if values["resource"] else resources
        rows = (values | {"shop": name, "resource": each} for each in chosen)
        return [(types.CAPACITY_CHANGED, each) for each in rows]

    return Form("A shutdown, or a temporary change of capacity", fields, changes, has_cost=True)


def space(plant: Document, name: str) -> Form:
    """How much of a space there is."""
    units = find(plant, "spaces", name, "space").get("units", 1)
    return Form(
        "Its size",
        [Field("units", "Units", "number", units, required=True)],
        lambda values: [(types.SPACE_CHANGED, {"id": name, **values})],
        edits=True,
        has_cost=True,
    )


def deliveries_to_come(plant: Document, name: str) -> dict[str, float]:
    """By date, the quantities of a material that are on order or overdue."""
    quantities: dict[str, float] = {}
    for row in undrawn(find(plant, "materials", name, "material")):
        if row.get("awaited") or row["date"] > plant["calendar"]["start"]:
            quantities[row["date"]] = quantities.get(row["date"], 0) + row["quantity"]
    return quantities


def delivery(plant: Document, name: str, date: str) -> Form:
    """A delivery that comes on another day."""
    fields = [
        Field("new_date", "Now expected on", "date", required=True),
        Field("quantity", "Only this much (blank: all)", "number"),
    ]
    return Form(
        "Move or split it",
        fields,
        lambda values: [(types.DELIVERY_MOVED, {"material": name, "date": date, **values})],
        "Move it",
        state=str(deliveries_to_come(plant, name).get(date)),
        has_cost=True,
    )


def arrival(plant: Document, name: str, date: str) -> Form:
    """A delivery that has come."""
    change = types.DELIVERY_RECEIVED, {"material": name, "date": date}
    return Form("Receive it", (), lambda _: [change], "It has arrived")


def new_delivery(plant: Document, name: str) -> Form:
    """A purchase order that the planner has placed."""
    fields = [
        Field("quantity", "Quantity", "number", required=True),
        Field("date", "To arrive on", "date", required=True),
    ]
    return Form(
        "Another delivery",
        fields,
        lambda values: [(types.DELIVERY_ADDED, {"material": name, **values})],
        "Add it",
    )


def purchase(plant: Document, name: str, date: str, quantity: str) -> Form:
    """A purchase order that the plan asks for."""
    change = types.DELIVERY_ADDED, {"material": name, "date": date, "quantity": float(quantity)}
    due = [
        row for row in undrawn(find(plant, "materials", name, "material")) if row["date"] == date
    ]
    state = str(sum(row["quantity"] for row in due))
    return Form("Order it", (), lambda _: [change], "Ordered", state=state)


def stock(plant: Document, name: str) -> Form:
    """A count, which leaves the open orders as they are."""
    material = find(plant, "materials", name, "material")
    today = plant["calendar"]["start"]
    to_come = [row for row in undrawn(material) if row.get("awaited") or row["date"] > today]

    def changes(values: Values) -> list[Change]:
        supply = [{"date": today, "awaited": False, **values}, *to_come]
        return [(types.SUPPLY_UPDATED, {"material": name, "supply": supply})]

    field = Field("quantity", "In stock today", "number", in_stock(material, today), required=True)
    return Form("A stock count", [field], changes, "Record")
