"""Tables as a formatted .xlsx workbook."""

import io
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache
from typing import Any

import xlsxwriter

from arcload.model.faults import quoted, refusal
from arcload.presentation.text.table import Column, Table

HEADER_STYLE = {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": "#1F3A5F",
    "text_wrap": True,
    "valign": "vcenter",
}
MARKED = {"bg_color": "#FFE699"}
LEFT_ALIGNED = {"align": "left", "indent": 1}
RIGHT_ALIGNED = {"align": "right", "indent": 2}
NUMERIC_KINDS = ("number", "percent", "money", "figure", "chance")
NUMBER_FORMATS = {
    "id": "@",
    "text": "@",
    "date": "yyyy-mm-dd",
    "percent": "0.0############%",
    "chance": "0%",
    "money": "#,##0",
    "figure": "#,##0.0",
}
LAST_ROW = 1_048_575
LONGEST_TEXT = 32_767
ROWS_MEASURED = 300
"""How many rows decide the width of a column."""
ROW_HEIGHT = 20
COLUMN_WIDTH = 64
PAGE_WIDTH = 920
PAGE_HEIGHT = 610
"""In pixels, as are the two above: what both A4 and Letter hold within their margins, sideways."""
FONT_ALLOWANCE = 1.35
"""Columns are measured in characters, and so are wider where another font stands in for Calibri."""


def as_workbook(tables: Sequence[Table]) -> bytes:
    """An .xlsx file for people to edit, with a sheet for each table."""
    workbook = Workbook()
    for table in tables:
        sheet = workbook.add(table)
        _add_drop_downs(sheet, table)
    return workbook.close()


class FullPrecision(float):
    """A number that is written whole: XlsxWriter writes 16 digits, and some numbers need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


class Workbook:
    """An .xlsx file that is built in memory. `book` is XlsxWriter's own object."""

    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self.book: Any = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._style: Callable[..., Any] = cache(
            lambda **properties: self.book.add_format(properties)
        )

    def add(self, table: Table) -> Any:
        """Write a table on a sheet of its own, and return XlsxWriter's worksheet."""
        if len(table.rows) > LAST_ROW:
            raise refusal(
                f"sheet {quoted(table.name)}",
                "has more rows than a workbook can hold; write CSV instead",
            )
        sheet = self.book.add_worksheet(table.name)
        self._write_header(sheet, table)
        self._write_rows(sheet, table)
        self._write_marks(sheet, table)
        _set_up_view(sheet, table)
        return sheet

    def close(self) -> bytes:
        """Finish the file, and return it."""
        self.book.close()
        return self._buffer.getvalue()

    def _write_header(self, sheet: Any, table: Table) -> None:
        for position, column in enumerate(table.columns):
            column_style = self._cell_style(table, column, None)
            sheet.set_column(position, position, _width(table, position), column_style)
            alignment = RIGHT_ALIGNED if column.kind in NUMERIC_KINDS else LEFT_ALIGNED
            sheet.write_string(0, position, column.header, self._style(**HEADER_STYLE, **alignment))
            if column.note:
                sheet.write_comment(0, position, column.note, {"x_scale": 2, "y_scale": 1.3})

    def _write_rows(self, sheet: Any, table: Table) -> None:
        for row, cells in enumerate(table.rows):
            for position, value in enumerate(cells):
                # A blank takes its column's style, but a setting has a style of its own.
                if value is not None or table.settings:
                    style = self._cell_style(table, table.column_at(row, position), value)
                    _write_cell(sheet, row + 1, position, value, style)

    def _write_marks(self, sheet: Any, table: Table) -> None:
        """The first cell of each kind also says what it needs."""
        explained = set()
        for (row, position), note in table.marks.items():
            value = table.rows[row][position]
            style = self._cell_style(table, table.column_at(row, position), value, **MARKED)
            _write_cell(sheet, row + 1, position, value, style)
            if note not in explained:
                explained.add(note)
                sheet.write_comment(row + 1, position, note, {"x_scale": 2})
        if table.marks:
            sheet.set_tab_color(MARKED["bg_color"])

    def _cell_style(self, table: Table, column: Column, value: Any, **more: str) -> Any:
        is_right_aligned = column.kind in NUMERIC_KINDS and not table.settings
        alignment = RIGHT_ALIGNED if is_right_aligned else LEFT_ALIGNED
        return self._style(num_format=_number_format(column, value), **alignment, **more)


def _number_format(column: Column, value: Any) -> str:
    is_fraction = isinstance(value, float) and not value.is_integer()
    if column.kind == "number" and is_fraction:
        decimals = len(repr(value).partition(".")[2])
        if decimals == 3:  # Saved as CSV, 1.125 could be read as thousands.
            return "0.0000"
        if decimals > 4:  # Saved as CSV, a cell keeps only the digits that it shows.
            return "0.0##############"
    return NUMBER_FORMATS.get(column.kind, "General")


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    if value is None:
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, date) and value.year > 1904:  # Both date systems can hold it.
        sheet.write_datetime(row, column, value, style)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, FullPrecision(value), style)
    else:
        _write_text(sheet, row, column, str(value), style)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > LONGEST_TEXT:
        place = f"sheet {quoted(sheet.name)}, row {row + 1}"
        raise refusal(place, "is too long for a cell; write CSV instead")
    if text.startswith("<r>"):  # XlsxWriter would take it for markup of its own.
        sheet.write_rich_string(row, column, text[0], style, text[1:], style)
    else:
        sheet.write_string(row, column, text, style)


def _width(table: Table, position: int) -> float:
    column = table.columns[position]
    # A header wraps onto two lines, between its words.
    header_width = max(*map(len, column.header.split()), len(column.header) / 2 + 2) + 3
    cells = [row[position] for row in table.rows[:ROWS_MEASURED]]
    text_widths = [len(cell) for cell in cells if isinstance(cell, str)]
    narrowest = 11 if column.kind in ("date", "money") else 7
    widest = 110 if table.settings else 48
    return min(max(header_width, narrowest, *text_widths) + 3, widest)


def _set_up_view(sheet: Any, table: Table) -> None:
    """Keep the header and the ids in sight, on the screen and in print."""
    sheet.set_row(0, 32)
    id_columns = sum(column.header in ("Order", "Task") for column in table.columns[:2])
    sheet.freeze_panes(1, id_columns)
    if not table.settings:
        sheet.autofilter(0, 0, max(len(table.rows), 1), len(table.columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _print_scale(table: Table, beside: int) -> float:
    widths = (7 * _width(table, position) + 5 for position in range(len(table.columns)))
    return min(max(PAGE_WIDTH / (sum(widths) + beside) / FONT_ALLOWANCE, 0.1), 1)


def rows_per_page(table: Table, beside: int) -> int:
    """The rows under the header on a printed page, if so many pixels stand beside the table."""
    return int(PAGE_HEIGHT / _print_scale(table, beside) / ROW_HEIGHT) - 3


def paginate(sheet: Any, table: Table, beside: int, first_rows: Iterable[int]) -> None:
    """Begin a page at each of these rows. Excel heeds that only if the scale is fixed."""
    sheet.set_print_scale(int(100 * _print_scale(table, beside)))
    sheet.set_h_pagebreaks(list(first_rows))


def _add_drop_downs(sheet: Any, table: Table) -> None:
    for position, column in enumerate(table.columns):
        if rule := _drop_down(column):
            sheet.data_validation(1, position, LAST_ROW, position, rule)
    for row, setting in enumerate(table.settings, 1):
        if rule := _drop_down(setting):
            sheet.data_validation(row, 1, row, 1, rule)


def _drop_down(column: Column) -> dict[str, Any] | None:
    rule = {"validate": "list", "error_type": "warning"}
    if column.choices:
        return {**rule, "source": list(column.choices)}
    if column.source:
        return {**rule, "source": f"='{column.source}'!$A$2:$A$5001"}
    return None
