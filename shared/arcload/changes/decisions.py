"""Decisions about an arc that has not begun: its way, and its day."""

from typing import Any

from arcload.changes.documents import Changed, find, task_label, with_arc, without
from arcload.changes.running import has_begun
from arcload.model.arc import OWN
from arcload.model.checking import enforce, ids
from arcload.model.faults import quoted, refusal, unknown
from arcload.model.fields import Day, Document, Id, Input
from arcload.model.order_checks import check_arc
from arcload.model.parsing import parse


class WayChoice(Input):
    """The way in which an arc is to be done."""

    project: Id
    arc: Id
    way: Id | None = None
    """One of the arc's ways, or `own`. Null leaves the choice to the plan again."""


class Pin(Input):
    """The day on which an arc is to start."""

    project: Id
    arc: Id
    start_on: Day | None = None
    """Null unpins the arc."""


def choose_way(plant: Document, data: Any) -> Changed:
    """Fix an arc's way, or open the choice again."""
    choice = parse(WayChoice, data)
    if "way" not in data:
        raise refusal("way", "is required; null leaves the choice to the plan")
    project = find(plant, "projects", choice.project, "project")
    arc = find(project, "arcs", choice.arc, "arc")
    begun_in = arc.get("way", OWN)
    if has_begun(arc) and choice.way != begun_in:
        cause = (
            f"the task has already begun, in the way {quoted(begun_in)}; correct its progress "
            "report instead"
        )
        raise refusal("way", cause)
    arc = without(arc, "way")
    if choice.way:
        check_way(arc, choice.way)
        arc["way"] = choice.way
    summary = f"{task_label(project, arc)} {_way_in_words(choice.way)}."
    return Changed(with_arc(plant, project, arc), summary)


def _way_in_words(way: str | None) -> str:
    if way == OWN:
        return "is to be done as written"
    return (
        f"is to be done by {quoted(way)}"
        if way
        else "will be done in whichever way the plan chooses"
    )


def check_way(arc: Document, way: str) -> None:
    """Refuse a way that the arc does not have."""
    known = {OWN, *ids(arc, "ways")}
    if way not in known:
        raise refusal("way", unknown("way", way, known))


def pin_arc(plant: Document, data: Any) -> Changed:
    """Pin an arc to a day, or unpin it."""
    pin = parse(Pin, data)
    if "start_on" not in data:
        raise refusal("start_on", "is required; null unpins the task")
    project = find(plant, "projects", pin.project, "project")
    arc = without(find(project, "arcs", pin.arc, "arc"), "start_on")
    if pin.start_on and has_begun(arc):
        raise refusal(
            "start_on",
            "the task has already begun; to pause it, report the date on which it resumes",
        )
    if pin.start_on:
        arc["start_on"] = str(pin.start_on)
    enforce(check_arc, arc)
    state = f"is pinned to {pin.start_on}" if pin.start_on else "is not pinned"
    return Changed(with_arc(plant, project, arc), f"{task_label(project, arc)} {state}.")
