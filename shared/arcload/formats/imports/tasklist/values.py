"""One cell of a table as the value that its column means."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from arcload.formats.cells.notation import Notation
from arcload.formats.cells.text import read_text
from arcload.formats.cells.units import CALENDAR_DAYS, Duration, Week
from arcload.formats.cells.words import check_cell
from arcload.formats.imports.draft import key_of
from arcload.formats.imports.tasklist.columns.contents import text_of
from arcload.formats.imports.tasklist.columns.matching import is_numbered
from arcload.formats.imports.tasklist.columns.sheet import TableColumn
from arcload.formats.imports.tasklist.columns.vocabulary import ENDS
from arcload.formats.imports.tasklist.dates import NUMBERED, Dates
from arcload.model import limits
from arcload.model.faults import quoted

SPELLED_ONCE = ("order", "shop", "machine")
"""Names that only look different are one, and take the spelling that comes first."""


class ColumnReader:
    """Reads the cells of one column. `spellings` is shared by all the columns of a file."""

    def __init__(
        self,
        column: TableColumn,
        cells: Iterable[Any],
        dates: Dates,
        week: Week,
        spellings: dict[tuple[str, str], str],
    ) -> None:
        self._meaning = column.meaning
        self._kind = column.kind
        self._unit = column.unit
        self._scale = column.header.scale
        self._is_numbered = self._kind == "date" and is_numbered(column)
        self._dates = dates
        self._notation = notation = dates.notation
        self._week = week
        self._spellings = spellings
        self._counts_in_percent = self._kind == "percent" and _any_above_one(cells, notation)

    def read(self, cell: Any, row_unit: str) -> str | float | Duration:
        """`row_unit` is the unit of time that the cell's row gives. Raises ValueError."""
        check_cell(cell)
        match self._kind:
            case "text":
                return self._text(read_text(cell))
            case "date":
                if self._is_numbered and (found := NUMBERED.fullmatch(text_of(cell))):
                    return float(found[2].replace(",", "."))
                return self.day(cell, is_end=self._meaning in ENDS)
            case "days":
                return self._duration(cell, row_unit)
            case "hours":
                unit = self._unit or row_unit or "hours"
                hours = self._week.hours(cell, self._notation, unit) * self._scale
                return _within(hours, cell, limits.HOURS)
            case "wage":
                wage = self._week.rate(cell, self._notation, self._unit or "hours")
                return _within(wage, cell, limits.WAGE)
            case "money":
                return _within(self._money(cell), cell, limits.NUMBER)
            case "percent":
                is_bare = self._counts_in_percent and "%" not in str(cell)
                return _within(self._notation.number(cell, "%") / (100 if is_bare else 1), cell, 1)
        signs = "%" if self._kind == "units" else ""
        return _within(self._notation.number(cell, signs), cell, limits.HOURS)

    def _text(self, text: str) -> str:
        if self._meaning not in SPELLED_ONCE:
            return text
        return self._spellings.setdefault((self._meaning, key_of(text)), text)

    def day(self, cell: Any, *, is_end: bool) -> str:
        """A cell as an ISO date. Raises ValueError."""
        day = self._dates.day(cell, is_end=is_end)
        if not limits.FIRST_YEAR <= int(day[:4]) <= limits.LAST_YEAR:
            years = f"{limits.FIRST_YEAR} to {limits.LAST_YEAR}"
            raise ValueError(f"should lie in the years {years}, not on {day}")
        return day

    def _duration(self, cell: Any, row_unit: str) -> Duration:
        duration = self._week.duration(cell, self._notation, self._unit or row_unit or "days")
        size = abs(duration.days) if self._meaning == "lag" else duration.days
        _within(size, cell, limits.HORIZON_DAYS)
        return duration

    def _money(self, cell: Any) -> float:
        amount = self._notation.number(cell, "¤") * self._scale
        if self._meaning == "late penalty":
            return amount / CALENDAR_DAYS[self._unit or "days"]
        return amount


def _within(value: float, cell: Any, most: float) -> float:
    if not 0 <= value <= most:
        limit = "100%" if most == 1 else f"{most:,.0f}"
        raise ValueError(f"should be from 0 to {limit}, not {quoted(cell)}")
    return value


def _any_above_one(cells: Iterable[Any], notation: Notation) -> bool:
    for cell in cells:
        with suppress(ValueError):
            if notation.number(cell) > 1:
                return True
    return False
