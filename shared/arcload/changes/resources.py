"""Changes to what the plant works with: its materials, skills, shops, spaces and capacity."""

from functools import partial
from typing import Any

from arcload.changes.deliveries import recounted
from arcload.changes.documents import (
    ONLY_THE_ID,
    Changed,
    Named,
    find,
    what_is_new,
    with_list,
    with_row,
    without,
)
from arcload.changes.running import without_planned_pace
from arcload.model.checking import Names, enforce, ids
from arcload.model.checks import check_plant, check_size, check_span
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Document, Input
from arcload.model.parsing import parse, parse_checked
from arcload.model.resources import CapacityChange, Commitment, Material, Shop, Skill, Space
from arcload.model.words import days_covered

MODELS: dict[str, type[Input]] = {
    "materials": Material,
    "skills": Skill,
    "shops": Shop,
    "spaces": Space,
}


class MaterialChange(Material):
    """A material's id, and the fields to replace. A new supply is a count."""

    model_config = ONLY_THE_ID


class SkillChange(Skill):
    """A skill's id, and the fields to replace. Null clears a field."""

    model_config = ONLY_THE_ID


def add_row(table: str, plant: Document, data: Any) -> Changed:
    """Add a material, a skill, a shop or a space."""
    noun = table.removesuffix("s")
    row = parse(MODELS[table], data).document()
    if row["id"] in ids(plant, table):
        raise refusal("id", f"the plant already has a {noun} {quoted(row['id'])}")
    plant = {**plant, table: [*plant.get(table, ()), row]}
    enforce(check_plant, plant)
    return Changed(plant, f"The {noun} {row['id']} was added.")


def change_row(table: str, plant: Document, data: Any) -> Changed:
    """Replace some fields of a material, a skill, a shop or a space."""
    old = find(plant, table, parse(Named, data).id, "id")
    new = parse(MODELS[table], {**old, **data}).document()
    summary = f"The {table.removesuffix('s')} {old['id']} was changed: {what_is_new(old, new)}."
    new, notice = recounted(old, new, data, plant) if "supply" in data else (new, None)
    plant = with_row(plant, table, new)
    enforce(check_plant, plant)
    return Changed(plant, summary, notice)


def change_capacity(plant: Document, data: Any) -> Changed:
    """Add a capacity change, which wins over the earlier ones."""
    row = _span(CapacityChange, plant, data)
    if plant.get("capacity_changes", [])[-1:] != [row]:
        plant = _with_span(plant, "capacity_changes", row)
    return Changed(
        plant, f"The capacity of {_place(row)} is {row['capacity']:g}{days_covered(row)}."
    )


def add_commitment(plant: Document, data: Any) -> Changed:
    """Add load that is promised outside the order book."""
    row = _span(Commitment, plant, data)
    return Changed(_with_span(plant, "commitments", row), _committed(row))


def change_commitment(plant: Document, data: Any) -> Changed:
    """Replace the commitments of one shop, resource and first day. No hours remove them."""
    row = _span(Commitment, plant, data)
    old = plant.get("commitments", [])
    key = ("shop", "resource", "from")
    others = [each for each in old if any(each.get(field) != row.get(field) for field in key)]
    if len(others) == len(old):
        first = f"from {row['from']}" if "from" in row else "without a first day"
        raise refusal("from", f"{_place(row)} has no commitment {first}")
    rows = [*others, row] if row["hours_per_day"] else others
    plant = without_planned_pace(plant, row["resource"], without(row, "to"))
    return Changed(with_list(plant, "commitments", rows), _committed(row))


def _span(model: type[Input], plant: Document, data: Any) -> Document:
    return parse_checked(model, data, partial(check_span, names=Names.of(plant))).document()


def _with_span(plant: Document, table: str, row: Document) -> Document:
    plant = {
        **without_planned_pace(plant, row["resource"], row),
        table: [*plant.get(table, ()), row],
    }
    enforce(check_size, plant)
    return plant


def _committed(row: Document) -> str:
    return (
        f"{_place(row)} is committed for {row['hours_per_day']:g} hours a day{days_covered(row)}."
    )


def _place(row: Document) -> str:
    return f"{row['resource']} in {row['shop']}"
