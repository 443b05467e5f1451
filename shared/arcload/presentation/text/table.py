"""A table of typed columns, which sheets and pages are made from, and its CSV form."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Literal

Kind = Literal["id", "text", "number", "percent", "date", "choice", "money", "figure", "chance"]
"""How a column is read and shown. A workbook shows a "figure" with one decimal, and a
"chance" in whole percent."""

Unit = Literal["", "length", "days", "calendar days", "hours", "money", "wage", "ratio", "quantity"]
"""A "length" is an arc's days, which may be of either kind."""

FORMULA_START = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")  # noqa: RUF001


@dataclass(frozen=True)
class Column:
    """A column of a table. Only the tables of an input file need more than a header and a kind."""

    header: str
    kind: Kind = "number"
    field: str = ""
    """The field of the JSON form that it holds."""
    note: str = ""
    choices: tuple[str, ...] = ()
    source: str = ""
    """The sheet whose first column lists the values that this one may take."""
    unit: Unit = ""
    """What a number counts, which decides what may be typed beside it."""


@dataclass(frozen=True)
class Table:
    """A named table, with one cell in each row for each column. None is a blank cell."""

    name: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    settings: Sequence[Column] = ()
    """Where each row is a setting and its value, what each of those values is."""
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """By row and column: the cells that still have to be filled in, each with what it needs."""

    def column_at(self, row: int, column: int) -> Column:
        """What a cell holds. For a setting's value, that depends on its row."""
        is_setting_value = bool(self.settings) and column == 1
        return self.settings[row] if is_setting_value else self.columns[column]

    def without_money(self) -> "Table":
        """The table without its columns of money."""
        kept = [place for place, column in enumerate(self.columns) if column.kind != "money"]
        rows = [[row[place] for place in kept] for row in self.rows]
        return replace(self, columns=[self.columns[place] for place in kept], rows=rows)


def as_csv(table: Table) -> bytes:
    """The table as CSV, with the byte-order mark that Excel needs to take it for UTF-8."""
    text = io.StringIO()
    headers = [column.header for column in table.columns]
    csv.writer(text).writerows(map(_csv_cell, row) for row in [headers, *table.rows])
    return text.getvalue().encode("utf-8-sig")


def written_number(value: float) -> str:
    """A number that reads back as itself. 1.125 gets a further 0, or it could be thousands."""
    text = format(Decimal(repr(value)), "f").removesuffix(".0")
    return f"{text}0" if len(text.partition(".")[2]) == 3 else text


def _csv_cell(value: Any) -> str:
    if isinstance(value, float):
        return written_number(value)
    if isinstance(value, str) and FORMULA_START.match(value):
        return f"'{value}"
    return "" if value is None else str(value)
