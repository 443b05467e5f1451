"""What every kind of spreadsheet is read into."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, NamedTuple, Self

from arcload.model import limits
from arcload.model.faults import quoted, refusal

EPOCH_1900 = date(1899, 12, 30)
EPOCH_1904 = date(1904, 1, 1)
PADDING_FORMAT = re.compile(r"0+(\.0+)?")


class Flaw(NamedTuple):
    """A cell that has no value to read."""

    cause: str


UNSAVED_FORMULA = Flaw(
    "holds a formula with no saved value; open the file in a spreadsheet program, and save it again"
)


def error_cell(text: str) -> Flaw:
    """A cell that shows an error such as #REF!."""
    return Flaw(f"holds the error {text[:20] or 'value'}; correct its formula")


class PaddedNumber(float):
    """A number whose format pads it with zeros, so that as an id it reads 007 or 1.10."""

    text: str

    @classmethod
    def of(cls, value: float, text: str) -> Self:
        """The number, with the text that its cell shows."""
        number = cls(value)
        number.text = text
        return number


def padded(value: float, number_format: str) -> float:
    """The value, as a `PaddedNumber` if its format pads it and does not round it."""
    if not PADDING_FORMAT.fullmatch(number_format):
        return value
    width = len(number_format)
    decimals = len(number_format.partition(".")[2])
    text = f"{value:0{width}.{decimals}f}"
    return PaddedNumber.of(value, text) if float(text) == value else value


class Grid(NamedTuple):
    """The cells of one sheet."""

    rows: Sequence[Sequence[Any]]
    """An empty cell is an empty string. Rows may differ in length."""
    epoch: date | None = None
    """The day that a date's serial number 0 stands for, if the file says."""


Sheets = dict[str, Callable[[], Grid]]
"""A file's sheets by name. Each is read only if it is wanted."""


def check_extent(sheet: str, rows: int, columns: int) -> None:
    """Refuse a sheet so large that reading it would fill the memory."""
    is_too_large = rows > limits.SHEET_ROWS or rows * columns > limits.SHEET_CELLS
    if is_too_large:
        limit = f"{limits.SHEET_ROWS:,} rows and {limits.SHEET_CELLS:,} cells"
        raise refusal(
            f"sheet {quoted(sheet)}",
            f"reaches to row {rows:,} and column {columns:,}; the limit is {limit}",
        )


def fold(name: str) -> str:
    """A header or a sheet's name without what people vary: case, spaces and punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


def column_letters(number: int) -> str:
    """A column's name in a spreadsheet: A for 0, and AA for 26."""
    carry, letter = divmod(number, 26)
    prefix = column_letters(carry - 1) if carry else ""
    return prefix + chr(ord("A") + letter)
