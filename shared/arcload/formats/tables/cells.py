"""One cell as the value that its column holds."""

from typing import Any

from arcload.formats.sheets.grid import Flaw, error_cell, fold
from arcload.formats.tables.columns import YES_OR_NO
from arcload.formats.tables.notation import Notation
from arcload.formats.tables.text import FORMULA_ERROR, read_text
from arcload.model import limits
from arcload.model.faults import quoted
from arcload.model.labels import in_planners_words
from arcload.reports.table import Column

# A spreadsheet saves its booleans to CSV in its own language.
YES = {"yes", "y", "true", "1", "x", "✓", "✔", "ja", "j", "wahr", "waar", "oui", "vrai"}
YES |= {"sí", "si", "sì", "verdadero", "vero"}
NO = {"no", "n", "false", "0", "-", "nein", "falsch", "nee", "onwaar", "non", "faux", "falso"}


def cell_value(column: Column, cell: Any, notation: Notation) -> Any:
    """A cell as the JSON form has it. Raises ValueError with the cause if it cannot be read."""
    if isinstance(cell, str) and FORMULA_ERROR.fullmatch(cell):
        cell = error_cell(cell)
    if isinstance(cell, Flaw):
        raise ValueError(cell.cause)
    if column.kind == "date":
        return notation.day(cell)
    if column.kind == "number":
        return notation.number(cell)
    if column.kind == "percent":
        return _percentage(cell, notation)
    if column.choices == YES_OR_NO:
        return _is_yes(cell)
    if column.kind == "choice":
        return _choice(column, cell)
    # Predecessors have quotes of their own, which are read later.
    lists_predecessors = column.field == "after" and isinstance(cell, str)
    return cell if lists_predecessors else read_text(cell)


def _choice(column: Column, cell: Any) -> str:
    for choice in column.choices:
        if fold(choice) == fold(in_planners_words(str(cell))):
            return choice
    raise ValueError(f"should be {' or '.join(column.choices)}, not {quoted(cell)}")


def _is_yes(cell: Any) -> bool:
    word = read_text(cell).casefold() if isinstance(cell, str | int | float) else None
    if word not in YES and word not in NO:
        raise ValueError(f"should be yes or no, not {quoted(word or str(cell))}")
    return word in YES


def _percentage(cell: Any, notation: Notation) -> float:
    """No share or rate comes near 30, so that is a slip for 30%. It is named, and not guessed."""
    value = notation.number(cell)
    lacks_percent_sign = limits.YEARLY_RATE < value <= 100 and "%" not in str(cell)
    if lacks_percent_sign:
        raise ValueError(f"{value:g} would be {value:.0%}; write {value:g}% or {value / 100:g}")
    return value
