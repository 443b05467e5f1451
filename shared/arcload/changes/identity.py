"""Which row of a list is which, from one state of a plant to another.

Most rows have ids. Deliveries, joiners and the like are known only by their dates, in files and in
events alike, and dates move. Such a row keeps its earlier key for as long as it can be recognized.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from arcload.changes.documents import without
from arcload.model.fields import Document

KEY_FIELDS = {
    "supply": ("date",),
    "changes": ("date",),
    "absences": ("from",),
    "capacity_changes": ("shop", "resource", "from"),
    "commitments": ("shop", "resource", "from"),
    "links": ("project", "arc"),
    "holds": ("space",),
    "payments": ("arc", "date"),
    "payment_delays": ("days",),
    "history": ("project", "arc"),
    "forecast": (),
    "guesses": ("figure", "of"),
}
"""What tells apart the rows of a list that have no ids."""

TIMING_FIELDS = {
    "supply": ("date", "awaited"),
    "changes": ("date",),
    "absences": ("from", "to"),
    "capacity_changes": ("from", "to"),
    "commitments": ("from", "to"),
    "payments": ("arc", "date"),
    "payment_delays": ("days",),
    "forecast": ("from", "until"),
}
"""The lists whose rows can move, each with the fields that a move changes."""


@dataclass(frozen=True)
class RowKey:
    """A row's name in its list, and how many rows before it have the same."""

    name: tuple[Any, ...]
    repeat: int
    title: str | None = field(default=None, compare=False)
    """The longer name of an order or a task."""


def keyed(table: str, rows: list[Any], earlier: list[Any]) -> dict[RowKey, Any]:
    """A list's rows by key. One that has moved since `earlier` has the key that it had there."""
    if table not in TIMING_FIELDS or rows is earlier:
        return dict(zip(_keys(table, rows), rows, strict=True))
    origins = _origins(table, rows, earlier)
    keys = list(_keys(table, [*earlier, *(row for n, row in enumerate(rows) if n not in origins)]))
    new_keys = iter(keys[len(earlier) :])
    return {keys[origins[n]] if n in origins else next(new_keys): row for n, row in enumerate(rows)}


def timing(table: str, row: Document) -> tuple[Any, ...]:
    """What a move changes of a row."""
    return tuple(map(row.get, TIMING_FIELDS[table]))


def content(table: str, row: Document) -> Document:
    """What a move leaves as it is."""
    return without(row, *TIMING_FIELDS[table])


def _name(table: str, row: Any) -> tuple[Any, ...]:
    return tuple(map(row.get, KEY_FIELDS.get(table, ("id",)))) if isinstance(row, dict) else (row,)


def _keys(table: str, rows: list[Any]) -> Iterator[RowKey]:
    seen = Counter[tuple[Any, ...]]()
    for row in rows:
        name = _name(table, row)
        yield RowKey(name, seen[name], row.get("name") if isinstance(row, dict) else None)
        seen[name] += 1


def _origins(table: str, rows: list[Document], earlier: list[Document]) -> dict[int, int]:
    """For each row that is not new, its place in the earlier list. The surest signs come first."""
    signs: tuple[Callable[[Document], object], ...] = (
        _hashable,
        lambda row: (_name(table, row), _hashable(content(table, row))),
        lambda row: _hashable(content(table, row)),
        partial(_name, table),
    )
    origins: dict[int, int] = {}
    for sign in signs:
        free: dict[object, deque[int]] = defaultdict(deque)
        for place in sorted(set(range(len(earlier))) - set(origins.values())):
            free[sign(earlier[place])].append(place)
        for number, row in enumerate(rows):
            if number not in origins and (places := free.get(sign(row))):
                origins[number] = places.popleft()
    return origins


def _hashable(row: Document) -> frozenset[tuple[str, Any]]:
    """Numbers are cut to the digits that a spreadsheet keeps."""
    return frozenset(
        (name, f"{value:.12g}" if isinstance(value, int | float) else str(value))
        for name, value in row.items()
    )
