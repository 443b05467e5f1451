"""The forms of the quote and what-if pages: what they offer, and what their answers mean."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from itertools import islice
from typing import Any, NamedTuple

from arcload.changes.documents import find
from arcload.messages import types
from arcload.model.arc import OWN
from arcload.model.checking import rows
from arcload.model.faults import refusal
from arcload.model.fields import Document
from arcload.model.words import count, day, money, number

Fields = dict[str, str]
Option = tuple[list[str], str]
"""The ids that an entry of a list stands for, and its text."""

MOST_OPTIONS = 5_000
REPORTED = (
    "actual_start",
    "actual_finish",
    "planned_days",
    "remaining_days",
    "share_done",
    "resumes_on",
)
DECIDED = ("way", "start_on")
DATED = ("earliest_start", "due", "deadline", "late_penalty_per_day")
"""An arc's penalty goes with its due date."""


class Question(NamedTuple):
    """A what-if form: the event that it tries, and which field of that each answer fills."""

    event: str
    ids: tuple[str, ...]
    """From the entry that is chosen in the list."""
    value: str | None = None
    """From the input named `value`."""
    dates: tuple[str, ...] = ()
    """From inputs of the same names."""


QUESTIONS = {
    "due": Question(types.PROJECT_CHANGED, ("id",), "due"),
    "priority": Question(types.PROJECT_CHANGED, ("id",), "priority"),
    "drop": Question(types.PROJECT_CANCELLED, ("project",)),
    "way": Question(types.WAY_CHOSEN, ("project", "arc", "way")),
    "pin": Question(types.ARC_PINNED, ("project", "arc"), "start_on"),
    "headcount": Question(types.HEADCOUNT_CHANGED, ("skill",), "headcount"),
    "agreed": Question(types.HEADCOUNT_AGREED, ("skill",), "people", ("date",)),
    "capacity": Question(types.CAPACITY_CHANGED, ("shop", "resource"), "capacity", ("from", "to")),
    "delivery": Question(types.DELIVERY_MOVED, ("material", "date"), "new_date"),
    "supply": Question(types.DELIVERY_ADDED, ("material",), "quantity", ("date",)),
}


def choices(plant: Document) -> dict[str, Any]:
    """The options of each list, as a value and its text, and a range of due dates to start from."""
    today = date.fromisoformat(plant["calendar"]["start"])
    days_ahead = (date.fromisoformat(plant["calendar"]["end"]) - today).days
    return {
        "projects": [
            ([project["id"]], f"{project['id']} (due {_day(project['due'])})")
            for project in plant["projects"]
        ],
        "skills": [
            ([skill["id"]], f"{skill['id']} (now {skill['headcount']})")
            for _, skill in rows(plant, "skills")
        ],
        "resources": _resources(plant),
        "deliveries": _deliveries(plant)[:MOST_OPTIONS],
        "limited_materials": _limited_materials(plant),
        "ways": list(islice(_ways(plant), MOST_OPTIONS)),
        "arcs": list(islice(_arcs_to_pin(plant), MOST_OPTIONS)),
        "earliest_due": today + timedelta(days_ahead // 2),
        "latest_due": today + timedelta(days_ahead * 9 // 10),
    }


def _day(iso_date: str) -> str:
    return day(date.fromisoformat(iso_date))


def _resources(plant: Document) -> list[Option]:
    options = []
    for shop in plant["shops"]:
        levels = shop.get("stations", {}) | shop.get("equipment", {})
        for name, level in levels.items():
            options.append(([shop["id"], name], f"{shop['id']} · {name} (now {number(level)})"))
    return options


def _deliveries(plant: Document) -> list[Option]:
    options = []
    for _, material in rows(plant, "materials"):
        for arrival in sorted({row["date"] for row in material.get("supply", ())}):
            options.append(([material["id"], arrival], f"{material['id']}, {_day(arrival)}"))
    return options


def _limited_materials(plant: Document) -> list[Option]:
    materials = (material for _, material in rows(plant, "materials"))
    limited = (each for each in materials if "supply" in each or "lead_days" in each)
    return [([material["id"]], material["id"]) for material in limited]


def _arcs_not_begun(plant: Document) -> Iterator[tuple[str, Document]]:
    for project in plant["projects"]:
        for arc in project["arcs"]:
            has_begun = "actual_start" in arc or "actual_finish" in arc
            if not has_begun:
                yield project["id"], arc


def _ways(plant: Document) -> Iterator[Option]:
    for project, arc in _arcs_not_begun(plant):
        if not arc.get("ways"):
            continue
        for way in ({**arc, "id": OWN}, *arc["ways"]):
            price = f", {money(way['cost'])}" if way.get("cost") else ""
            text = f"{project} · {arc['id']}: {way['id']} ({count(way['days'], 'day')}{price})"
            yield [project, arc["id"], way["id"]], text


def _arcs_to_pin(plant: Document) -> Iterator[Option]:
    for project, arc in _arcs_not_begun(plant):
        pin = f" (pinned to {_day(arc['start_on'])})" if "start_on" in arc else ""
        yield [project, arc["id"]], f"{project} · {arc['id']}{pin}"


def _chosen(fields: Fields, name: str) -> list[str]:
    with suppress(ValueError, RecursionError):
        value = json.loads(fields.get(name, ""))
        is_list_of_ids = isinstance(value, list) and all(isinstance(each, str) for each in value)
        if is_list_of_ids and value:
            return list(value)
    raise refusal("", "choose one from the list")


def _number_or_text(text: str) -> float | str:
    """What is no number stays text, for the model to refuse in its own words."""
    with suppress(ValueError):
        return float(text)
    return text


def _without(document: Document, *names: str) -> Document:
    return {name: value for name, value in document.items() if name not in names}


def copied_proposal(plant: Document, fields: Fields) -> Document:
    """A project's work and terms, without its progress, its decisions and its dates."""
    project = find(plant, "projects", _chosen(fields, "copy")[0], "copy")
    proposal = _without(project, "due", "deadline", "name", "priority")
    for name in ("id", "earliest_due", "latest_due"):
        proposal[name] = fields.get(name, "").strip() or None
    proposal["arcs"] = [_without(arc, *REPORTED, *DECIDED, *DATED) for arc in project["arcs"]]
    # The share of a payment on a fixed date falls due on delivery instead.
    proposal["payments"] = [stage for stage in project.get("payments", ()) if stage.get("arc")]
    if fields.get("income"):
        proposal["income"] = _number_or_text(fields["income"])
    return proposal


def asked_change(fields: Fields) -> Document:
    """The change that a what-if form asks about, as an event's type and data."""
    kind = fields.get("kind", "")
    if kind not in QUESTIONS:
        raise refusal("", "choose one of the questions")
    question = QUESTIONS[kind]
    ids = _chosen(fields, "which")
    if len(ids) != len(question.ids):
        raise refusal("", "choose one from the list")
    data: Document = dict(zip(question.ids, ids, strict=True))
    if question.value:
        data[question.value] = _typed(question.value, fields.get("value", ""))
    for name in question.dates:
        data[name] = fields.get(name) or None
    return {"type": question.event, "data": data}


def _typed(name: str, text: str) -> float | str | None:
    if name == "start_on":
        return text or None  # A blank unpins the arc.
    return text if name in ("due", "new_date") else _number_or_text(text)
