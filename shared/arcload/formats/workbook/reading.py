"""Tables as a plant or a proposal. Every fault is named by its sheet, row and column."""

from functools import partial

from arcload.formats.cells.names import Ids
from arcload.formats.cells.predecessors import read_ids
from arcload.formats.cells.rows import REPORTED, Row
from arcload.formats.cells.units import week_of
from arcload.formats.cells.words import read_workdays
from arcload.formats.sheets.grid import Sheets
from arcload.formats.stamp import Stamp
from arcload.formats.workbook import layout
from arcload.formats.workbook.assembly import Assembler
from arcload.formats.workbook.orders import PlantIds, add_order_parts
from arcload.model.checking import Names
from arcload.model.fields import Document
from arcload.model.parsing import parse_plant, parse_proposal
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.settings import Notify

PLANT_LISTS = {
    "skills": layout.SKILLS,
    "shops": layout.SHOPS,
    "spaces": layout.SPACES,
    "materials": layout.MATERIALS,
    "capacity_changes": layout.CHANGES,
    "commitments": layout.COMMITMENTS,
    "projects": layout.PROJECTS,
    "forecast": layout.FORECAST,
    "history": layout.HISTORY,
    "closed": layout.CLOSED,
    "guesses": layout.GUESSES,
}
"""The fields of a plant that are each the rows of one sheet."""


def plant_from(sheets: Sheets, notify: Notify) -> tuple[Plant, Stamp | None]:
    """The plant that the sheets describe, and what they are a copy of.

    Raises `InputError` with every fault.
    """
    required = (layout.PLANT, layout.PROJECTS, layout.PROJECT_PARTS.arcs, layout.SHOPS)
    assembler = Assembler(sheets, layout.PLANT_SHEETS, required, notify)
    plant = assembler.reader.settings(layout.PLANT)
    plant.setdefault("format", layout.UNSTATED_FORMAT)
    stamp = _take_stamp(assembler, plant)
    _nest_settings(plant)
    _complete_calendar(assembler, plant.setdefault("calendar", {}))
    assembler.reader.week = week_of(plant["calendar"])
    for field, sheet in PLANT_LISTS.items():
        plant[field] = assembler.reader.rows(sheet)

    shops = Ids(plant["shops"])
    materials = Ids(plant["materials"])
    skills = Ids(plant["skills"])
    changes = assembler.reader.rows(layout.AGREED_CHANGES)
    assembler.nest(changes, skills, by="skill", under="changes")
    assembler.nest(assembler.reader.rows(layout.ABSENCES), skills, by="skill", under="absences")
    resources = _add_resources(assembler, shops, skills)
    for row in (*plant["capacity_changes"], *plant["commitments"]):
        assembler.resolve(row, "shop", shops)
        assembler.resolve(row, "resource", resources)
    _add_supplies(assembler, plant["materials"], materials)
    known = PlantIds(shops, Ids(plant["spaces"]), {"hours": resources, "materials": materials})
    projects = Ids(plant["projects"])
    add_order_parts(assembler, layout.PROJECT_PARTS, projects, known)
    for row in plant["forecast"]:
        _resolve_likes(assembler, row, projects)
    for project in plant["projects"]:
        project.setdefault("arcs", [])
    return assembler.finish(plant, parse_plant), stamp


def proposal_from(sheets: Sheets, plant: Plant | None, notify: Notify) -> Proposal:
    """The proposal that the sheets describe, checked against the plant if one is given."""
    required = (layout.PROPOSAL, layout.PROPOSAL_PARTS.arcs)
    assembler = Assembler(sheets, layout.PROPOSAL_SHEETS, required, notify)
    proposal = assembler.reader.settings(layout.PROPOSAL)
    assembler.reader.week = week_of(plant.calendar.document() if plant else {})
    proposal["income_by_due"] = assembler.reader.rows(layout.PRICES)
    names = Names.of(plant.document() if plant else {})
    need_ids = {
        "hours": Ids.of(set().union(*names.resources.values())),
        "materials": Ids.of(names.materials),
    }
    known = PlantIds(Ids.of(names.resources), Ids.of(names.spaces), need_ids)
    add_order_parts(assembler, layout.PROPOSAL_PARTS, proposal, known)
    return assembler.finish(proposal, lambda document: parse_proposal(document, plant))


def _resolve_likes(assembler: Assembler, row: Row, projects: Ids) -> None:
    if isinstance(row.get("like"), str):
        try:
            row["like"] = read_ids(row["like"], partial(projects.id, numeric="like" in row.numeric))
        except ValueError as error:
            row["like"] = REPORTED
            assembler.reader.add_fault(row, "like", str(error))


def _take_stamp(assembler: Assembler, plant: Row) -> Stamp | None:
    text = plant.pop(layout.COPY_OF.field, None)
    try:
        return Stamp.read(text) if isinstance(text, str) else None
    except ValueError as error:
        assembler.reader.add_fault(plant, layout.COPY_OF.field, str(error))
        return None


def _nest_settings(plant: Row) -> None:
    """Move each setting such as "calendar.start" into its part of the plant."""
    for path in list(plant):
        part, _, field = path.partition(".")
        if field:
            plant.setdefault(part, {})[field] = plant.pop(path)


def _complete_calendar(assembler: Assembler, calendar: Document) -> None:
    for field, sheet in layout.CALENDAR_LISTS.items():
        rows = assembler.reader.rows(sheet)
        calendar[field] = [row["date"] for row in rows]
        for index, row in enumerate(rows):
            assembler.record_place(calendar[field], index, row, "date")
    if isinstance(calendar.get("workdays"), str):
        calendar["workdays"] = read_workdays(calendar["workdays"])


def _add_resources(assembler: Assembler, shops: Ids, skills: Ids) -> Ids:
    """Give each shop its stations and equipment, and return the ids of all resources."""
    rows = assembler.reader.rows(layout.RESOURCES)
    for row in rows:
        shop = assembler.take_parent(row, "shop", shops)
        if shop is None:
            continue
        if "resource" not in row:
            assembler.reader.add_fault(row, "resource", "is required")
        field = assembler.one_of(row, ("stations", "equipment"), "stations or machine hours")
        if field == "stations":
            assembler.resolve(row, "resource", skills)
        if field:
            assembler.add_amount(shop.setdefault(field, {}), row.get("resource"), row, field)
    return Ids(rows, "resource")


def _add_supplies(assembler: Assembler, materials: list[Row], ids: Ids) -> None:
    """Replace each material's "limited" or "unlimited" by its deliveries."""
    choices = [material.pop("supply", None) for material in materials]
    deliveries = assembler.reader.rows(layout.DELIVERIES)
    assembler.nest(deliveries, ids, by="material", under="supply")
    assembler.nest(assembler.reader.rows(layout.DRAWS), ids, by="material", under="draws")
    for material, choice in zip(materials, choices, strict=True):
        has_only_deliveries = "supply" in material and "lead_days" not in material
        if choice == "limited":
            material.setdefault("supply", [])
        elif choice == "unlimited" and has_only_deliveries:
            cause = "is unlimited, but the material has deliveries"
            assembler.reader.add_fault(material, "supply", cause)
