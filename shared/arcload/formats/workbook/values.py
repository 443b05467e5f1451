"""One cell as the value that its column holds."""

import re
from typing import Any

from arcload.formats.cells.notation import Notation
from arcload.formats.cells.text import read_text
from arcload.formats.cells.units import Duration, Week, has_unit, round_up
from arcload.formats.cells.words import NO, YES, check_cell, read_workdays
from arcload.formats.sheets.grid import fold
from arcload.formats.workbook.columns import ID_LISTS, WEEKDAY_LISTS, YES_OR_NO
from arcload.model import limits
from arcload.model.faults import quoted
from arcload.presentation.text.table import Column

EACH = "(by|per|each|every|a|1)?"
SPELLINGS = {
    "day": rf"{EACH}days?|daily",
    "week": rf"{EACH}weeks?|weekly",
    "month": rf"{EACH}months?|monthly",
    "period": rf"{EACH}periods?",
    "point": r"\.|dot|period|fullstop|decimalpoint",
    "comma": r",|decimalcomma",
    "day first": r"d+m+y*|daymonth(year)?",
    "month first": r"m+d+y*|monthday(year)?",
    "as the task": "asthearc",
}
"""Other ways to write a choice, folded."""
PIECES = re.compile(r"(?<=\d) ?(pcs?|pieces?|ea|each|stk)\.?$", re.IGNORECASE)


def cell_value(column: Column, cell: Any, notation: Notation, week: Week) -> Any:
    """A cell as the JSON form has it. Raises ValueError with the cause if it cannot be read."""
    check_cell(cell)
    if column.kind == "date":
        return notation.day(cell)
    if column.kind == "number":
        return _amount(column, cell, notation, week)
    if column.kind == "percent":
        return _percentage(cell, notation)
    if column.choices == YES_OR_NO:
        return is_yes(cell)
    if column.kind == "choice":
        return _choice(column, cell)
    if column.field in WEEKDAY_LISTS:
        return read_workdays(read_text(cell)) or [read_text(cell)]
    lists_ids = column.field in ID_LISTS and isinstance(cell, str)
    return cell if lists_ids else read_text(cell)


def _amount(column: Column, cell: Any, notation: Notation, week: Week) -> float | Duration:
    if column.unit == "hours":
        return week.hours(cell, notation)
    if column.unit == "wage":
        return week.rate(cell, notation)
    if column.unit in ("length", "days", "calendar days") and has_unit(cell):
        duration = week.duration(cell, notation)
        if column.unit == "length":  # Only its row knows whether it is a wait.
            return duration
        if column.unit == "calendar days":
            return float(round_up(duration.calendar_days))
        if duration.is_elapsed:
            raise ValueError(f"should be working time, not {quoted(cell)}")
        return float(round_up(duration.days))
    if column.unit == "quantity" and isinstance(cell, str):
        cell = PIECES.sub("", cell)
    return notation.number(cell, {"money": "¤", "ratio": "%"}.get(column.unit, ""))


def _choice(column: Column, cell: Any) -> str:
    text = fold(str(cell)) or str(cell)
    for choice in column.choices:
        if fold(choice) == text or re.fullmatch(SPELLINGS.get(choice, "$."), text):
            return choice
    raise ValueError(f"should be {' or '.join(column.choices)}, not {quoted(cell)}")


def is_yes(cell: Any) -> bool:
    """A cell that says yes or no. Raises ValueError if it says neither."""
    word = read_text(cell).casefold() if isinstance(cell, str | int | float) else None
    if word not in YES and word not in NO:
        raise ValueError(f"should be yes or no, not {quoted(word or str(cell))}")
    return word in YES


def _percentage(cell: Any, notation: Notation) -> float:
    """No share or rate comes near 30, so that is a slip for 30%. It is named, and not guessed."""
    value = notation.number(cell, "%")
    lacks_percent_sign = limits.YEARLY_RATE < value <= 100 and "%" not in str(cell)
    if lacks_percent_sign:
        raise ValueError(f"{value:g} would be {value:.0%}; write {value:g}% or {value / 100:g}")
    return value
