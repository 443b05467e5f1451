"""A sheet's rows as typed values, each under its column's meaning."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from arcload.formats.cells.rows import Origin, Position, Row
from arcload.formats.cells.totals import TOTAL, total_rows, totals_notice
from arcload.formats.cells.units import UNITS, Duration, week_of
from arcload.formats.cells.words import NO, composed
from arcload.formats.imports.answers import Question
from arcload.formats.imports.draft import Draft
from arcload.formats.imports.tasklist.columns.contents import NOTHING, text_of
from arcload.formats.imports.tasklist.columns.sheet import Sheet, TableColumn
from arcload.formats.imports.tasklist.columns.vocabulary import LENGTHS, NAMES
from arcload.formats.imports.tasklist.dates import SPAN, Dates, unmarked
from arcload.formats.imports.tasklist.notations import notation_of
from arcload.formats.imports.tasklist.values import ColumnReader
from arcload.formats.sheets.grid import PaddedNumber, fold
from arcload.formats.workbook.sheet_reader import OVERRUN
from arcload.model.faults import Fault, quoted
from arcload.model.settings import Notify
from arcload.model.words import day
from arcload.presentation.text.table import Column

IDS = ("order", "task", "predecessors", "successor", "parent")
FIGURES = {*LENGTHS, "start", "finish", "due", "actual start", "percent complete", "people", "wage"}
ACTUAL_DATES = ("actual start", "actual finish")
JOINED = ("predecessors", "successor", "resource")
SPAN_PARTS = ("start", "finish")

Read = Callable[[Any, str], str | float | Duration]


class Records:
    """Reads sheets, and gathers in `faults` what is wrong with them or has to be asked."""

    def __init__(self, settings: dict[str, Any], draft: Draft, notify: Notify) -> None:
        self.faults: list[Fault] = []
        self.totals: dict[str, list[Row]] = {}
        """By sheet: the total rows that were left out."""
        self.notes: dict[str, list[Row]] = {}
        """By sheet: the rows under the table, such as a legend."""
        self.settings = settings
        self._spellings: dict[tuple[str, str], str] = {}
        self._draft = draft
        self._notify = notify

    def add_fault(self, row: Row, field: str, cause: str) -> None:
        """Record a fault in a row's field, or in the whole row if `field` is empty."""
        self.faults.append(Fault(row.place(field), cause))

    def settle(self, setting: Column, place: str, cause: str, proposal: str) -> str:
        """A setting's value. If it has none, it is asked for once, and the proposal stands in."""
        if setting.field not in self.settings:
            self.faults.append(Question.about(setting, place, cause, proposal))
        answer = self.settings.setdefault(setting.field, proposal)
        if answer == "refuse":
            self.faults.append(Fault(place, cause))
        return str(answer)

    def rows(self, sheet: Sheet) -> list[Row]:
        """The rows that are neither blank, nor totals, nor notes, nor the header again."""
        columns = [column for column in sheet.columns if column.meaning]
        columns.sort(key=lambda column: column.meaning != "time unit")  # Others are read by it.
        notation = notation_of(sheet, self.settings, self.settle, self._notify)
        dates = Dates(notation, self._draft.today)
        readers = [each for column in columns for each in self._readers(sheet, column, dates)]
        positions = {
            field: Position(None, column.index, column.label) for column, field, _ in readers[::-1]
        }
        rows, faults = _read(sheet, Origin(sheet.name, positions), readers)
        if first := dates.first_without_year:
            self._draft.omissions.assume(f"the dates have no year, and the first is {day(first)}")
        labels = [each.meaning for each in columns if each.kind == "text"]
        for row in (row for row in rows if row.keys().isdisjoint(NAMES)):
            # A total may say so in a column that is not read.
            texts = map(text_of, sheet.grid.rows[row.number - 1])
            if label := next(filter(TOTAL.fullmatch, texts), None):
                row["task name"] = label
        labels.append("task name")
        totals = self.totals[sheet.name] = list(total_rows(rows, labels, anywhere=True))
        if totals:
            self._notify(totals_notice(totals))
        left_out = {row.number for row in totals}
        rows = [row for row in rows if row.number not in left_out]
        notes = self.notes[sheet.name] = _notes(sheet, rows)
        left_out |= {row.number for row in notes}
        self.faults += [each for n, own in faults.items() if n not in left_out for each in own]
        return rows[: len(rows) - len(notes)]

    def _readers(
        self, sheet: Sheet, column: TableColumn, dates: Dates
    ) -> Iterator[tuple[TableColumn, str, Read]]:
        cells = sheet.cells_of(column)
        week = week_of(self._draft.calendar)
        reader = ColumnReader(column, cells, dates, week, self._spellings)
        if column.meaning == "start and finish":
            yield column, "start", lambda cell, _: reader.day(_ends(cell)[0], is_end=False)
            yield column, "finish", lambda cell, _: reader.day(_ends(cell)[1], is_end=True)
            return
        # Most columns repeat a few values. But as text, 1.1 and 1.10 are two.
        is_padded = PaddedNumber in set(map(type, cells))
        read: Read = reader.read if is_padded else lru_cache(4096, typed=True)(reader.read)
        yield column, _field(column), read


def _read(
    sheet: Sheet, origin: Origin, readers: list[tuple[TableColumn, str, Read]]
) -> tuple[list[Row], dict[int, list[Fault]]]:
    """The rows with anything in the columns that are read, and by their numbers their faults."""
    header, first = sheet.header_cells, sheet.first_row
    can_overrun = sheet.grid.epoch is None and header
    places = [(column.index, field, read) for column, field, read in readers]
    width = max(len(header), *(index + 1 for index, *_ in places), 0)
    faults: dict[int, list[Fault]] = {}
    rows = []
    for number, cells in enumerate(sheet.grid.rows[first:], first + 1):
        if cells == header:
            continue
        row = Row.at(origin, number)
        if can_overrun and len(cells) > width and _overruns(cells, width, places):
            faults.setdefault(number, []).append(Fault(row.place(), OVERRUN))
        for index, field, read in places:
            try:
                _put(row, field, cells[index] if index < len(cells) else "", read)
            except ValueError as error:
                faults.setdefault(number, []).append(Fault(row.place(field), str(error)))
        if row or number in faults:
            rows.append(row)
    return rows, faults


def _overruns(cells: Sequence[str], width: int, places: list[tuple[int, str, Read]]) -> bool:
    """A remark in the last column may have commas without quotes, if that column is not read."""
    is_unread = all(index < width - 1 for index, *_ in places)
    runs_on = all(cell[:1] in ("", " ") for cell in cells[width:]) and cells[width - 1][:1] != " "
    return not (is_blank(cells[width:]) or (is_unread and runs_on))


def _notes(sheet: Sheet, rows: list[Row]) -> list[Row]:
    """The last rows, if a blank one parts them from the table and none of them has a figure."""
    first = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        if not FIGURES.isdisjoint(rows[index]) or any(":" in field for field in rows[index]):
            break
        between = sheet.grid.rows[rows[index - 1].number : rows[index].number - 1]
        if any(is_blank(cells) for cells in between):
            first = index
    has_figures = any(not FIGURES.isdisjoint(row) for row in rows[:first])
    return rows[first:] if has_figures else []


def is_blank(cells: Sequence[Any]) -> bool:
    """Whether a row shows nothing."""
    return not any(str(cell).strip() for cell in cells)


def _field(column: TableColumn) -> str:
    if column.meaning == "hours of this trade":
        return f"hours:{column.header.trade or column.label}"
    return f"people:{column.label}" if column.meaning == "people of this trade" else column.meaning


def _ends(cell: Any) -> tuple[Any, Any]:
    found = SPAN.fullmatch(text_of(cell))
    return (found[1], found[2]) if found else (cell, cell)


def _put(row: Row, field: str, cell: Any, read: Read) -> None:
    mark = ""
    if isinstance(cell, str):
        text = composed(cell.strip())
        if not text or (field not in NAMES and text.casefold() in NOTHING):
            return
        if field in ACTUAL_DATES and text.casefold() in NO:
            return
        if field in ("task", "task name") and cell[0].isspace():
            row["indent"] = len(cell) - len(cell.lstrip())
        cell, mark = unmarked(text) if field in SPAN_PARTS else (text, "")
    elif isinstance(cell, float) and field in IDS:
        row.numeric += (field,)
    value = read(cell, UNITS[fold(row["time unit"])] if "time unit" in row else "")
    if field == "time unit" and fold(str(value)) not in UNITS:
        raise ValueError(f"should be a unit of time, such as h or min, not {quoted(value)}")
    if isinstance(value, Duration):
        if value.is_elapsed and field == "days":
            row["elapsed"] = value.calendar_days
        value = float(value.days)
    if field in row and field in JOINED:
        value = f"{row[field]};{value}"
    elif isinstance(row.get(field), float) and isinstance(value, float):
        value += row[field]
    row[field] = value
    if mark == "A":
        row[f"actual {field}"] = value
    elif mark and field == "start":
        row.setdefault("earliest start", value)
