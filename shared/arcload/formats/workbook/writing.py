"""A plant or a proposal as tables."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import chain
from typing import Any

from arcload.changes.guesses import standing
from arcload.formats.cells.predecessors import write_predecessors
from arcload.formats.cells.text import write_text
from arcload.formats.sheets.grid import fold
from arcload.formats.stamp import Stamp
from arcload.formats.workbook import layout
from arcload.formats.workbook.columns import ID_LISTS, SETTING_COLUMNS, WEEKDAY_LISTS, Layout
from arcload.formats.workbook.headers import single_spaced
from arcload.formats.workbook.marks import marked
from arcload.formats.workbook.order_layout import NO_MATERIALS, OrderLayouts
from arcload.model.fields import Document
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.presentation.text.table import Column, Table

MOST_NEED_COLUMNS = 40
NEED_COLUMNS = {
    "hours": (
        "Hours",
        "Total hours of this skill or machine. Add a column like this for any other.",
    ),
    "materials": (
        "Material",
        "The quantity drawn on the first day. Add a column like this for any other.",
    ),
}
"""By an arc's field: the first word of its columns' headers, and their note."""


def input_tables(record: Plant | Proposal, stamp: Stamp | None = None) -> list[Table]:
    """The tables from which the record is read back unchanged."""
    if isinstance(record, Proposal):
        return _proposal_tables(record.document())
    return _plant_tables({**record.document(), layout.COPY_OF.field: stamp and str(stamp)})


def _proposal_tables(proposal: Document) -> list[Table]:
    return [
        _settings_table(layout.PROPOSAL, proposal),
        _table(layout.PRICES, proposal.get("income_by_due", ())),
        *_order_tables(layout.PROPOSAL_PARTS, [proposal]),
    ]


def _plant_tables(plant: Document) -> list[Table]:
    calendar = {"period": "month", **plant["calendar"]}
    if "workdays" in calendar:
        calendar["workdays"] = ", ".join(calendar["workdays"])
    materials = plant.get("materials", ())
    material_rows = [{**row, "supply": _supply_choice(row)} for row in materials]
    skills = plant.get("skills", ())
    tables = [
        _settings_table(layout.PLANT, {**plant, "calendar": calendar}),
        _table(layout.PROJECTS, plant["projects"]),
        *_order_tables(layout.PROJECT_PARTS, plant["projects"]),
        _table(layout.FORECAST, map(_forecast_row, plant.get("forecast", ()))),
        _table(layout.SKILLS, skills),
        _table(layout.AGREED_CHANGES, _child_rows(skills, "changes", "skill")),
        _table(layout.ABSENCES, _child_rows(skills, "absences", "skill")),
        _table(layout.SPACES, plant.get("spaces", ())),
        _table(layout.SHOPS, plant["shops"]),
        _table(layout.RESOURCES, _resource_rows(plant["shops"])),
        _table(layout.MATERIALS, material_rows),
        _table(layout.DELIVERIES, _child_rows(materials, "supply", "material")),
        _table(layout.CHANGES, plant.get("capacity_changes", ())),
        _table(layout.COMMITMENTS, plant.get("commitments", ())),
        _table(layout.HISTORY, plant.get("history", ())),
    ]
    for field, sheet in layout.CALENDAR_LISTS.items():
        tables.append(_table(sheet, [{"date": day} for day in calendar.get(field, ())]))
    if draws := list(_child_rows(materials, "draws", "material")):
        tables.append(_table(layout.DRAWS, draws))
    for field, sheet in (("closed", layout.CLOSED), ("guesses", layout.GUESSES)):
        if field in plant:
            tables.append(_table(sheet, plant[field]))
    guesses = standing(plant)
    tables = [marked(table, guesses) for table in tables]
    by_name = {table.name: table for table in tables}
    return [by_name[sheet.name] for sheet in layout.PLANT_SHEETS if sheet.name in by_name]


def _forecast_row(row: Document) -> Document:
    return {**row, "like": write_predecessors({"after": row.get("like", ())}, set())}


def _supply_choice(material: Document) -> str | None:
    """Beside lead days, "limited" would mislead. It is then kept only to tell [] from no list."""
    can_be_topped_up = material.get("supply") and "lead_days" in material
    return "limited" if "supply" in material and not can_be_topped_up else None


def _resource_rows(shops: list[Document]) -> Iterator[Document]:
    for shop in shops:
        for field in ("stations", "equipment"):
            for name, capacity in shop.get(field, {}).items():
                yield {"shop": shop["id"], "resource": name, field: capacity}


def _child_rows(parents: Iterable[Document], field: str, owner: str) -> Iterator[Document]:
    """A copy of each row in the parents' list `field`, with its parent's id under `owner`."""
    for parent in parents:
        for row in parent.get(field, ()):
            yield {**row, owner: parent["id"]}


def _order_tables(layouts: OrderLayouts, orders: list[Document]) -> list[Table]:
    """A table for each layout. Needs that cannot have columns of their own get rows."""
    arcs = list(_arc_rows(orders))
    ways = list(_arc_part_rows(arcs, "ways"))
    need_columns = []
    needs: list[Document] = []
    for field, (word, note) in NEED_COLUMNS.items():
        used = chain.from_iterable(row.get(field, ()) for row in (*arcs, *ways))
        names = list(dict.fromkeys(used))
        if _can_be_headers(names):
            need_columns += [
                Column(f"{word}: {name}", "number", f"{field}:{name}", note) for name in names
            ]
        else:
            needs += _need_rows(arcs, field)
    arc_layout = _with_need_columns(layouts.arcs, need_columns, after="after")
    way_layout = _with_need_columns(layouts.ways, need_columns, after="materials")
    paces = list(_arc_part_rows(arcs, "planned_pace"))
    return [
        _table(arc_layout, map(_with_need_fields, arcs)),
        _table(way_layout, map(_way_row, ways)),
        _table(layouts.holds, _arc_part_rows(arcs, "holds")),
        _table(layouts.payments, _child_rows(orders, "payments", "project")),
        _table(layouts.delays, _child_rows(orders, "payment_delays", "project")),
        _table(layouts.needs, needs),
        _table(layouts.links, _link_rows(arcs)),
        *([_table(layouts.paces, paces)] if paces else []),
    ]


def _link_rows(arcs: list[Document]) -> Iterator[Document]:
    for arc in arcs:
        for link in (link for link in arc.get("links", ()) if "project" in link):
            source = {"after_project": link["project"], "after_arc": link["arc"]}
            yield {**link, **source, "project": arc["project"], "arc": arc["id"]}


def _arc_rows(orders: list[Document]) -> Iterator[Document]:
    """Each arc with its project, and with its predecessors as text."""
    for order in orders:
        ids = {arc["id"] for arc in order["arcs"]}
        for arc in order["arcs"]:
            yield {**arc, "project": order["id"], "after": write_predecessors(arc, ids)}


def _arc_part_rows(arcs: list[Document], field: str) -> Iterator[Document]:
    for arc in arcs:
        for part in arc.get(field, ()):
            yield {**part, "project": arc["project"], "arc": arc["id"]}


def _with_need_fields(row: Document) -> Document:
    """An arc or a way with a field such as "hours:welder" for each need."""
    fields = dict(row)
    for field in NEED_COLUMNS:
        fields |= {f"{field}:{name}": amount for name, amount in row.get(field, {}).items()}
    return fields


def _way_row(way: Document) -> Document:
    choice = NO_MATERIALS if way.get("materials") == {} else None
    return {**_with_need_fields(way), "materials": choice}


def _need_rows(arcs: list[Document], field: str) -> Iterator[Document]:
    for arc in arcs:
        for owner in (arc, *arc.get("ways", ())):
            way = None if owner is arc else owner["id"]
            place = {"project": arc["project"], "arc": arc["id"], "way": way}
            for name, amount in owner.get(field, {}).items():
                yield {**place, field: name, "amount": amount}


def _can_be_headers(names: list[str]) -> bool:
    """A header is read without its case or its spaces, so the names have to differ by more."""
    are_distinct = len({fold(name) for name in names} - {""}) == len(names)
    are_plain = all(name.isprintable() and name == single_spaced(name) for name in names)
    return are_distinct and are_plain and len(names) <= MOST_NEED_COLUMNS


def _with_need_columns(sheet: Layout, need_columns: list[Column], after: str) -> Layout:
    """The layout with the needs right after the column of a field."""
    split = [column.field for column in sheet.columns].index(after) + 1
    return replace(sheet, columns=(*sheet.columns[:split], *need_columns, *sheet.columns[split:]))


def _table(sheet: Layout, documents: Iterable[Document]) -> Table:
    def cells(document: Document) -> list[Any]:
        return [_cell(column, document.get(column.field)) for column in sheet.columns]

    return Table(sheet.name, sheet.columns, [cells(document) for document in documents])


def _settings_table(sheet: Layout, document: Document) -> Table:
    rows = []
    for column in sheet.columns:
        part, _, field = column.field.rpartition(".")
        owner = document.get(part, {}) if part else document
        rows.append((column.header, _cell(column, owner.get(field)), column.note))
    return Table(sheet.name, SETTING_COLUMNS, rows, sheet.columns)


def _cell(column: Column, value: Any) -> Any:
    if value is True:
        return "yes"
    if value and column.field in WEEKDAY_LISTS:
        return ", ".join(value)
    if not isinstance(value, str) or column.field in ID_LISTS:
        return value
    return date.fromisoformat(value) if column.kind == "date" else write_text(value)
