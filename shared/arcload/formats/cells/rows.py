"""The values of one row of a sheet, which remember the cells that they came from."""

from typing import Any, NamedTuple

from arcload.formats.sheets.grid import column_letters
from arcload.model.faults import quoted

REPORTED = object()
"""Stands in for a cell whose fault is recorded, so that its field is neither used nor missed."""


class Position(NamedTuple):
    """Where a field is on its sheet."""

    row: int | None
    """Given only for a setting. Any other field is in its record's own row."""
    column: int
    header: str


class Origin(NamedTuple):
    """The sheet that some rows came from, and the position of each field on it."""

    sheet: str
    positions: dict[str, Position]


class Row(dict[str, Any]):
    """A record's fields, as in the JSON form, and where they stood."""

    __slots__ = ("is_quoted", "number", "numeric", "origin")
    origin: Origin
    number: int
    """As the spreadsheet counts rows, or 0 for a record that is a whole sheet of settings."""
    numeric: tuple[str, ...]
    """The text fields whose cells were numbers, and so may have lost zeros."""

    is_quoted: bool
    """A cell had its text in quotes, and so means just that text."""

    @classmethod
    def at(cls, origin: Origin, number: int, **fields: Any) -> "Row":
        """A row with that origin and number."""
        row = cls(fields)
        row.origin = origin
        row.number = number
        row.numeric = ()
        row.is_quoted = False
        return row

    def place(self, field: str = "") -> str:
        """Where a field is, or else the whole row, in the words of a fault."""
        parts = [f"sheet {quoted(self.origin.sheet)}"]
        if position := self.origin.positions.get(field):
            parts.append(f"row {position.row or self.number}")
            parts.append(f"column {column_letters(position.column)} ({position.header})")
        else:
            if self.number:
                parts.append(f"row {self.number}")
            if field:
                parts.append(field.replace("_", " "))
        return ", ".join(parts)
