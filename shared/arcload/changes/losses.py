"""What a new copy of a plant or an order drops of that which only Arcload was told."""

from collections.abc import Callable, Iterator

from arcload.changes.documents import arcs_by_key
from arcload.changes.running import has_begun
from arcload.model.checking import ids
from arcload.model.fields import Document
from arcload.model.words import count, first_few, listed

RECORDED: dict[str, Callable[[Document], bool]] = {
    "reported start": has_begun,
    "reported finish date": lambda arc: "actual_finish" in arc,
    "pin": lambda arc: "start_on" in arc,
    "decided way": lambda arc: "way" in arc,
}
"""What an arc can have had recorded, by its name in a sentence."""


def losses(old: Document, new: Document) -> str | None:
    """A notice of all that goes back or is dropped when one plant takes another's place."""
    before, today = (plant["calendar"]["start"] for plant in (old, new))
    sentences = [f"Today moves back from {before} to {today}."] if today < before else []
    dropped = [*_of_arcs(old["projects"], new["projects"]), *_of_people(old, new)]
    if "time_zone" in old.get("clock", {}) and "time_zone" not in new.get("clock", {}):
        dropped.append("the clock that moved today each morning")
    if dropped:
        sentences.append(_dropped(dropped))
    if back := sorted(ids(new, "projects") & closed_orders(old)):
        sentences.append(f"It brings back orders that have been closed: {first_few(back)}.")
    return " ".join(sentences) or None


def losses_of_order(old: Document, new: Document) -> str | None:
    """The same for one order."""
    dropped = list(_of_arcs([old], [new]))
    return _dropped(dropped) if dropped else None


def closed_orders(plant: Document) -> set[str]:
    """The ids of the orders that have left the book. Earlier releases kept only their history."""
    past = {row["project"] for row in plant.get("history", ())}
    return (past | ids(plant, "closed")) - ids(plant, "projects")


def _dropped(things: list[str]) -> str:
    return f"It drops {listed(things)}."


def _of_arcs(old: list[Document], new: list[Document]) -> Iterator[str]:
    now = arcs_by_key(new)
    pairs = [(arc, now.get(key, {})) for key, arc in arcs_by_key(old).items()]
    for noun, has in RECORDED.items():
        if lost := sum(has(before) and not has(after) for before, after in pairs):
            yield count(lost, noun)


def _of_people(old: Document, new: Document) -> Iterator[str]:
    today = new["calendar"]["start"]
    for table, last_day, noun in (
        ("changes", "date", "agreed headcount change"),
        ("absences", "to", "planned absence"),
    ):
        before, after = (
            sum(
                last_day not in row or row[last_day] > today
                for skill in plant.get("skills", ())
                for row in skill.get(table, ())
            )
            for plant in (old, new)
        )
        if before > after:
            yield count(before - after, noun)
