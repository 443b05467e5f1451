"""Reading .xlsx.

Calamine gives the values. A pass of our own finds what it drops: errors and unsaved formulas,
which it returns as empty cells, and the zeros that a number format adds.
"""

import io
import posixpath
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from arcload.formats.sheets.archive import DAMAGED, elements, local_name, refusing_damage, scan
from arcload.formats.sheets.grid import (
    EPOCH_1900,
    EPOCH_1904,
    PADDING_FORMAT,
    UNSAVED_FORMULA,
    Flaw,
    Grid,
    Sheets,
    check_extent,
    error_cell,
    padded,
)
from arcload.model.faults import refusal

FORMULA_OR_ERROR = (b"<f", b":f", b'"e"', b"'e'", b"\0")
"""A sheet with none of these has no value to look at twice. The last shows UTF-16."""
AFTER_CELLS = ("conditionalFormatting", "dataValidations", "sparklineGroups")
"""These follow a sheet's rows, and have formulas that belong to no cell."""
Corrections = dict[tuple[int, int], Flaw | str]
"""By row and column: why a cell cannot be read, or the number format that pads it."""


def xlsx_sheets(data: bytes, archive: ZipFile) -> Sheets:
    """The sheets of an .xlsx file, given both as bytes and as an open zip."""
    with refusing_damage():
        book = elements(archive, "xl/workbook.xml")
        links = elements(archive, "xl/_rels/workbook.xml.rels")
        targets = {link["Id"]: link["Target"] for tag, link in links if tag == "Relationship"}
        paths = {sheet["name"]: targets[sheet["id"]] for tag, sheet in book if tag == "sheet"}
        padding_formats = _padding_formats(archive)
    for member in archive.namelist():
        if member.lower().endswith("sharedstrings.xml"):
            scan(archive, member)  # Refuses entities before calamine sees them.
    properties = [attributes for tag, attributes in book if tag == "workbookPr"]
    counts_from_1904 = any(each.get("date1904") in ("1", "true") for each in properties)
    with _refusing_calamine_errors():
        calamine = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(name: str, path: str) -> Grid:
        handler = SheetHandler(name, padding_formats)
        member = posixpath.normpath(posixpath.join("/xl", path))[1:]
        with refusing_damage():
            may_have_flaws = any(map(archive.read(member).__contains__, FORMULA_OR_ERROR))
        scan(
            archive, member, handler.start, *((handler.end, handler.text) if may_have_flaws else ())
        )
        with _refusing_calamine_errors():
            rows = calamine.get_sheet_by_name(name).to_python(skip_empty_area=False)
        _correct(rows, handler.corrections)
        return Grid(rows, EPOCH_1904 if counts_from_1904 else EPOCH_1900)

    return {name: partial(read, name, path) for name, path in paths.items()}


def _correct(rows: list[list[Any]], corrections: Corrections) -> None:
    for (row, column), correction in corrections.items():
        while len(rows) <= row:
            rows.append([])
        cells = rows[row]
        cells += [""] * (column + 1 - len(cells))
        if isinstance(correction, Flaw):
            cells[column] = correction
        elif isinstance(cells[column], float):
            cells[column] = padded(cells[column], correction)


@contextmanager
def _refusing_calamine_errors() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in its Rust is not an Exception.
        raise refusal("", DAMAGED) from None


def _padding_formats(archive: ZipFile) -> dict[str, str]:
    """The number formats that pad with zeros, by the number of their cell style."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    formats_by_id = {"2": "0.00"}  # Built in, so the file does not list it.
    formats_by_style = []
    in_cell_styles = False
    for tag, attributes in elements(archive, "xl/styles.xml"):
        if tag in ("cellXfs", "cellStyleXfs"):
            in_cell_styles = tag == "cellXfs"
        elif tag == "numFmt":
            formats_by_id.setdefault(attributes["numFmtId"], attributes["formatCode"])
        elif tag == "xf" and in_cell_styles:
            formats_by_style.append(formats_by_id.get(attributes.get("numFmtId", ""), ""))
    return {
        str(style): number_format
        for style, number_format in enumerate(formats_by_style)
        if PADDING_FORMAT.fullmatch(number_format)
    }


@cache
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


class SheetHandler:
    """Builds `corrections` from the XML events of a sheet, and refuses one that is too large."""

    def __init__(self, name: str, padding_formats: dict[str, str]) -> None:
        self.corrections: Corrections = {}
        self._name = name
        self._padding_formats = padding_formats
        self._row = -1
        self._column = -1
        self._last_row = -1
        self._last_column = -1
        self._tag = ""
        self._cell: dict[str, str] = {}
        self._value = ""
        self._has_formula = False
        self._has_value = False
        self._is_past_cells = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle an opening tag."""
        self._tag = local_name(tag)
        self._is_past_cells |= self._tag in AFTER_CELLS
        if self._is_past_cells:
            return
        if self._tag == "c":
            self._start_cell(attributes)
        elif self._tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
        elif self._tag == "f":
            self._has_formula = True
            self._check_position()
        elif self._tag in ("v", "is"):
            self._has_value = True
            self._check_position()
            if padding := self._padding_formats.get(self._cell.get("s", "")):
                self.corrections[self._row, self._column] = padding

    def text(self, text: str) -> None:
        """Handle the text between tags."""
        if self._tag == "v":
            self._value += text.strip()

    def end(self, tag: str) -> None:
        """Handle a closing tag."""
        has_content = self._has_value or self._has_formula
        if has_content and local_name(tag) == "c" and (flaw := self._flaw()):
            self.corrections[self._row, self._column] = flaw

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._cell = attributes
        self._value = ""
        self._has_formula = False
        self._has_value = False
        if reference := attributes.get("r"):
            letters = reference.rstrip("0123456789")
            self._row = int(reference[len(letters) :]) - 1
            self._column = _column_number(letters[:4])
        else:
            self._column += 1

    def _check_position(self) -> None:
        if self._row < 0 or self._column < 0:
            raise refusal("", DAMAGED)
        extends_sheet = self._row > self._last_row or self._column > self._last_column
        if extends_sheet:
            self._last_row = max(self._last_row, self._row)
            self._last_column = max(self._last_column, self._column)
            check_extent(self._name, self._last_row + 1, self._last_column + 1)

    def _flaw(self) -> Flaw | None:
        kind = self._cell.get("t")
        if kind == "e":
            return error_cell(self._value)
        if self._has_formula:
            shows_error = self._value.startswith("#") and self._value.endswith(("!", "?", "A"))
            if shows_error:
                return error_cell(self._value)
            gives_text = self._has_value and kind in ("str", "inlineStr")
            if not self._value and not gives_text:
                return UNSAVED_FORMULA
        return None
