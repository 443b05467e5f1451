"""A sheet's rows as typed values, each under its column's meaning."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from arcload.formats.cells.notation import Notation
from arcload.formats.cells.rows import Origin, Position, Row
from arcload.formats.cells.totals import total_rows, totals_notice
from arcload.formats.cells.units import UNITS, Duration, Week
from arcload.formats.imports.tasklist.columns import Sheet, TableColumn
from arcload.formats.imports.tasklist.values import ColumnReader
from arcload.formats.imports.tasklist.vocabulary import MEANINGS
from arcload.formats.sheets.grid import PaddedNumber, fold
from arcload.formats.workbook.columns import DATE_ORDER, DECIMAL_MARK
from arcload.formats.workbook.sheet_reader import OVERRUN, overruns, swap_notice
from arcload.model.faults import Fault, quoted
from arcload.model.settings import Notify

NOTHING = {"-", "--", "\u2013", "\u2014", "n/a", "na", "none", "tbd", "tbc", "?"}
NAMES = ("order", "order name", "task", "task name")
"""A name may be anything, and so it is never one of the words for nothing."""
MARKED_DATE = re.compile(r"(.*\d)\s*(\*|(?<= )A)")
"""Primavera marks a date that is constrained, and one that is actual."""

Read = Callable[[Any, str], str | float | Duration]


class Records:
    """Reads sheets, and gathers in `faults` whatever is wrong with their cells."""

    def __init__(self, settings: dict[str, Any], week: Week, notify: Notify) -> None:
        self.faults: list[Fault] = []
        self.totals: dict[str, list[Row]] = {}
        """By sheet: the total rows that were left out."""
        self._settings = settings
        self._spellings: dict[tuple[str, str], str] = {}
        self._week = week
        self._notify = notify

    def add_fault(self, row: Row, field: str, cause: str) -> None:
        """Record a fault in a row's field, or in the whole row if `field` is empty."""
        self.faults.append(Fault(row.place(field), cause))

    def rows(self, sheet: Sheet) -> list[Row]:
        """The rows that are neither blank, nor totals, nor the header again."""
        columns = [column for column in sheet.columns if column.meaning]
        columns.sort(key=lambda column: column.meaning != "time unit")  # Others are read by it.
        positions = {_field(each): Position(None, each.index, each.title) for each in columns}
        origin = Origin(sheet.name, positions)
        header = sheet.grid.rows[sheet.header_row]
        first = sheet.first_row
        readers = list(self._readers(sheet, columns))
        faults: dict[int, list[Fault]] = {}
        rows = []
        for number, cells in enumerate(sheet.grid.rows[first:], first + 1):
            if cells == header:
                continue
            row = Row.at(origin, number)
            if sheet.grid.epoch is None and overruns(cells, header):
                self.add_fault(row, "", OVERRUN)
            for index, field, read in readers:
                try:
                    _put(row, field, cells[index] if index < len(cells) else "", read)
                except ValueError as error:
                    faults.setdefault(number, []).append(Fault(row.place(field), str(error)))
            if row:
                rows.append(row)
        labels = [each.meaning for each in columns if MEANINGS[each.meaning].kind == "text"]
        totals = self.totals[sheet.name] = list(total_rows(rows, labels, anywhere=True))
        left_out = {row.number for row in totals}
        if totals:
            self._notify(totals_notice(totals))
        self.faults += [
            each for number in faults if number not in left_out for each in faults[number]
        ]
        return [row for row in rows if row.number not in left_out]

    def _readers(self, sheet: Sheet, columns: list[TableColumn]) -> Iterator[tuple[int, str, Read]]:
        """One table writes all its dates in one way, and all its numbers."""
        cells = {column: sheet.cells_of(column) for column in columns}
        figures = (column for column in columns if MEANINGS[column.meaning].kind != "text")
        samples = (_unmarked(cell)[0] for column in figures for cell in set(cells[column]))
        mark, order = map(self._settings.get, (DECIMAL_MARK.field, DATE_ORDER.field))
        notation = Notation(samples, mark, order, sheet.grid.epoch)
        for column, own in cells.items():
            is_date = MEANINGS[column.meaning].kind == "date"
            if is_date and Notation(own, None, None, None).may_be_swapped:
                self._notify(swap_notice(sheet.name, column.title))
            read: Read = ColumnReader(column, own, notation, self._week, self._spellings).read
            # Most columns repeat a few values. But as text, 1.1 and 1.10 are two.
            if PaddedNumber not in set(map(type, own)):
                read = lru_cache(4096, typed=True)(read)
            yield column.index, _field(column), read


def _field(column: TableColumn) -> str:
    is_trade = column.meaning == "hours of this trade"
    return f"hours:{column.header.trade or column.title}" if is_trade else column.meaning


def _unmarked(cell: Any) -> tuple[Any, str]:
    """A cell without the mark of a date, and that mark."""
    found = MARKED_DATE.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return (found[1], found[2]) if found else (cell, "")


def _put(row: Row, field: str, cell: Any, read: Read) -> None:
    mark = ""
    if isinstance(cell, str):
        text = cell.strip()
        if not text or (field not in NAMES and text.casefold() in NOTHING):
            return
        if field in ("task", "task name") and cell[0].isspace():
            row["indent"] = len(cell) - len(cell.lstrip())
        cell, mark = _unmarked(text) if field in ("start", "finish") else (text, "")
    elif isinstance(cell, float) and field in ("order", "task", "predecessors", "successor"):
        row.numeric += (field,)
    value = read(cell, UNITS[fold(row["time unit"])] if "time unit" in row else "")
    if field == "time unit" and fold(str(value)) not in UNITS:
        raise ValueError(f"should be a unit of time, such as h or min, not {quoted(value)}")
    if isinstance(value, Duration):
        if value.is_elapsed and field == "days":
            row["elapsed"] = value.calendar_days
        value = float(value.days)
    row[field] = row[field] + value if isinstance(row.get(field), float) else value
    if mark == "A":
        row[f"actual {field}"] = value
    elif mark and field == "start":
        row.setdefault("earliest start", value)
