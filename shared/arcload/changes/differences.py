"""How two states of a plant differ, row by row and field by field."""

import math
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from arcload.changes.identity import RowKey, keyed
from arcload.changes.running import OF_THE_PACE
from arcload.model.faults import quoted
from arcload.model.fields import Document
from arcload.model.vocabulary import row_name, word_for

Path = tuple[Hashable, ...]
"""Field names, and for each row of a list its `RowKey`."""

BOOKKEEPING: tuple[str, ...] = (
    "draws",
    "counted_on",
    "way_was_open",
    "assumed_start",
    "assumed_finish",
)
BOOKKEEPING += OF_THE_PACE
"""Fields that follow from events, and that no planner edits."""


class Difference(NamedTuple):
    """One value, or one whole row, before and after. None stands for an absent one."""

    path: Path
    old: Any
    new: Any

    def __str__(self) -> str:
        if self.old is None and isinstance(self.path[-1], RowKey):
            return f"{place(self.path)} was added"
        if self.new is None and isinstance(self.path[-1], RowKey):
            return f"{place(self.path)} was removed"
        return f"{place(self.path)}: {shown(self.old)} → {shown(self.new)}"


def differences(old: Any, new: Any, path: Path = ()) -> Iterator[Difference]:
    """Every difference but in the order of rows, in bookkeeping, or in a number's last digits."""
    if old == new or (path and path[-1] in BOOKKEEPING):
        return
    if is_nested(path, old, new):
        before = parts(old, path, old)
        after = parts(new, path, old)
        for key in before | after:
            yield from differences(before.get(key), after.get(key), (*path, key))
    elif not (_is_number(old) and _is_number(new) and math.isclose(old, new, rel_tol=1e-9)):
        yield Difference(path, old, new)


def differs(old: Any, new: Any, path: Path) -> bool:
    """Whether there is any such difference."""
    return next(differences(old, new, path), None) is not None


def is_nested(path: Path, *values: Any) -> bool:
    """Whether values are compared part by part. An absent list or group is like an empty one."""
    is_whole = bool(path) and (isinstance(path[-1], RowKey) or path[-1] == "supply")
    if is_whole and None in values:
        return False
    return all(isinstance(value, dict | list | None) for value in values)


def parts(value: Any, path: Path, earlier: Any) -> dict[Any, Any]:
    """An object's fields by name, or a list's rows by the keys that they had in an earlier one."""
    return keyed(str(path[-1]), value, earlier or []) if isinstance(value, list) else value or {}


def place(path: Path) -> str:
    """A path in the planner's words: order 'hull', task 'weld', days."""
    words: list[str] = []
    for before, step in pairwise((None, *path)):
        if isinstance(step, RowKey):
            names = " ".join(quoted(part) for part in step.name if part is not None)
            names = names if step.name else str(step.repeat + 1)
            title = f" ({step.title})" if step.title else ""
            words[-1] = f"{row_name(str(before))} {names}{title}"
        else:
            words.append(word_for(str(step)))
    return ", ".join(words)


def shown(value: Any) -> str:
    """A value in a few words."""
    if value is None:
        return "blank"
    if _is_number(value):
        return f"{value:,.12g}"
    if isinstance(value, dict):
        plain = (
            f"{word_for(name)} {shown(each)}" for name, each in value.items() if name != "arcs"
        )
        return ", ".join(plain)[:200]
    return ", ".join(map(shown, value))[:200] if isinstance(value, list) else str(value)


def summary(old: Document, new: Document, most: int = 3) -> str:
    """The first few differences, for the end of a sentence."""
    found = list(differences(old, new))
    rest = f"; and {len(found) - most:,} more" if len(found) > most else ""
    return "; ".join(map(str, found[:most])) + rest if found else "nothing differs"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
