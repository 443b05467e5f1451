"""A sheet's columns, each with the meaning that it has been given."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from arcload.formats.cells.units import SHORT_UNITS, UNITS
from arcload.formats.imports.answers import Question
from arcload.formats.imports.tasklist.columns.contents import Contents, shape_of, text_of
from arcload.formats.imports.tasklist.columns.headers import Header, header_of, is_sign
from arcload.formats.imports.tasklist.columns.vocabulary import (
    IGNORED,
    LENGTHS,
    MEANINGS,
    REPEATABLE,
)
from arcload.formats.sheets.grid import Grid, column_letters, fold
from arcload.formats.sheets.header_row import MOST_COLUMNS, find_header
from arcload.formats.workbook.headers import single_spaced
from arcload.model.faults import Fault, quoted, unknown

ROWS_SAMPLED = 200
LIST = re.compile(r"\w{1,2}(?:[,; ]+\w{1,2}){2,}|\w[,;] ?\w")
"""Such as E,F,H, whose last item is no unit."""
ANSWERS = {fold(word): word for word in MEANINGS} | {IGNORED: "", "duration": "days"}


@dataclass(eq=False)
class TableColumn:
    """A column that has a header or some cells."""

    index: int
    title: str
    """Empty if it has no header."""
    header: Header
    contents: Contents
    meaning: str = ""
    """Empty if it is not read. While it is in doubt, this is the proposal."""
    unit: str = ""
    doubt: str = ""
    is_answered: bool = False
    is_understood: bool = False
    """It has no meaning only because another column says the same, or says it better."""

    @property
    def letters(self) -> str:
        """Its name in the spreadsheet."""
        return column_letters(self.index)

    @property
    def label(self) -> str:
        """Its header, or else its letters."""
        return self.title or f"Column {self.letters}"

    @property
    def kind(self) -> str:
        """How its cells are read, or empty."""
        return MEANINGS[self.meaning].kind if self.meaning else ""

    @property
    def answer(self) -> str:
        """The answer that would give it this meaning and unit."""
        has_unit = self.kind in ("days", "hours") and self.unit not in ("", self.kind)
        return f"{self.meaning} in {self.unit}" if has_unit else self.meaning or IGNORED

    def ask(self, doubt: str, meaning: str, unit: str = "") -> None:
        """Put it in doubt, with a proposal."""
        self.doubt, self.meaning, self.unit = doubt, meaning, unit or self.unit


class Sheet:
    """A table on a sheet. `header_row` counts from 0, and is -1 if the table has no header."""

    def __init__(self, name: str, grid: Grid, header_row: int | None = None) -> None:
        self.name = name
        self.grid = grid
        self.header_row = _header_row(grid) if header_row is None else header_row
        self.first_row = self.header_row + 1
        """The index of the first row of data."""
        titles = [single_spaced(text_of(cell)) for cell in self.header_cells[:MOST_COLUMNS]]
        if units := _units_row(grid, self.first_row):
            self.first_row += 1
            pairs = zip_longest(titles, units, fillvalue="")
            titles = [f"{title} ({unit})" if title and unit else title for title, unit in pairs]
        top = grid.rows[self.first_row :][:ROWS_SAMPLED]
        top = [row[:MOST_COLUMNS] for row in top if any(row) and row != self.header_cells]
        columns = zip_longest(titles, zip_longest(*top, fillvalue=""), fillvalue="")
        self.columns = [
            _column(index, title, titles, list(cells) or [""] * len(top))
            for index, (title, cells) in enumerate(columns)
            if title or any(cells)
        ]

    @property
    def texts_above(self) -> list[list[str]]:
        """The filled cells of the rows above its header, with a label apart from its value."""
        rows = self.grid.rows[: max(self.header_row, 0)]
        parts = (
            (part.strip() for cell in cells for part in text_of(cell).split(": ")) for cells in rows
        )
        return [list(filter(None, texts)) for texts in parts]

    @property
    def header_cells(self) -> list[Any]:
        """Empty if it has none."""
        has_header = 0 <= self.header_row < len(self.grid.rows)
        return list(self.grid.rows[self.header_row]) if has_header else []

    @property
    def meanings(self) -> set[str]:
        """Those that some column has."""
        return {column.meaning for column in self.columns} - {""}

    @property
    def filled(self) -> set[str]:
        """Those of the columns that are not empty."""
        return {column.meaning for column in self.columns if column.contents.samples} - {""}

    @property
    def layout(self) -> list[str]:
        """What two copies of one table have in common."""
        titles = [column.title.casefold() for column in self.columns if column.title]
        return titles or [column.contents.shape for column in self.columns]

    @property
    def has_tasks(self) -> bool:
        """Whether its rows can be told apart."""
        return bool(self.meanings & {"task", "task name", "outline number", "order", "from node"})

    @property
    def has_lengths(self) -> bool:
        """Whether it says how long the work is."""
        has, start = self.filled or self.meanings, self.column("start")
        if start and start.unit in ("weeks", "months"):  # A task then takes the one that it names.
            return True
        return bool(has & {*LENGTHS, "start and finish"}) or has >= {"start", "finish"}

    @property
    def unread(self) -> list[TableColumn]:
        """The columns with cells of which nothing has been made or said yet."""
        return [
            each
            for each in self.columns
            if each.contents.samples
            and not (each.meaning or each.doubt or each.is_answered or each.is_understood)
        ]

    @property
    def place(self) -> str:
        """Its header, in the words of a fault."""
        return f"sheet {quoted(self.name)}, row {max(self.header_row, 0) + 1}"

    def column(self, meaning: str) -> TableColumn | None:
        """The first with that meaning."""
        return next((each for each in self.columns if each.meaning == meaning), None)

    def open(self, meaning: str) -> TableColumn | None:
        """The same, unless an answer has settled it."""
        column = self.column(meaning)
        return column if column and not column.is_answered else None

    def cells_of(self, column: TableColumn) -> list[Any]:
        """All of a column's data."""
        rows = self.grid.rows[self.first_row :]
        return [row[column.index] for row in rows if column.index < len(row)]

    def named(self, name: str) -> list[TableColumn]:
        """The columns with a header, or else with a letter or in a range such as E:H."""
        wanted = single_spaced(text_of(name)).casefold()
        if titled := [each for each in self.columns if each.title.casefold() == wanted]:
            return titled
        letters = [each.letters.lower() for each in self.columns]
        first, _, last = wanted.removeprefix("column ").partition(":")
        if first not in letters or (last or first) not in letters:
            return []
        return self.columns[letters.index(first) : letters.index(last or first) + 1]

    def name_of(self, column: TableColumn) -> str:
        """By which an answer finds the column."""
        return (
            column.title
            if self.named(column.title) == [column] and column.title
            else column.letters
        )

    def take(self, answers: Mapping[str, str]) -> Iterator[Fault]:
        """Give columns the meanings that were answered, and yield what is wrong with those."""
        for name, answer in answers.items():
            meaning, unit = _meaning_and_unit(answer)
            if not (named := self.named(name)):
                yield Fault("", unknown("column", name, [each.label for each in self.columns]))
            elif meaning is None:
                known = ", ".join([*MEANINGS, IGNORED])
                yield Fault(f"column {quoted(name)}", f"{quoted(answer)} is not one of: {known}")
            for column in named:
                column.meaning, column.unit = meaning or "", unit or column.unit
                column.is_answered = True
        if "start and finish" in self.meanings and self.meanings & {"start", "finish"}:
            yield Fault(
                self.place,
                "one column already holds 'start and finish', so no other can be the start or "
                "the finish",
            )
        for meaning in self.meanings - {*REPEATABLE}:
            taken = [each for each in self.columns if each.meaning == meaning]
            if len(taken) > 1 and MEANINGS[meaning].kind not in ("hours", "money"):
                yield Fault(
                    f"column {quoted(taken[1].label)}", f"is a second column for the {meaning}"
                )

    def question(self, columns: list[TableColumn], prefix: str = "") -> Question:
        """The doubt of one column, or of several that stand together."""
        first, last = columns[0], columns[-1]
        place = f"{self.place}, column {first.letters}" + f" ({first.title})" * bool(first.title)
        name = self.name_of(first)
        if first is not last:
            place = f"{self.place}, columns {first.letters} ({first.label}) to {last.letters}"
            name = f"{first.letters}:{last.letters}"
        return Question.of(place, first.doubt, prefix + name, first.answer)


def is_answer(text: str) -> bool:
    """Whether a text says what a column holds."""
    return _meaning_and_unit(text)[0] is not None


def _meaning_and_unit(answer: str) -> tuple[str | None, str]:
    """An answer may add a unit, as in `hours in minutes`, or be a unit alone."""
    text, _, unit = answer.casefold().partition(" in ")
    if fold(text) not in ANSWERS and (own := UNITS.get(fold(text))):
        return "hours" if own in SHORT_UNITS else "days", own
    if unit and fold(unit) not in UNITS:
        return None, ""
    return ANSWERS.get(fold(text)), UNITS.get(fold(unit), "")


def _column(index: int, title: str, titles: list[str], cells: list[Any]) -> TableColumn:
    """Beside a max, min is no minutes."""
    lower = title.casefold()
    is_least = "min" in lower and lower.replace("min", "max") in map(str.casefold, titles)
    header = header_of(
        lower.replace("min", " minimum ").replace("imum imum", "imum") if is_least else title
    )
    return TableColumn(index, title, header, Contents(cells), unit=header.unit)


def meaning_of(text: str) -> str:
    """The surest meaning of a text that is a known header, or else nothing."""
    header = header_of(text if len(text) > 1 and not LIST.fullmatch(text) else "")
    return header.meanings[0][1] if header.meanings else header.trade


def _header_row(grid: Grid) -> int:
    index = find_header(grid, meaning_of, least=2) or 0
    rows = [list(map(text_of, row[:MOST_COLUMNS])) for row in grid.rows[index : index + 2]]
    if len(rows) < 2:
        return index
    own, below = (sum(bool(meaning_of(text)) for text in row) for row in rows)
    # Primavera has a row of field codes, and under it the labels, which have the units.
    has_codes = all("_" in text for text in rows[0][:2]) and own > 1
    if has_codes and 2 * below >= own and all(shape_of(text) == "text" for text in rows[1]):
        return index + 1
    shapes = [(shape_of(one), shape_of(other)) for one, other in zip(*rows, strict=False) if one]
    has_figures = any(one == other != "text" for one, other in shapes)
    has_labels = any(one == "text" and other in ("date", "duration") for one, other in shapes)
    if own > 1 or has_labels or not has_figures:
        return index
    # It is no header, and nor is a narrower row above it that has a figure in the same column.
    figures = [n for n, text in enumerate(rows[0]) if shape_of(text) != "text"]
    while index and any(
        shape_of(text_of(cell)) != "text"
        for n, cell in enumerate(grid.rows[index - 1])
        if n in figures
    ):
        index -= 1
    return index - 1


def _units_row(grid: Grid, index: int) -> list[str]:
    """The cells of a row that has nothing but its columns' units. A heading would stand first."""
    cells = grid.rows[index][:MOST_COLUMNS] if index < len(grid.rows) else ()
    texts = [str(cell).strip(" ()[]-") for cell in cells]
    is_all_units = all(fold(each) in UNITS or is_sign(each) for each in texts if each)
    return texts if any(texts) and is_all_units and not texts[0] else []
