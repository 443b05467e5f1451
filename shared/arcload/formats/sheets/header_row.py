"""Where a sheet's header is."""

from collections.abc import Callable, Hashable
from itertools import islice

from arcload.formats.sheets.grid import Grid

ROWS_SEARCHED = 2_000
FILLED_ROWS_SEARCHED = 50
MOST_COLUMNS = 500


def find_header(grid: Grid, column_of: Callable[[str], Hashable], least: int = 1) -> int | None:
    """The index of the row near the top that names the most columns, or None if all are blank.

    `column_of` gives the column that a text names, if any. Where no row names at least `least`,
    the header is the first row that is about as wide as the table, since a title is narrower.
    """

    def texts(index: int) -> list[str]:
        cells = (str(cell).strip() for cell in grid.rows[index][:MOST_COLUMNS])
        return [text for text in cells if text]

    top = filter(texts, range(min(len(grid.rows), ROWS_SEARCHED)))
    rows = {index: texts(index) for index in islice(top, FILLED_ROWS_SEARCHED)}
    if not rows:
        return None
    named = {index: len(set(filter(None, map(column_of, row)))) for index, row in rows.items()}
    best = max(named, key=named.__getitem__)
    if named[best] >= least:
        return best
    width = max(map(len, rows.values()))
    return next(index for index, row in rows.items() if 2 * len(row) > width)
