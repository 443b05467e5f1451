"""The three-way merge: what was edited in a copy applies, and what has happened since stays."""

from collections.abc import Callable
from typing import Any

from arcload.changes.deliveries import counted
from arcload.changes.differences import (
    BOOKKEEPING,
    Path,
    differs,
    is_nested,
    parts,
    place,
    shown,
)
from arcload.changes.documents import arcs_by_key, with_list, with_row
from arcload.changes.identity import RowKey
from arcload.changes.miscounts import would_miscount
from arcload.changes.people import settled
from arcload.changes.running import OF_THE_REST, PROGRESS, check_actual_dates
from arcload.changes.stock import draw_again, in_stock, redraw, without_draws_since
from arcload.changes.today import advance_today
from arcload.model.faults import ConflictError, Fault
from arcload.model.fields import Document
from arcload.model.parsing import parse_plant
from arcload.model.plant import stored_plant

Settle = Callable[[Path, Any, Any, Any], Any]
"""Is given a place with its value in the base, the copy and the plant, and chooses one."""


def merge_copy(base: Document, copy: Document, plant: Document) -> Document:
    """The plant with the edits that make `copy` of `base`. Raises `ConflictError`."""
    base = _normal(base)
    copy = _with_counts(copy, base)
    return _merge(*_on_one_day(base, copy, _normal(plant)), Conflicts("the file"))


def undo(after: Document, before: Document, plant: Document) -> Document:
    """The plant without the change from `before` to `after`. Later reports of progress stay."""
    if after == plant:
        return before
    after, before, plant = map(_normal, (after, before, plant))
    # The merge itself returns what undone starts have drawn, so their draws are no difference.
    before = _redrawn(before, before, after)
    conflicts = Conflicts("undoing it", later_wins=PROGRESS)
    return _merge(*_on_one_day(after, before, plant), conflicts)


def _merge(base: Document, copy: Document, plant: Document, conflicts: "Conflicts") -> Document:
    """Where the copy has other deliveries, the draws since the base are made again on those."""
    old, ours, theirs = map(_materials, (base, copy, plant))
    since = {}
    earlier = plant
    for name in old.keys() & ours.keys() & theirs.keys():
        if differs(old[name].get("supply"), ours[name].get("supply"), ("supply",)):
            material, since[name] = without_draws_since(theirs[name], old[name])
            earlier = with_row(earlier, "materials", material)
    merged = _merged(base, copy, earlier, (), conflicts.settle)
    conflicts.refuse()
    merged = parse_plant(merged).document()
    held = arcs_by_key(plant["projects"])
    for name, draws in since.items():
        merged = draw_again(merged, name, draws, held)
    for key, arc in arcs_by_key(merged["projects"]).items():
        check_actual_dates(merged, held.get(key, {}), arc)
    return _redrawn(merged, plant, merged)


class Conflicts:
    """Gathers the places at which both sides have changed."""

    def __init__(self, side: str, later_wins: tuple[str, ...] = ()) -> None:
        self._side = side
        self._later_wins = later_wins
        self._faults: list[Fault] = []

    def settle(self, path: Path, base: Any, copy: Any, plant: Any) -> Any:
        """Keep the plant's value, and unless that is right anyway, note a conflict."""
        is_moot = path[-1] in OF_THE_REST and plant is None  # The arc has finished since.
        if not is_moot and path[-1] not in self._later_wins:
            ours, theirs = (_described(path, value) for value in (copy, plant))
            was = "" if isinstance(base, dict) else f" It was {shown(base)}."
            cause = f"{self._side} gives {ours}, but the plant now has {theirs}.{was}"
            self._faults.append(Fault(place(path), cause))
        return plant

    def refuse(self) -> None:
        """Raise the conflicts, if there are any."""
        if self._faults:
            raise ConflictError(self._faults)


def _described(path: Path, value: Any) -> str:
    return "no such row" if value is None and isinstance(path[-1], RowKey) else shown(value)


def _merged(base: Any, copy: Any, plant: Any, path: Path, settle: Settle) -> Any:
    if path and path[-1] in BOOKKEEPING:
        return copy if base == plant else plant
    if base == copy or copy == plant:
        return plant
    if is_nested(path, base, copy, plant) and not would_miscount(path, base, copy, plant):
        old, ours, theirs = (parts(value, path, base) for value in (base, copy, plant))
        merged = {
            key: _merged(old.get(key), ours.get(key), theirs.get(key), (*path, key), settle)
            for key in ours | theirs
        }
        kept = {key: value for key, value in merged.items() if value is not None}
        if not kept and (copy is None or plant is None):
            return None
        return list(kept.values()) if isinstance(copy or plant or base, list) else kept
    if not differs(base, copy, path) or not differs(copy, plant, path):
        return plant
    return settle(path, base, copy, plant) if differs(base, plant, path) else copy


def _normal(plant: Document) -> Document:
    return stored_plant(plant).document()


def _on_one_day(
    base: Document, copy: Document, plant: Document
) -> tuple[Document, Document, Document]:
    """Let the same days pass for all three, so that a day's countdown conflicts with no edit."""
    first, typed, now = (each["calendar"]["start"] for each in (base, copy, plant))
    if min(typed, now) < first:
        return base, copy, plant
    if typed > first:
        later = _advanced(base, typed)
        skills = [settled(skill, typed) for skill in copy.get("skills", ())]
        copy = _merged(base, copy, later, (), lambda path, old, ours, theirs: ours)
        copy = with_list(copy, "skills", skills)
        base = later
    today = max(typed, now)
    return _advanced(base, today), _advanced(copy, today), _advanced(plant, today)


def _advanced(plant: Document, today: str) -> Document:
    calendar = plant["calendar"]
    if calendar["start"] == today:
        return plant
    later = advance_today(plant, {"today": today, "roll": True}).plant
    return {**later, "calendar": {**calendar, "start": today}}


def _with_counts(copy: Document, base: Document) -> Document:
    """The copy with the base's record of draws. Where its stock was edited, that is a count."""
    known = _materials(base)
    today = base["calendar"]["start"]
    for name, material in _materials(copy).items():
        if name in known:
            material = with_list(material, "draws", known[name].get("draws", []))
            if differs(in_stock(known[name], today), in_stock(material, today), ()):
                material = counted(material, copy)
            copy = with_row(copy, "materials", material)
    return copy


def _redrawn(plant: Document, old: Document, new: Document) -> Document:
    """The plant with the draws and returns that lead from the old arcs to the new."""
    before = arcs_by_key(old["projects"])
    for (project, name), arc in arcs_by_key(new["projects"]).items():
        if (project, name) in before:
            plant = redraw(plant, project, before[project, name], arc)
    return plant


def _materials(plant: Document) -> dict[str, Document]:
    return {material["id"]: material for material in plant.get("materials", ())}
