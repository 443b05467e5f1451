"""Counts of a material, and what happens to its single deliveries."""

from collections import Counter
from typing import Annotated, Any

from pydantic import Field

from arcload.changes.documents import Changed, find, with_row, without
from arcload.changes.stock import DIGITS, Deliveries, undrawn, with_deliveries_edited
from arcload.model.checking import enforce
from arcload.model.checks import check_size
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Amount, Day, Document, Id, Input
from arcload.model.parsing import parse
from arcload.model.resources import Delivery
from arcload.model.words import quantity_of


class Supply(Input):
    """All that is still to be had of a material, with its stock as counted today."""

    material: Id
    supply: tuple[Delivery, ...] | None = None
    """Replaces its deliveries. Null: unlimited, or with lead days none."""


class NewDelivery(Delivery):
    """A purchase order that has been placed."""

    material: Id


class DeliveryMove(Input):
    """A delivery, or a part of it, that comes on another day."""

    material: Id
    date: Day
    """The material's deliveries of this date count as one."""
    new_date: Day
    quantity: Annotated[Amount, Field(gt=0)] | None = None
    """The part that moves, which splits the delivery. Blank: all of it."""


class Arrival(Input):
    """A delivery that has come."""

    material: Id
    date: Day
    """The date on which it was due."""
    quantity: Amount | None = None
    """How much came. Any rest is still awaited. Blank: all of it."""


def update_supply(plant: Document, data: Any) -> Changed:
    """Replace a material's stock and deliveries."""
    update = parse(Supply, data).document()
    if "supply" not in data:
        raise refusal("supply", "is required; null makes the material unlimited")
    old = find(plant, "materials", update.pop("material"), "material")
    new, notice = recounted(old, without(old, "supply") | update, data, plant)
    plant = with_row(plant, "materials", new)
    enforce(check_size, plant)
    return Changed(plant, f"The supply of {old['id']} changed.", notice)


def recounted(
    old: Document, new: Document, data: Document, plant: Document
) -> tuple[Document, str | None]:
    """A material with the supply that an event's `data` gives it, and what its sender should know.

    A list of open orders still has the overdue ones, under dates that would make them stock.
    """
    overdue = Counter[str]()
    for row in (row for row in undrawn(old) if row.get("awaited")):
        overdue[row["date"]] += row["quantity"]
    for row in (row for row in data["supply"] or () if row.get("awaited") is not None):
        del overdue[str(row["date"])]
    if not (overdue and "supply" in new):
        return counted(new, plant), None
    supply = new["supply"]
    for date, quantity in overdue.items():
        supply = _still_awaited(supply, date, quantity, plant["calendar"]["start"])
    notice = "The overdue delivery is still expected. Report it as received when it arrives."
    return counted({**new, "supply": supply}, plant), None if supply == new["supply"] else notice


def _still_awaited(supply: Deliveries, date: str, quantity: float, today: str) -> Deliveries:
    """Today's other quantities are the stock that was counted, and an earlier day's the order."""
    places = [place for place, row in enumerate(supply) if row["date"] == date]
    exact = [place for place in places if supply[place]["quantity"] == quantity]
    is_all = sum(supply[place]["quantity"] for place in places) == quantity
    awaited = exact[-1:] or (places if is_all or date < today else [])
    return [{**row, "awaited": True} if n in awaited else row for n, row in enumerate(supply)]


def counted(material: Document, plant: Document) -> Document:
    """A material whose supply has been counted today, so that earlier draws no longer matter."""
    material = without(material, "draws", "counted_on")
    if "supply" in material:
        material["counted_on"] = plant["calendar"]["start"]
    return material


def add_delivery(plant: Document, data: Any) -> Changed:
    """Add one delivery to a material that is limited."""
    new = parse(NewDelivery, data)
    material = find(plant, "materials", new.material, "material")
    is_unlimited = "supply" not in material and "lead_days" not in material
    if is_unlimited:  # Its one delivery would become all that there is.
        cause = f"{quoted(new.material)} is unlimited; give it a stock or a lead time first"
        raise refusal("material", cause)
    supply = [*material.get("supply", ()), without(new.document(), "material")]
    plant = with_row(plant, "materials", {**material, "supply": supply})
    enforce(check_size, plant)
    return Changed(
        plant, f"A delivery of {quantity_of(new.quantity, new.material)} is due on {new.date}."
    )


def move_delivery(plant: Document, data: Any) -> Changed:
    """Move a material's deliveries of one date to another, in whole or in part."""
    move = parse(DeliveryMove, data)
    material, due = _due(plant, move.material, str(move.date))
    whole = _total(due)
    if (move.quantity or 0) > whole:
        raise refusal("quantity", f"{move.quantity:g} is more than the delivery's {whole:g}")
    moved: Document = {"date": str(move.new_date), "quantity": move.quantity or whole}
    if due[0].get("awaited") and moved["date"] <= plant["calendar"]["start"]:
        moved["awaited"] = True
    plant = with_row(plant, "materials", _split(material, due, moved))
    part = f"{move.quantity:g} of the" if move.quantity else "The"
    return Changed(
        plant, f"{part} delivery of {move.material} moved from {move.date} to {move.new_date}."
    )


def receive_delivery(plant: Document, data: Any) -> Changed:
    """Make a delivery stock, in whole or in part."""
    arrival = parse(Arrival, data)
    today = plant["calendar"]["start"]
    material, due = _due(plant, arrival.material, str(arrival.date))
    summary = f"The delivery of {arrival.material} that was due on {arrival.date} has arrived"
    if str(arrival.date) <= today and not due[0].get("awaited"):
        return Changed(plant, f"{summary}.", "It is in stock already.")
    quantity = _total(due) if arrival.quantity is None else arrival.quantity
    stock = {"date": min(str(arrival.date), today), "quantity": quantity}
    plant = with_row(plant, "materials", _split(material, due, stock))
    return Changed(plant, f"{summary}: {quantity:g} of {_total(due):g}.")


def _due(plant: Document, name: str, date: str) -> tuple[Document, Deliveries]:
    """A material, and its deliveries of a date. If some are still awaited, only those."""
    material = find(plant, "materials", name, "material")
    due = [row for row in undrawn(material) if row["date"] == date]
    if not due:
        raise refusal("date", f"{quoted(name)} has no delivery on {date}")
    return material, [row for row in due if row.get("awaited")] or due


def _total(rows: Deliveries) -> float:
    return float(sum(row["quantity"] for row in rows))


def _split(material: Document, due: Deliveries, part: Document) -> Document:
    """The material with `part` taken out of the deliveries `due`, as one of its own."""
    rest = {**due[0], "quantity": round(_total(due) - part["quantity"], DIGITS)}
    pieces = [row for row in (rest, part) if row["quantity"] > 0]

    def edit(rows: Deliveries) -> Deliveries:
        others = [row for row in rows if row not in due]
        return sorted([*others, *pieces], key=lambda row: row["date"])

    return with_deliveries_edited(material, edit)
