"""Matching a name in one cell to the id in another, though either may have become a number."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from arcload.formats.cells.rows import Origin, Row
from arcload.formats.sheets.grid import fold

NUMERAL = re.compile(r"[0-9]{1,15}(\.[0-9]{1,15})?")


class Ids:
    """The rows that define some ids. Of two rows with one id, the first counts."""

    def __init__(self, rows: Iterable[Row], field: str = "id") -> None:
        self._field = field
        self._rows: dict[str, Row] = {}
        self._by_number: defaultdict[float, list[str]] = defaultdict(list)
        self._by_appearance: dict[str, str] = {}
        for row in rows:
            name = row.get(field)
            if not isinstance(name, str) or name in self._rows:
                continue
            self._rows[name] = row
            if NUMERAL.fullmatch(name):
                self._by_number[float(name)].append(name)

    @classmethod
    def of(cls, names: Iterable[str]) -> "Ids":
        """Ids that no sheet defines, such as those of the plant that a proposal is for."""
        return cls(Row.at(Origin("", {}), 0, id=name) for name in names)

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def row(self, name: str, *, numeric: bool = False) -> Row | None:
        """The row that a name refers to, if any.

        `numeric` says that the name was a number, which cannot tell 1.1 from 1.10. If that leaves
        it open, ValueError is raised.
        """
        same_number = self._by_number.get(float(name), []) if NUMERAL.fullmatch(name) else []
        if numeric and len(same_number) > 1:
            candidates = " or ".join(same_number[:3])
            raise ValueError(f"is a number, so it could be {candidates}; format the column as text")
        if name in self._rows:
            return self._rows[name]
        if len(same_number) != 1:
            return self._row_that_looks_like(name)
        found = self._rows[same_number[0]]
        may_have_lost_zeros = numeric or self._field in found.numeric
        return found if may_have_lost_zeros else None

    def id(self, name: str, *, numeric: bool = False) -> str | None:
        """The id that a name refers to, as its own row has it."""
        row = self.row(name, numeric=numeric)
        return row[self._field] if row else None

    def restore_zeros(self, references: Iterable[str]) -> None:
        """Give an id that became a number the longer form that a text cell still has for it."""
        for name in references:
            row = self.row(name)
            if not row:
                continue
            has_lost_zeros = self._field in row.numeric and len(name) > len(row[self._field])
            if has_lost_zeros:
                row[self._field] = name

    def _row_that_looks_like(self, name: str) -> Row | None:
        if not self._by_appearance:
            self._by_appearance = {_appearance(known): known for known in self._rows}
        return self._rows.get(self._by_appearance.get(_appearance(name), name))


def _appearance(name: str) -> str:
    """A cell does not show the kind of a space, nor how an accent is composed."""
    return unicodedata.normalize("NFC", name).replace("\xa0", " ")


def id_in_header(name: str, known: Iterable[str]) -> str:
    """The id that the name in a column's header stands for."""
    matches = [other for other in known if fold(other) == fold(name)]
    return matches[0] if len(matches) == 1 else name
