"""What stands above a table, each beside its label: the status date, a due date and a price."""

from contextlib import suppress
from itertools import pairwise

from arcload.formats.cells.notation import PLAIN
from arcload.formats.cells.rows import Origin, Row
from arcload.formats.imports.tasklist.columns.headers import header_of
from arcload.formats.imports.tasklist.columns.sheet import Sheet, meaning_of


def stated_above(sheet: Sheet) -> Row:
    """A row with the fields `today`, `due` and `price`, as far as they are there and are clear."""
    row = Row.at(Origin(sheet.name, {}), 0)
    for label, value in (pair for texts in sheet.texts_above for pair in pairwise(texts)):
        field = "today" if "today" in header_of(label).terms else meaning_of(label)
        with suppress(ValueError):
            if field in ("today", "due"):
                row[field] = PLAIN.day(value)
            elif field == "price":
                row[field] = abs(PLAIN.number(value, "¤"))
    return row
