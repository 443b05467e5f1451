"""Where a sheet's header is."""

from itertools import islice

from arcload.formats.cells.units import UNITS
from arcload.formats.imports.tasklist.headers import header_of, is_sign
from arcload.formats.sheets.grid import Grid, fold
from arcload.formats.workbook.headers import FILLED_ROWS_SEARCHED, ROWS_SEARCHED

MOST_COLUMNS = 500


def units_row(grid: Grid, index: int) -> list[str]:
    """The cells of a row that has nothing but its columns' units. A heading would stand first."""
    cells = grid.rows[index][:MOST_COLUMNS] if index < len(grid.rows) else ()
    texts = [str(cell).strip(" ()[]") for cell in cells]
    is_all_units = all(fold(each) in UNITS or is_sign(each) for each in texts if each)
    return texts if any(texts) and is_all_units and not texts[0] else []


def header_row(grid: Grid, answered: set[str]) -> int:
    """The row near the top with the most known headers, or else the first of the widest."""

    def titles(index: int) -> list[str]:
        cells = grid.rows[index][:MOST_COLUMNS] if index < len(grid.rows) else ()
        return [cell.strip() for cell in cells if isinstance(cell, str) and cell.strip()]

    def known(index: int) -> int:
        headers = {each: header_of(each) for each in titles(index)}
        found = sum(
            bool(it.meanings or it.trade or fold(each) in answered) for each, it in headers.items()
        )
        return found if found > 1 else 0

    top = filter(titles, range(min(len(grid.rows), ROWS_SEARCHED)))
    rows = islice(top, FILLED_ROWS_SEARCHED)
    best = max(rows, key=lambda index: (known(index), len(titles(index))), default=0)
    # Primavera has a row of field codes, and under it the labels, which have the units.
    has_codes = best + 1 < len(grid.rows) and all("_" in each for each in titles(best)[:2])
    return best + 1 if has_codes and 2 * known(best + 1) >= known(best) > 0 else best
