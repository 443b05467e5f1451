"""What can happen to a plant, as pure functions from its JSON form to the next.

Each checks only what it touches, so a change costs little in a plant of any size. None alters its
argument.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from pydantic import ConfigDict

from arcload.model.checking import ids
from arcload.model.faults import InputError, fault_at, unknown
from arcload.model.fields import Document, Id, Input
from arcload.model.labels import label, sentence
from arcload.model.vocabulary import row_name, word_for

ONLY_THE_ID = ConfigDict(json_schema_extra={"required": ["id"]})
"""For the schema of an event that replaces some fields of a row."""


class Changed(NamedTuple):
    """A plant after a change."""

    plant: Document
    summary: str
    """What happened, in a sentence."""
    notice: str | None = None
    """What was asked for, and not done."""


class Named(Input):
    """Anything with an id."""

    model_config = ConfigDict(extra="ignore")

    id: Id


def find(parent: Document, table: str, name: str, field: str) -> Document:
    """The row with an id, which the change gave in `field`."""
    for row in parent.get(table, ()):
        if row["id"] == name:
            found: Document = row
            return found
    raise InputError([fault_at({}, (field,), unknown(row_name(table), name, ids(parent, table)))])


def arcs_by_key(projects: Iterable[Document]) -> dict[tuple[str, str], Document]:
    """The arcs of some projects, each under its project's id and its own."""
    return {(each["id"], arc["id"]): arc for each in projects for arc in each["arcs"]}


def with_row(parent: Document, table: str, row: Document) -> Document:
    """The parent, with `row` in place of the one of the same id."""
    return {**parent, table: [row if old["id"] == row["id"] else old for old in parent[table]]}


def with_arc(plant: Document, project: Document, arc: Document) -> Document:
    """The plant, with `arc` in place of the project's arc of the same id."""
    return with_row(plant, "projects", with_row(project, "arcs", arc))


def without(row: Document, *fields: str) -> Document:
    """A copy that lacks some fields."""
    return {field: value for field, value in row.items() if field not in fields}


def order_label(project: Document) -> str:
    """A project as a sentence names it."""
    return label(project["id"], project.get("name"), "order")


def task_label(project: Document, arc: Document) -> str:
    """An arc of a project, as a sentence begins with it."""
    return sentence(f"{label(arc['id'], arc.get('name'), 'task')} of {order_label(project)}")


def with_list(parent: Document, table: str, rows: list[Any]) -> Document:
    """The parent with another list. An empty one is left out, as a record would write it."""
    return {**parent, table: rows} if rows else without(parent, table)


def what_is_new(old: Document, new: Document, **told: str) -> str:
    """The fields of a row that differ, in a few words each, or in those that are `told`."""
    fields = (field for field in sorted({*old, *new}) if old.get(field) != new.get(field))
    phrases = [told.get(field) or _phrase(word_for(field), new.get(field)) for field in fields]
    return ", ".join(dict.fromkeys(phrases)) or "nothing changed"


def _phrase(name: str, value: Any) -> str:
    if value is None:
        return f"no {name}"
    if isinstance(value, list | dict):
        return f"new {name}"
    return f"{name} {value:,.15g}" if isinstance(value, float) else f"{name} {value}"
