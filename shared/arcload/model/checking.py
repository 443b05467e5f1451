"""The pieces that checks of a JSON document are made of."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

from arcload.model.faults import InputError, Location, fault_at, quoted
from arcload.model.fields import Document, Findings
from arcload.model.vocabulary import word_for

Check = Callable[[Document], Findings]


@dataclass(frozen=True)
class Names:
    """What a plant's arcs may refer to."""

    resources: dict[str, set[str]]
    """By shop."""
    materials: set[str]
    spaces: dict[str, float]
    """With their units."""

    @classmethod
    def of(cls, plant: Document) -> "Names":
        """The names in a plant."""
        shops = {
            shop["id"]: {*shop.get("stations", ()), *shop.get("equipment", ())}
            for _, shop in rows(plant, "shops")
            if "id" in shop
        }
        spaces = {row["id"]: row.get("units", 1) for _, row in rows(plant, "spaces") if "id" in row}
        return cls(shops, ids(plant, "materials"), spaces)


def enforce(check: Check, document: Document) -> None:
    """Raise `InputError` with whatever a check finds."""
    if faults := [fault_at(document, *finding) for finding in check(document)]:
        raise InputError(faults)


def rows(parent: Document, table: str) -> Iterator[tuple[Location, Document]]:
    """Each row of a list that was not struck out, with its location."""
    return (((table, number), row) for number, row in enumerate(parent.get(table, ())) if row)


def ids(parent: Document, table: str) -> set[str]:
    """The ids of a list's rows."""
    return {row["id"] for _, row in rows(parent, table) if "id" in row}


def within(location: Location, findings: Findings) -> Findings:
    """Findings about a part, located in the whole."""
    return (((*location, *inner), cause) for inner, cause in findings)


def each(parent: Document, table: str, check: Check) -> Findings:
    """Check every row of a list."""
    for location, row in rows(parent, table):
        yield from within(location, check(row))


def unique(parent: Document, table: str, field: str = "id") -> Findings:
    """No two rows of a list agree in a field."""
    seen = set()
    for location, row in rows(parent, table):
        if field in row and row[field] in seen:
            yield (*location, field), f"duplicate {field} {quoted(row[field])}"
        seen.add(row.get(field))


def in_order(row: Document, first: str, second: str) -> Findings:
    """One date or number is not past another."""
    if first in row and second in row and row[second] < row[first]:
        relation = "before" if isinstance(row[first], str) else "below"
        limit = f"{word_for(first)} ({_plain(row[first])})"
        yield (second,), f"{_plain(row[second])} is {relation} {limit}"


def _plain(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def days_spanned(row: Document, first: str, last: str) -> int:
    """Calendar days from one date through another, or 0 if either is missing."""
    if first not in row or last not in row:
        return 0
    return (date.fromisoformat(row[last]) - date.fromisoformat(row[first])).days + 1
