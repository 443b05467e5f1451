"""A Gantt chart that is drawn in cells: a column for each week or month, and marks in them."""

from itertools import groupby

from arcload.formats.imports.tasklist.columns.contents import shape_of, text_of
from arcload.formats.imports.tasklist.columns.sheet import Sheet, TableColumn
from arcload.formats.imports.tasklist.dates import numbered_unit
from arcload.formats.sheets.grid import Grid

LEAST_COLUMNS = 3
DAYS_IN_A_WEEK = 7
MARK = r"[xX01]|\W+"


def with_ends_of_bars(sheet: Sheet) -> Grid | None:
    """The sheet's cells, with each row's first and last marked period in place of the chart."""
    scale = list(filter(_is_of_scale, sheet.columns))
    if len(scale) < LEAST_COLUMNS or not any(each.contents.samples for each in scale):
        return None
    rows = [list(cells) for cells in sheet.grid.rows]
    for number, cells in enumerate(rows[sheet.header_row :], sheet.header_row):
        own = [each for each in scale if each.index < len(cells)]
        marked = [each.title for each in own if _is_mark(text_of(cells[each.index]))]
        ends = ["Start", "Finish"] if number == sheet.header_row else marked[:1] + marked[-1:]
        for column, text in zip(own, [*ends, *[""] * len(own)], strict=False):
            cells[column.index] = text
    return sheet.grid._replace(rows=rows)


def pass_over_chart(sheet: Sheet) -> None:
    """Beside dates or durations, a long run of columns for days or weeks only draws them."""

    def is_of_chart(column: TableColumn) -> bool:
        is_label = (
            len(column.title) < 3 or shape_of(column.title) != "text" or numbered_unit(column.title)
        )
        return bool(is_label) and not (column.meaning or column.is_answered)

    for is_chart, group in groupby(sheet.columns if sheet.has_lengths else (), is_of_chart):
        columns = list(group)
        for column in columns if is_chart and len(columns) >= DAYS_IN_A_WEEK else ():
            column.is_understood = True


def _is_of_scale(column: TableColumn) -> bool:
    is_period = numbered_unit(column.title) or shape_of(column.title) == "date"
    return bool(is_period) and (not column.contents.samples or column.contents.mostly(MARK))


def _is_mark(text: str) -> bool:
    return text not in ("", "0", "-")
