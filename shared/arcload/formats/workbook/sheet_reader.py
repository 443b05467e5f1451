"""Reading the sheets of a layout into rows of typed values."""

from collections.abc import Sequence
from typing import Any

from arcload.formats.cells.notation import Notation
from arcload.formats.cells.rows import REPORTED, Origin, Position, Row
from arcload.formats.cells.totals import total_rows, totals_notice
from arcload.formats.cells.units import Week
from arcload.formats.sheets.grid import Grid, Sheets, column_letters, fold
from arcload.formats.workbook.columns import (
    DATE_ORDER,
    DECIMAL_MARK,
    NOTATION_SETTINGS,
    RESOURCE_AND_HOURS,
    SETTING_COLUMNS,
    Layout,
)
from arcload.formats.workbook.headers import (
    header_of_sheet,
    is_foreign,
    match_column,
    match_header,
    need_column,
    sheet_names,
    suggestion,
)
from arcload.formats.workbook.values import cell_value
from arcload.model.faults import Fault, InputError, quoted, refusal
from arcload.model.settings import Notify
from arcload.presentation.text.table import Column

NEVER_EMPTY = ("Plant", "Proposal", "Projects", "Arcs")
LATER_SHEETS = (
    *("Ways", "Spaces", "Holds", "Stage payments"),
    *("Agreed changes", "Extra workdays", "Job history", "Draws", "Forecast", "Closed orders"),
    "Guesses",
)
"""Version 1 had none of these, so a planner's file may have a sheet of its own by such a name."""
TEXT_KINDS = ("id", "text")
OVERRUN = "has more cells than the header; put quotes around a value that holds the separator"

Body = list[tuple[int, Sequence[Any]]]
"""The rows under a header, each with its number in the spreadsheet."""


class SheetReader:
    """Reads a file's sheets, and gathers in `faults` whatever is wrong with their cells.

    The sheet of settings must be read first, since it says how numbers and dates are written.
    """

    def __init__(self, sheets: Sheets, layouts: Sequence[Layout], notify: Notify) -> None:
        self.faults: list[Fault] = []
        self.week = Week()
        """What the units of time are worth."""
        self._sheets = sheets
        self._notify = notify
        self._notation_settings: dict[Column, str] = {}
        self._sheet_names = _match_sheets(sheets, layouts)
        known = [layout.name for layout in layouts]
        for name in sheets:
            if name not in self._sheet_names.values():
                notify(f"The sheet {quoted(name)} was not read.{suggestion(name, known)}")

    def has(self, layout: Layout) -> bool:
        """Whether the file has that sheet."""
        return layout.name in self._sheet_names

    def add_fault(self, row: Row, field: str, cause: str) -> None:
        """Record a fault in a row's field, or in the whole row if `field` is empty."""
        self.faults.append(Fault(row.place(field), cause))

    def settings(self, layout: Layout) -> Row:
        """A sheet of settings, as one row."""
        name = self._sheet_names[layout.name]
        grid = self._sheets[name]()
        origin, cells = self._setting_cells(name, grid, layout)
        row = Row.at(origin, 0)
        samples = [cell for column, cell in cells.items() if column.kind != "text"]
        # The notation comes first, since the other settings are read by it.
        notation = self._notation(samples, grid)
        for column in NOTATION_SETTINGS:
            self._read_cell(row, column, cells.pop(column, ""), notation)
            value = row.pop(column.field, None)
            if isinstance(value, str):
                self._notation_settings[column] = value
        notation = self._notation(samples, grid)
        for column, cell in cells.items():
            self._read_cell(row, column, cell, notation)
        return row

    def rows(self, layout: Layout) -> list[Row]:
        """The rows of a sheet that are not blank. A missing sheet has none."""
        if not self.has(layout):
            return []
        name = self._sheet_names[layout.name]
        grid = self._sheets[name]()
        if layout.name in LATER_SHEETS and is_foreign(grid, layout):
            headers = ", ".join(column.header for column in layout.columns[: layout.required or 1])
            self._notify(f"The sheet {quoted(name)} was not read: it would need {headers}.")
            return []
        header, columns = self._header(name, grid, layout)
        body = _body(grid, header)
        origin = Origin(name, {})
        notations = {}
        for index, column in columns.items():
            origin.positions[column.field] = Position(None, index, column.header)
            samples = [] if column.kind in TEXT_KINDS else _column_cells(body, index)
            notations[index] = self._notation(samples, grid)
            if notations[index].may_be_swapped:
                self._notify(swap_notice(name, column.header))
        rows = []
        for number, cells in body:
            row = Row.at(origin, number)
            overruns_header = _is_csv(name) and overruns(cells, grid.rows[header])
            if overruns_header:
                self.add_fault(row, "", OVERRUN)
            for index, column in columns.items():
                self._read_cell(row, column, _cell_at(cells, index), notations[index])
            if row:
                rows.append(row)
        return self._without_totals(rows, layout)

    def _without_totals(self, rows: list[Row], layout: Layout) -> list[Row]:
        labels = [column.field for column in layout.columns[:2] if column.kind == "id"]
        totals = {row.number: row for row in total_rows(rows, labels, anywhere=False)}
        if not totals:
            return rows
        self._notify(totals_notice(list(totals.values())))
        places = {row.place(field) for row in totals.values() for field in row}
        self.faults[:] = [fault for fault in self.faults if fault.place not in places]
        return [row for row in rows if row.number not in totals]

    def _setting_cells(
        self, name: str, grid: Grid, layout: Layout
    ) -> tuple[Origin, dict[Column, Any]]:
        """Where each known setting is, and the cell that holds its value."""
        header, columns = self._header(name, grid, Layout(layout.name, SETTING_COLUMNS, required=2))
        indexes = {column.field: index for index, column in columns.items()}
        origin = Origin(name, {})
        values: dict[Column, Any] = {}
        for number, cells in _body(grid, header):
            label = _cell_at(cells, indexes["setting"])
            value = _cell_at(cells, indexes["value"])
            column = match_column(str(label), layout.columns)
            if column in values:
                place = f"sheet {quoted(name)}, row {number}"
                self.faults.append(Fault(place, f"{column.header} is given twice"))
            elif column:
                values[column] = value
                origin.positions[column.field] = Position(number, indexes["value"], column.header)
            elif value != "":
                hint = suggestion(str(label), [each.header for each in layout.columns])
                self._notify(f"The setting {quoted(label)} was not read.{hint}")
        return origin, values

    def _notation(self, cells: list[Any], grid: Grid) -> Notation:
        decimal_mark = self._notation_settings.get(DECIMAL_MARK)
        date_order = self._notation_settings.get(DATE_ORDER)
        return Notation(cells, decimal_mark, date_order, grid.epoch)

    def _header(self, name: str, grid: Grid, layout: Layout) -> tuple[int, dict[int, Column]]:
        """The index of the header's row, and the known columns by their indexes."""
        header = header_of_sheet(grid, layout.columns)
        if header is None:
            needs_header = _is_csv(name) or layout.name in NEVER_EMPTY
            if needs_header:
                raise self._fatal(
                    f"sheet {quoted(name)}", "is empty; it needs at least a header row"
                )
            return len(grid.rows), {}
        columns = self._columns(name, header, grid, layout)
        required = layout.columns[: layout.required]
        if missing := [column.header for column in required if column not in columns.values()]:
            place = f"sheet {quoted(name)}, row {header + 1}"
            raise self._fatal(place, f"the header lacks {', '.join(missing)}")
        return header, columns

    def _columns(self, name: str, header: int, grid: Grid, layout: Layout) -> dict[int, Column]:
        columns: dict[int, Column] = {}
        fields_seen = set()
        titles = list(map(str, grid.rows[header]))
        known = (*layout.columns, *_resource_and_hours(titles, layout))
        for index, column in enumerate(match_header(titles, known)):
            text = titles[index]
            if not column and layout.has_needs:
                column = need_column(text)
            if column and fold(column.field) in fields_seen:
                place = f"sheet {quoted(name)}, row {header + 1}, column {column_letters(index)}"
                cause = f"the column {quoted(column.header)} is there twice"
                self.faults.append(Fault(place, cause))
            elif column:
                columns[index] = column
                fields_seen.add(fold(column.field))
            elif text.strip():
                hint = suggestion(text, [each.header for each in layout.columns])
                self._notify(
                    f"The column {quoted(text.strip())} of sheet {quoted(name)} was not read.{hint}"
                )
        return columns

    def _fatal(self, place: str, cause: str) -> InputError:
        """The error for a fault that stops the reading, with all that were found before it."""
        return InputError([*self.faults, Fault(place, cause)])

    def _read_cell(self, row: Row, column: Column, cell: Any, notation: Notation) -> None:
        if isinstance(cell, str):
            cell = cell.strip()
            if not cell:
                return
        try:
            value = cell_value(column, cell, notation, self.week)
        except ValueError as error:
            value = REPORTED
            self.add_fault(row, column.field, str(error))
        # "No" is what a blank means, and a row with only an empty check box is still blank.
        if value is not False:
            row[column.field] = value
        if isinstance(cell, str) and cell.startswith('"'):
            row.is_quoted = True
        if column.kind in TEXT_KINDS and isinstance(cell, float):
            row.numeric += (column.field,)


def swap_notice(sheet: str, header: str) -> str:
    """The warning of a column in which only the dates that could be swapped are date cells."""
    return (
        f"The column {quoted(header)} of sheet {quoted(sheet)} has dates as text, beside "
        "date cells whose days are all 12 or less. Excel may have swapped their day and month."
    )


def overruns(cells: Sequence[Any], header: Sequence[Any]) -> bool:
    """Whether a row of a CSV file has values past the header's end."""
    return any(str(cell).strip() for cell in cells[len(header) :])


def _resource_and_hours(titles: list[str], layout: Layout) -> tuple[Column, ...]:
    """Alone, or beside columns of hours by resource, each of the two is a planner's own column."""
    has_both = set(RESOURCE_AND_HOURS) <= {
        match_column(text, RESOURCE_AND_HOURS) for text in titles
    }
    has_others = any(column and column.unit == "hours" for column in map(need_column, titles))
    return RESOURCE_AND_HOURS if layout.has_needs and has_both and not has_others else ()


def _match_sheets(sheets: Sheets, layouts: Sequence[Layout]) -> dict[str, str]:
    """The file's own name for each sheet that it has, by the layout's name."""
    matched = {}
    for layout in layouts:
        names = sheet_names(sheets, layout.name)
        if len(names) > 1:
            raise refusal(
                f"sheet {quoted(names[1])}",
                f"is a second sheet of {layout.name}, in addition to {quoted(names[0])}",
            )
        if names:
            matched[layout.name] = names[0]
    return matched


def _is_csv(sheet_name: str) -> bool:
    return sheet_name.lower().endswith(".csv")


def _body(grid: Grid, header: int) -> Body:
    numbered = enumerate(grid.rows[header + 1 :], start=header + 2)
    return [(number, cells) for number, cells in numbered if cells]


def _cell_at(cells: Sequence[Any], index: int) -> Any:
    return cells[index] if index < len(cells) else ""


def _column_cells(body: Body, index: int) -> list[Any]:
    return [_cell_at(cells, index) for _, cells in body]
