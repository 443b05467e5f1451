"""Reading .xls, with xlrd: unlike calamine, it tells an error cell from an empty one."""

import io
from functools import partial
from typing import Any

import xlrd

from arcload.formats.sheets.archive import DAMAGED, PROTECTED
from arcload.formats.sheets.grid import EPOCH_1900, EPOCH_1904, Grid, Sheets, error_cell, padded
from arcload.model.faults import refusal

DATE_SERIAL_LIMIT = 2_000_000


def xls_sheets(data: bytes) -> Sheets:
    """The sheets of an .xls file. A protected .xlsx shares its container, and is refused."""
    is_protected_xlsx = "EncryptedPackage".encode("utf-16-le") in data
    if is_protected_xlsx:
        raise refusal("", PROTECTED)
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:  # A damaged file can fail anywhere in it.
        raise refusal("", PROTECTED if "encrypted" in str(error) else DAMAGED) from None
    return {sheet.name: partial(_grid, book, sheet) for sheet in book.sheets()}


def _grid(book: Any, sheet: Any) -> Grid:
    patterns = [
        getattr(book.format_map.get(style.format_key), "format_str", "") for style in book.xf_list
    ]

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, ""))
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < DATE_SERIAL_LIMIT:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index < len(patterns):
            return padded(float(cell.value), patterns[cell.xf_index] or "")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    rows = [list(map(value, row)) for row in sheet.get_rows()]
    return Grid(rows, EPOCH_1904 if book.datemode else EPOCH_1900)
