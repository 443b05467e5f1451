"""How a sheet writes its numbers and dates, as its cells or its figures show, or else by asking."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from typing import Any

from arcload.formats.cells.notation import Notation, UnclearError
from arcload.formats.cells.units import Week
from arcload.formats.imports.tasklist.columns.contents import LENIENT
from arcload.formats.imports.tasklist.columns.sheet import Sheet, TableColumn
from arcload.formats.imports.tasklist.dates import SPAN, unmarked, with_some_year
from arcload.formats.workbook.columns import DATE_ORDER, DECIMAL_MARK
from arcload.formats.workbook.sheet_reader import swap_notice
from arcload.model.faults import quoted
from arcload.model.settings import Notify
from arcload.presentation.text.table import Column

DATED = ("start", "finish", "days")

Settle = Callable[[Column, str, str, str], str]
"""Puts a value for a setting into the settings, and asks whether it is right."""


def notation_of(sheet: Sheet, settings: dict[str, Any], settle: Settle, notify: Notify) -> Notation:
    """One table writes all its dates in one way, and all its numbers."""
    dated = [
        each for each in sheet.columns if each.kind == "date" or each.meaning == "start and finish"
    ]
    figures = [each for each in sheet.columns if each.kind not in ("", "text", "date")]
    cells = {each: set(_dates(sheet, each)) for each in dated}
    cells |= {each: set(sheet.cells_of(each)) for each in figures}
    for column in (
        each for each in dated if Notation(cells[each], None, None, None).may_be_swapped
    ):
        notify(swap_notice(sheet.name, column.label))
    samples = set().union(*cells.values())

    def notation() -> Notation:
        mark, order = map(settings.get, (DECIMAL_MARK.field, DATE_ORDER.field))
        return Notation(samples, mark, order, sheet.grid.epoch)

    own = notation()
    unclear_date = _first_unclear(sheet, {each: cells[each] for each in dated}, own.day)
    if unclear_date:
        misfits = {order: _misfits(sheet, order) for order in DATE_ORDER.choices}
        best = min(misfits, key=misfits.__getitem__)
        if min(misfits.values())[0] == 0 < max(misfits.values())[0]:
            settings[DATE_ORDER.field] = best
        settle(DATE_ORDER, *unclear_date[:2], best)
    numbers = {each: cells[each] for each in figures}
    unclear_number = _first_unclear(sheet, numbers, lambda cell: own.number(cell, "¤%"))
    if unclear_number:
        is_thousands = "." in unclear_number[2] and unclear_number[2].endswith("0")
        settle(DECIMAL_MARK, *unclear_number[:2], "comma" if is_thousands else "point")
    return notation() if unclear_date or unclear_number else own


def _dates(sheet: Sheet, column: TableColumn) -> Iterator[Any]:
    for cell in set(sheet.cells_of(column)):
        span = isinstance(cell, str) and column.kind == "text" and SPAN.fullmatch(cell.strip())
        yield from (
            with_some_year(unmarked(each)[0]) for each in (span.groups() if span else [cell])
        )


def _first_unclear(
    sheet: Sheet, cells: dict[TableColumn, set[Any]], read: Callable[[Any], object]
) -> tuple[str, str, str] | None:
    """The place of a cell that could be read in two ways, the cause, and the cell."""
    for column, own in cells.items():
        for cell in sorted(each.strip() for each in own if isinstance(each, str)):
            try:
                read(cell)
            except UnclearError as error:
                place = f"sheet {quoted(sheet.name)}, column {column.letters} ({column.label})"
                return place, str(error), cell
            except ValueError:
                continue
    return None


def _misfits(sheet: Sheet, order: str) -> tuple[int, int]:
    """Under a date order: the rows whose own figures then disagree, and the days that all span."""
    notation = Notation((), None, order, None)
    starts, finishes, lengths = map(sheet.column, DATED)
    if not (starts and finishes):
        return 0, 0
    wrong = span = 0
    for number, pair in enumerate(zip(starts.contents.cells, finishes.contents.cells, strict=True)):
        with suppress(ValueError):
            first, last = (date.fromisoformat(notation.day(with_some_year(each))) for each in pair)
            own, stated = (last - first).days + 1, lengths and _days(lengths, number)
            wrong += own < 1 or bool(stated and not stated - 1 <= own <= 1.4 * stated + 4)
            span += abs(own)
    return wrong, span


def _days(column: TableColumn, row: int) -> float:
    return Week().duration(column.contents.cells[row] or "0", LENIENT, column.unit or "days").days
