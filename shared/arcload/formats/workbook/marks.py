"""The cells of a plant's workbook that hold guesses."""

from collections.abc import Collection
from dataclasses import replace

from arcload.changes.guesses import FIGURES, Key
from arcload.formats.cells.text import read_text
from arcload.formats.workbook import layout
from arcload.presentation.text.table import Table

KEY_COLUMNS = {layout.PROJECTS.name: 0, layout.SKILLS.name: 0, layout.RESOURCES.name: 1}
"""By sheet: the column that says what each row's figures are of."""


def marked(table: Table, guesses: Collection[Key]) -> Table:
    """A sheet of the plant, with a mark on each cell that is a guess."""
    marks = {}
    if table.name == layout.PLANT.name and ("today", None) in guesses:
        marks[[cells[0] for cells in table.rows].index("Today"), 1] = _note("today")
    for row, cells in enumerate(table.rows if table.name in KEY_COLUMNS and guesses else ()):
        name = read_text(cells[KEY_COLUMNS[table.name]])
        for number, column in enumerate(table.columns):
            if (column.field, name) in guesses:
                marks[row, number] = _note(column.field)
    return replace(table, marks=marks) if marks else table


def _note(figure: str) -> str:
    return f"Still a guess: {FIGURES[figure].words}."
