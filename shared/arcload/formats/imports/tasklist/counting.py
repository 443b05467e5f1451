"""What a table holds, counted from its own rows and cells for the reconciliation."""

from collections import Counter
from collections.abc import Iterable

from arcload.formats.cells.rows import Row
from arcload.formats.imports.draft import Tally
from arcload.formats.imports.tasklist.columns.contents import amount_in, text_of
from arcload.formats.imports.tasklist.columns.sheet import Sheet
from arcload.formats.imports.tasklist.orders import Members
from arcload.formats.imports.tasklist.outline import Outline
from arcload.formats.imports.tasklist.progress import has_begun, is_finished
from arcload.formats.imports.tasklist.records import Records, is_blank
from arcload.model.faults import quoted


def add_rows(tally: Tally, outline: Outline, records: Records) -> None:
    """Count the rows under a sheet's header, and those that never came into its outline."""
    sheet = outline.sheet
    header = sheet.header_cells
    body = [cells for cells in sheet.grid.rows[sheet.first_row :] if not is_blank(cells)]
    tally.rows += len(body)
    tally.fates["repeated header"] += sum(cells == header for cells in body)
    tally.fates["total"] += len(records.totals[sheet.name])
    tally.fates["note"] += len(records.notes[sheet.name])


def add_numbers(tally: Tally, sheet: Sheet, rows: list[Row], *, is_named: bool) -> None:
    """Name each column of numbers that is used, and sum up each that is not."""
    of_sheet = f" of sheet {quoted(sheet.name)}" * is_named
    for column in sheet.columns:
        if column.contents.shape not in ("number", "percent", "duration"):
            continue
        name = quoted(column.label) + of_sheet
        if column.meaning:
            tally.used[name] = None
            continue
        own = (sheet.grid.rows[row.number - 1] for row in rows)
        cells = Counter(cells[column.index] for cells in own if column.index < len(cells))
        tally.left_out[name] += sum(
            n * (amount_in(text_of(cell)) or 0) for cell, n in cells.items()
        )


def add_reports(tally: Tally, orders: Iterable[Members]) -> None:
    """Count the tasks that have begun, and each order's different due dates."""
    for members in orders:
        rows = [entry.row for entry in members.leaves]
        begun = list(filter(has_begun, rows))
        finished = sum(map(is_finished, begun))
        tally.finished += finished
        tally.running += len(begun) - finished
        rows += members.headings
        tally.due_dates += len(
            {row.get(end) for row in rows for end in ("due", "deadline")} - {None}
        )
