"""Reading the parts of a plant's projects, or of a proposal: arcs, ways, holds and payments."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from arcload.formats.cells.names import Ids, id_in_header
from arcload.formats.cells.predecessors import read_predecessors, whole_lag
from arcload.formats.cells.rows import REPORTED, Row
from arcload.formats.cells.units import Duration, round_up
from arcload.formats.workbook.assembly import Assembler
from arcload.formats.workbook.order_layout import NO_MATERIALS, OrderLayouts
from arcload.model.arc import OWN

NUMERAL_WITH_ZERO = re.compile(r"[0-9.]*0[0-9.]*")


class PlantIds(NamedTuple):
    """What the parts of an order may name."""

    shops: Ids
    spaces: Ids
    needs: dict[str, Ids]
    """For an arc's "hours", and for its "materials"."""


def add_order_parts(
    assembler: Assembler, layouts: OrderLayouts, orders: Ids | Row, known: PlantIds
) -> None:
    """Read the sheets into `orders`: the projects of a plant, or the one row of a proposal."""
    arcs, ways, holds, payments, delays, needs, links, paces = map(assembler.reader.rows, layouts)
    if isinstance(orders, Ids):
        orders.restore_zeros(_typed_texts(arcs, "project"))
    assembler.nest(arcs, orders, by="project", under="arcs")
    assembler.nest(payments, orders, by="project", under="payments", blame="share")
    assembler.nest(delays, orders, by="project", under="payment_delays", blame="probability")
    material_choices = [way.pop("materials", None) for way in ways]
    for arc in arcs:
        _settle_length(arc)
    for row in (*arcs, *ways):
        _take_resource_and_hours(assembler, row, known.needs["hours"])
    _gather_need_columns(assembler, arcs, known.needs)
    _gather_need_columns(assembler, ways, known.needs)
    arc_ids = {id(order): _resolve_order(assembler, order, known) for order in _order_rows(orders)}

    def with_arc_ids(rows: list[Row]) -> Iterator[tuple[Row, Ids]]:
        for row in rows:
            order = assembler.take_parent(row, "project", orders)
            if order is not None:
                yield row, arc_ids[id(order)]

    for way, ids in with_arc_ids(ways):
        assembler.resolve(way, "shop", known.shops)
        assembler.nest([way], ids, by="arc", under="ways", blame="id")
    for hold, ids in with_arc_ids(holds):
        assembler.resolve(hold, "space", known.spaces)
        assembler.resolve(hold, "until", ids)
        assembler.nest([hold], ids, by="arc", under="holds")
    for pace, ids in with_arc_ids(paces):
        assembler.nest([pace], ids, by="arc", under="planned_pace")
    for link, ids in with_arc_ids(links):
        _add_order_link(assembler, link, ids, orders, arc_ids)
    for arc in arcs:
        if "way" in arc:
            assembler.resolve(arc, "way", Ids(arc.get("ways", ())))
    for need, ids in with_arc_ids(needs):
        _add_need(assembler, need, ids, known.needs)
    for way, choice in zip(ways, material_choices, strict=True):
        _settle_materials(assembler, way, choice)


def _order_rows(orders: Ids | Row) -> Iterable[Row]:
    return [orders] if isinstance(orders, Row) else filter(None, map(orders.row, orders))


def _typed_texts(rows: Iterable[Row], field: str) -> list[str]:
    """The field's values that were text in their cells, and so have kept their zeros."""
    values = [row.get(field) for row in rows if field not in row.numeric]
    return [value for value in values if isinstance(value, str)]


def _settle_length(arc: Row) -> None:
    """Days that were typed with a unit are calendar days for a wait, and else working days."""
    if isinstance(length := arc.get("days"), Duration):
        if length.is_elapsed:
            arc["elapsed"] = True
        arc["days"] = round_up(length.calendar_days if arc.get("elapsed") else length.days)


def _take_resource_and_hours(assembler: Assembler, row: Row, resources: Ids) -> None:
    if "@resource" in row:
        if "@hours" not in row:
            assembler.reader.add_fault(row, "@hours", "is required if a resource is given")
        name = row.pop("@resource")
        name = id_in_header(name, resources) if isinstance(name, str) else name
        assembler.add_amount(row.setdefault("hours", {}), name, row, "@hours")
    elif row.get("@hours"):
        assembler.reader.add_fault(row, "@resource", "is required if hours are given")
    row.pop("@hours", None)


def _gather_need_columns(assembler: Assembler, rows: list[Row], need_ids: dict[str, Ids]) -> None:
    """Move each column such as "hours:welder" into the `hours` or `materials` of arcs or ways."""
    if not rows:
        return
    need_columns = [column for column in rows[0].origin.positions if ":" in column]
    for column in need_columns:
        field, _, name = column.partition(":")
        name = id_in_header(name, need_ids[field])
        for row in rows:
            if column not in row:
                continue
            assembler.add_amount(row.setdefault(field, {}), name, row, column)
            if row.pop(column):  # To be named if the row should have no such needs at all.
                assembler.record_place(row, field, row, column)


def _resolve_order(assembler: Assembler, order: Row, known: PlantIds) -> Ids:
    """Resolve the names in one order's arcs and payments, and return the arcs' ids."""
    ids = _resolve_arcs(assembler, order.setdefault("arcs", []), known.shops)
    for payment in order.get("payments", ()):
        assembler.resolve(payment, "arc", ids)
    return ids


def _resolve_arcs(assembler: Assembler, arcs: list[Row], shops: Ids) -> Ids:
    """Resolve the shops and the predecessors of one order's arcs, and return the arcs' ids."""
    ids = Ids(arcs)
    for text in _typed_texts(arcs, "after"):
        ids.restore_zeros(NUMERAL_WITH_ZERO.findall(text))
    for arc in arcs:
        assembler.resolve(arc, "shop", shops)
        if not isinstance(arc.get("after"), str):
            continue
        resolve = partial(ids.id, numeric="after" in arc.numeric)
        try:
            arc.update(
                read_predecessors(arc["after"], resolve, partial(whole_lag, assembler.reader.week))
            )
        except ValueError as error:
            arc["after"] = REPORTED
            assembler.reader.add_fault(arc, "after", str(error))
    return ids


def _add_order_link(
    assembler: Assembler, row: Row, arcs: Ids, orders: Ids | Row, arc_ids: dict[int, Ids]
) -> None:
    """Give the task that waits its link. A proposal's names are checked against its plant later."""
    waiting = assembler.take_parent(row, "arc", arcs)
    if isinstance(orders, Ids):
        assembler.resolve(row, "after_project", orders)
        source = row.get("after_project")
        if isinstance(source, str) and (order := orders.row(source)):
            assembler.resolve(row, "after_arc", arc_ids[id(order)])
    for field in ("project", "arc"):
        if f"after_{field}" not in row:
            assembler.reader.add_fault(row, f"after_{field}", "is required")
        row[field] = row.pop(f"after_{field}", REPORTED)
        assembler.record_place(row, field, row, f"after_{field}")
    if waiting is not None:
        waiting.setdefault("links", []).append(row)


def _add_need(assembler: Assembler, need: Row, arcs: Ids, need_ids: dict[str, Ids]) -> None:
    owner = assembler.take_parent(need, "arc", arcs)
    if owner and need.get("way", OWN) != OWN:
        owner = assembler.take_parent(need, "way", Ids(owner.get("ways", ())))
    if not owner:
        return
    if field := assembler.one_of(need, ("hours", "materials"), "a resource or a material"):
        assembler.resolve(need, field, need_ids[field])
        assembler.add_amount(owner.setdefault(field, {}), need[field], need, "amount")


def _settle_materials(assembler: Assembler, way: Row, choice: object) -> None:
    """A way without quantities draws what its arc does, unless its row says "none"."""
    if not isinstance(choice, str):
        return
    if any(way.get("materials", {}).values()):
        cause = f"is '{choice}', but the way has quantities of its own"
        assembler.reader.add_fault(way, "materials", cause)
    elif choice == NO_MATERIALS:
        way["materials"] = {}
    else:
        way.pop("materials", None)
