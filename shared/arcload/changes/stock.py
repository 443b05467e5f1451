"""What begun arcs take from a material's supply, and what goes back when a report is corrected."""

from collections.abc import Callable, Iterable
from datetime import date

from arcload.changes.documents import find, with_list, with_row, without
from arcload.changes.running import has_begun, materials_of, way_of
from arcload.model.calendar import Calendar
from arcload.model.fields import Document
from arcload.model.parsing import parse

Deliveries = list[Document]

DIGITS = 9
"""Quantities are rounded, so that what is drawn and returned leaves no dust."""


def redraw(plant: Document, project: str, old: Document, new: Document) -> Document:
    """Draw or return the difference between two states of an arc."""
    if old == new or not (has_begun(old) or has_begun(new)):
        return plant
    taker = {"project": project, "arc": new["id"]}
    materials = {material["id"]: material for material in plant.get("materials", ())}
    for name in materials_of(old) | materials_of(new):
        material = materials.get(name, {"id": name})
        more = _owed(plant, new, material) - _owed(plant, old, material)
        if more and "supply" in material:
            if more > 0:
                material = _drawn(material, {**taker, "quantity": more})
            else:
                material = _returned(material, taker, -more, plant["calendar"]["start"])
            plant = with_row(plant, "materials", material)
    return plant


def with_deliveries_edited(
    material: Document, edit: Callable[[Deliveries], Deliveries]
) -> Document:
    """Edit the deliveries as they were before anything was drawn, and then draw again."""
    edited = without(material, "draws") | {"supply": edit(undrawn(material))}
    for draw in material.get("draws", ()):
        # What an arc found elsewhere stays found.
        edited = _drawn(edited, draw) if "date" in draw else _with_draws(edited, [draw])
    return edited


def undrawn(material: Document) -> Deliveries:
    """The deliveries with every draw put back."""
    return _put_back(material.get("supply", []), material.get("draws", ()))


def without_draws_since(material: Document, earlier: Document) -> tuple[Document, list[Document]]:
    """The material before the draws of the arcs that had drawn nothing earlier, and those draws."""
    known = {_taker(draw) for draw in earlier.get("draws", ())}
    draws = material.get("draws", ())
    since = [draw for draw in draws if _taker(draw) not in known]
    if since:
        material = with_list(material, "draws", [draw for draw in draws if _taker(draw) in known])
        material = {**material, "supply": _put_back(material.get("supply", []), since)}
    return material, since


def draw_again(
    plant: Document, name: str, draws: list[Document], arcs: dict[tuple[str, str], Document]
) -> Document:
    """Make draws of a material again, unless a count has allowed for them since."""
    material = find(plant, "materials", name, "materials")
    for draw in draws if "supply" in material else ():
        if _taker(draw) not in arcs or _owed(plant, arcs[_taker(draw)], material):
            material = _drawn(material, draw)
    return with_row(plant, "materials", material)


def in_stock(material: Document, today: str) -> float:
    """How much of a material has come by today."""
    come = (row for row in material.get("supply", ()) if row["date"] <= today)
    return float(sum(row["quantity"] for row in come if not row.get("awaited")))


def with_due_marked(material: Document, old_today: str, today: str, *, awaited: bool) -> Document:
    """Mark the deliveries that have fallen due, or else take those before today as received."""

    def marked(row: Document) -> Document:
        if not awaited and row.get("date", today) < today:
            return without(row, "awaited")
        return {**row, "awaited": True} if old_today < row.get("date", "") <= today else row

    tables = (table for table in ("supply", "draws") if table in material)
    return material | {table: list(map(marked, material[table])) for table in tables}


def forget_draws(plant: Document, project: str) -> Document:
    """The plant without the record of one project's draws, which then cannot be returned."""
    for material in plant.get("materials", ()):
        kept = [draw for draw in material.get("draws", ()) if draw["project"] != project]
        plant = with_row(plant, "materials", with_list(material, "draws", kept))
    return plant


def _owed(plant: Document, arc: Document, material: Document) -> float:
    """What an arc takes from the supply. A count has allowed for what began before it."""
    if not has_begun(arc):
        return 0
    is_counted = "counted_on" in material and _began_on(plant, arc) < material["counted_on"]
    return 0 if is_counted else materials_of(arc).get(material["id"], 0)


def _began_on(plant: Document, arc: Document) -> str:
    if "actual_start" in arc:
        return str(arc["actual_start"])
    days = arc.get("planned_days") or way_of(arc)["days"]
    workdays = parse(Calendar, plant["calendar"]).working_days
    return str(workdays.offset(date.fromisoformat(arc["actual_finish"]), 1 - days))


def _drawn(material: Document, draw: Document) -> Document:
    """Take a quantity from the earliest deliveries. What they lack, the arc found elsewhere."""
    taker = {"project": draw["project"], "arc": draw["arc"]}
    needed = draw["quantity"]
    left = []
    draws = []
    for delivery in sorted(material["supply"], key=_arrival):
        taken = min(needed, delivery["quantity"])
        needed = round(needed - taken, DIGITS)
        if taken:
            draws.append(taker | delivery | {"quantity": taken})
        if rest := round(delivery["quantity"] - taken, DIGITS):
            left.append({**delivery, "quantity": rest} if taken else delivery)
    if needed > 0:
        draws.append(taker | {"quantity": needed})
    return _with_draws({**material, "supply": left}, draws)


def _returned(material: Document, taker: Document, quantity: float, today: str) -> Document:
    """Put back the draws from the arc's first on, and make them again less that quantity."""
    draws = material.get("draws", [])
    own = [number for number, draw in enumerate(draws) if taker.items() <= draw.items()]
    if not own:
        if "counted_on" in material:  # The count found whatever had not really been taken.
            return material
        stock = {"date": today, "quantity": quantity}
        return {**material, "supply": _put_back(material["supply"], [stock])}
    first = own[0]
    supply = _put_back(material["supply"], draws[first:])
    material = with_list({**material, "supply": supply}, "draws", draws[:first])
    kept = round(sum(draws[number]["quantity"] for number in own) - quantity, DIGITS)
    others = [draw for number, draw in enumerate(draws) if number > first and number not in own]
    for draw in [{**taker, "quantity": max(kept, 0)}, *others]:
        material = _drawn(material, draw)
    return material


def _put_back(supply: Deliveries, draws: Iterable[Document]) -> Deliveries:
    rows = [dict(row) for row in supply]
    by_arrival = {_arrival(row): row for row in rows}
    for draw in (draw for draw in draws if "date" in draw):
        if row := by_arrival.get(_arrival(draw)):
            row["quantity"] = round(row["quantity"] + draw["quantity"], DIGITS)
        else:
            rows.append(by_arrival.setdefault(_arrival(draw), without(draw, "project", "arc")))
    return sorted(rows, key=_arrival)


def _with_draws(material: Document, draws: list[Document]) -> Document:
    return with_list(material, "draws", [*material.get("draws", ()), *draws])


def _taker(draw: Document) -> tuple[str, str]:
    return draw["project"], draw["arc"]


def _arrival(row: Document) -> tuple[str, bool]:
    return row["date"], row.get("awaited", False)
