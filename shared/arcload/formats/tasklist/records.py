"""A sheet's rows as typed values, each under its column's meaning."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

from arcload.formats.imports.draft import key_of
from arcload.formats.sheets.grid import PaddedNumber, fold
from arcload.formats.tables.cells import check_cell
from arcload.formats.tables.columns import DATE_ORDER, DECIMAL_MARK
from arcload.formats.tables.notation import Notation
from arcload.formats.tables.rows import Origin, Position, Row
from arcload.formats.tables.sheet_reader import OVERRUN, overruns, swap_notice
from arcload.formats.tables.text import read_text
from arcload.formats.tables.totals import total_rows, totals_notice
from arcload.formats.tables.units import CALENDAR_DAYS, PER_UNIT, UNITS, Week, has_unit
from arcload.formats.tasklist.columns import Sheet, TableColumn
from arcload.formats.tasklist.vocabulary import MEANINGS
from arcload.model import limits
from arcload.model.faults import Fault, quoted
from arcload.model.settings import Notify

NOTHING = {"-", "--", "\u2013", "\u2014", "n/a", "na", "none", "tbd", "tbc", "?"}
NAMES = ("order", "order name", "task", "task name")
"""A name may be anything, and so it is never one of the words for nothing."""
MARKED_DATE = re.compile(r"(.*\d)\s*(\*|(?<= )A)")
"""Primavera marks a date that is constrained, and one that is actual."""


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

    def _readers(
        self, sheet: Sheet, columns: list[TableColumn]
    ) -> Iterator[tuple[int, str, Callable[[Any, str], Any]]]:
        """One table writes all its dates in one way, and all its numbers."""
        body = sheet.grid.rows[sheet.first_row :]
        figures = [each for each in columns if MEANINGS[each.meaning].kind != "text"]
        cells = {
            each: {row[each.index] for row in body if each.index < len(row)} for each in figures
        }
        settings = map(self._settings.get, (DECIMAL_MARK.field, DATE_ORDER.field))
        mark, order = settings
        texts = (_unmarked(cell)[0] for own in cells.values() for cell in own)
        notation = Notation(texts, mark, order, sheet.grid.epoch)
        for column in columns:
            kind = MEANINGS[column.meaning].kind
            if kind == "date" and Notation(cells[column], None, None, None).may_be_swapped:
                self._notify(swap_notice(sheet.name, column.title))
            scale = _percent_scale(cells[column], notation) if kind == "percent" else 1
            read = partial(self._value, column, notation, scale)
            # Most columns repeat a few values. But as text, 1.1 and 1.10 are two.
            is_padded = any(
                type(row[column.index]) is PaddedNumber for row in body if column.index < len(row)
            )
            yield (
                column.index,
                _field(column),
                read if is_padded else lru_cache(4096, typed=True)(read),
            )

    def _value(
        self, column: TableColumn, notation: Notation, scale: float, cell: Any, row_unit: str
    ) -> Any:
        check_cell(cell)
        kind = MEANINGS[column.meaning].kind
        unit = column.header.unit
        if column.meaning in ("order", "shop", "machine"):
            text = read_text(cell)
            return self._spellings.setdefault((column.meaning, key_of(text)), text)
        if kind == "text":
            return read_text(cell)
        if kind == "date":
            day = notation.day(cell)
            if not limits.FIRST_YEAR <= int(day[:4]) <= limits.LAST_YEAR:
                raise ValueError(
                    f"should lie from {limits.FIRST_YEAR} to {limits.LAST_YEAR}, not {day}"
                )
            return day
        if kind == "days":
            duration = self._week.duration(cell, notation, unit or "days")
            if column.header.is_calendar_time and not has_unit(cell):
                duration = duration._replace(days=duration.calendar_days * self._week.workdays / 7)
            _check_range(abs(duration.days) if column.meaning == "lag" else duration.days, cell)
            return duration
        if kind == "hours":
            value = self._week.hours(cell, notation, unit or row_unit or "hours")
        elif kind == "wage":
            is_bare = not (isinstance(cell, str) and PER_UNIT.fullmatch(cell[:100]))
            value = self._week.rate(cell, notation)
            value /= self._week.days_in(unit) * self._week.hours_per_day if unit and is_bare else 1
        else:
            value = notation.number(cell, {"money": "¤", "number": ""}.get(kind, "%"))
        value *= column.header.scale
        if column.meaning == "late penalty" and unit:
            value /= CALENDAR_DAYS[unit]
        if kind == "percent":
            value /= 1 if "%" in str(cell) else scale
        _check_range(value, cell, {"percent": 1, "money": limits.NUMBER}.get(kind, limits.HOURS))
        return value


def _field(column: TableColumn) -> str:
    is_trade = column.meaning == "hours of this trade"
    return f"hours:{column.header.trade or column.title}" if is_trade else column.meaning


def _unmarked(cell: Any) -> tuple[Any, str]:
    """A cell without the mark of a date, and that mark."""
    found = MARKED_DATE.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return (found[1], found[2]) if found else (cell, "")


def _put(row: Row, field: str, cell: Any, read: Callable[[Any, str], Any]) -> None:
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
    if field == "time unit" and fold(value) not in UNITS:
        raise ValueError(f"should be a unit of time, such as h or min, not {quoted(value)}")
    if isinstance(value, tuple):
        if value[2] and field == "days":
            row["elapsed"] = value[1]
        value = float(value[0])
    row[field] = row[field] + value if isinstance(row.get(field), float) else value
    if mark == "A":
        row[f"actual {field}"] = value
    elif mark and field == "start":
        row.setdefault("earliest start", value)


def _check_range(value: float, cell: Any, most: float = limits.HORIZON_DAYS) -> None:
    if not 0 <= value <= most:
        limit = "100%" if most == 1 else f"{most:,.0f}"
        raise ValueError(f"should be from 0 to {limit}, not {quoted(cell)}")


def _percent_scale(cells: set[Any], notation: Notation) -> float:
    """If any bare number is above 1, they all count in percent."""
    for cell in cells:
        try:
            if notation.number(cell) > 1:
                return 100
        except ValueError:
            continue
    return 1
