"""The meaning of each of a sheet's columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from typing import Any

from arcload.formats.cells.units import UNITS
from arcload.formats.imports.tasklist.header_row import MOST_COLUMNS, header_row, units_row
from arcload.formats.imports.tasklist.headers import Header, header_of
from arcload.formats.imports.tasklist.vocabulary import (
    ADDED_UP,
    IGNORED,
    IN_DOUBT,
    MEANINGS,
    TASK,
)
from arcload.formats.sheets.grid import Grid, column_letters, fold
from arcload.formats.workbook.headers import single_spaced
from arcload.model.faults import Fault, quoted, unknown

ROWS_SAMPLED = 200
VAGUE = 2
"""The rank from which a header says little."""
DATE = re.compile(r".*\d[-./ ]\w+[-./ ,]+\d.*")
CODE = re.compile(r"[A-Za-z]{0,3}[-. ]?[0-9][0-9.-]*")
LENGTHS = {
    "days",
    "hours",
    "set-up hours",
    "hours each",
    "hours per person",
    "machine hours",
    "hours of this trade",
}


@dataclass(eq=False)
class TableColumn:
    """A column that has a header."""

    index: int
    title: str
    header: Header
    samples: list[str]
    """Its first filled cells."""
    meaning: str = ""
    """Empty if it is not read."""
    doubt: str = ""

    @property
    def letters(self) -> str:
        """Its name in the spreadsheet."""
        return column_letters(self.index)

    @property
    def unknown_unit(self) -> str:
        """What its header says of its amounts, and is not understood."""
        kind = MEANINGS[self.meaning].kind if self.meaning else ""
        if kind == "money" and self.header.unit and self.meaning != "late penalty":
            return self.title
        return self.header.remark if kind in ("days", "hours", "money") else ""

    def mostly(self, pattern: str | re.Pattern[str]) -> bool:
        """Whether at least half of its first cells match."""
        matches = sum(bool(re.fullmatch(pattern, each)) for each in self.samples)
        return 2 * matches >= len(self.samples)


class Sheet:
    """A sheet whose columns have been given their likeliest meanings."""

    def __init__(self, name: str, grid: Grid, answers: Mapping[str, str]) -> None:
        self.name = name
        self.grid = grid
        self.header_row = header_row(grid, {fold(title) for title in answers})
        cells = grid.rows[self.header_row][:MOST_COLUMNS] if grid.rows else ()
        self.first_row = self.header_row + 1
        """The index of the first row of data."""
        titles = [single_spaced(str(cell)) for cell in cells]
        if units := units_row(grid, self.first_row):
            self.first_row += 1
            pairs = zip_longest(titles, units, fillvalue="")
            titles = [f"{title} ({unit})" if title and unit else title for title, unit in pairs]
        top = grid.rows[self.first_row :][:ROWS_SAMPLED]
        self.columns = [
            TableColumn(index, title, header_of(title), _samples(top, index))
            for index, title in enumerate(titles)
            if title
        ]
        self._answered: set[TableColumn] = set()
        self.wrong_answers = list(self._take(answers))
        self._assign()
        self._find_trades()
        self._find_doubts()
        self._drop_needless()

    @property
    def meanings(self) -> set[str]:
        """Those that some column has."""
        return {column.meaning for column in self.columns} - {""}

    @property
    def layout(self) -> list[str]:
        """What two copies of one table have in common."""
        return [column.title.casefold() for column in self.columns]

    @property
    def has_tasks(self) -> bool:
        """Whether its rows can be told apart."""
        return bool(self.meanings & {"task", "task name", "outline number", "order"})

    @property
    def has_lengths(self) -> bool:
        """Whether it says how long the work is."""
        return bool(self.meanings & LENGTHS) or self.meanings >= {"start", "finish"}

    def column(self, meaning: str) -> TableColumn | None:
        """The first with that meaning."""
        return next((each for each in self.columns if each.meaning == meaning), None)

    def cells_of(self, column: TableColumn) -> list[Any]:
        """All of a column's data."""
        rows = self.grid.rows[self.first_row :]
        return [row[column.index] for row in rows if column.index < len(row)]

    def faults(self) -> Iterator[Fault]:
        """Whatever has to be asked before the sheet can be read as tasks."""
        yield from self.wrong_answers
        place = f"sheet {quoted(self.name)}, row {self.header_row + 1}"
        doubtful = [column for column in self.columns if column.doubt]
        for column in doubtful:
            yield Fault(f"{place}, column {column.letters} ({column.title})", column.doubt)
        titles = ", ".join(quoted(each.title) for each in self.columns[:30]) or "none"
        if not self.has_tasks:
            yield Fault(place, f"which column names the task? The headers are {titles}")
        if not (self.has_lengths or doubtful):
            yield Fault(place, f"which column has the days or the hours? The headers are {titles}")

    def _take(self, answers: Mapping[str, str]) -> Iterator[Fault]:
        """An answer names its column by the header, or by the letter."""
        words = {fold(word): word for word in MEANINGS} | {IGNORED: "", "duration": "days"}
        for title, meaning in answers.items():
            wanted = single_spaced(title).casefold()
            named = [each for each in self.columns if each.title.casefold() == wanted]
            named = named or [
                each
                for each in self.columns
                if wanted.removeprefix("column ") == each.letters.lower()
            ]
            if not named:
                yield Fault("", unknown("column", title, [each.title for each in self.columns]))
            elif fold(meaning) not in words:
                known = ", ".join([*MEANINGS, IGNORED])
                yield Fault(f"column {quoted(title)}", f"{quoted(meaning)} is none of: {known}")
            for column in named:
                column.meaning = words.get(fold(meaning), "")
                self._answered.add(column)
        for meaning in self.meanings:
            taken = [each for each in self.columns if each.meaning == meaning]
            if len(taken) > 1 and MEANINGS[meaning].kind not in ("hours", "money"):
                yield Fault(f"column {quoted(taken[1].title)}", f"a second one for the {meaning}")

    def _assign(self) -> None:
        """The surest pairs of a column and a meaning first. Two that are as sure are in doubt."""
        free = [column for column in self.columns if column not in self._answered]
        offers = sorted(
            (rank, meaning, column.index, column)
            for column in free
            for rank, meaning in _offers(column)
        )
        for (_, meaning), group in groupby(offers, key=lambda offer: offer[:2]):
            rivals = [column for *_, column in group if not (column.meaning or column.doubt)]
            if meaning in ADDED_UP:
                for column in rivals:
                    column.meaning = meaning
            elif rivals and meaning not in self.meanings:
                first, *others = [each for each in rivals if each.samples] or rivals[:1]
                first.meaning = meaning
                for other in (each for each in others if each.samples != first.samples):
                    other.doubt = (
                        f"it and {quoted(first.title)} could both be the {meaning}; say which is"
                    )

    def _find_trades(self) -> None:
        """Beside a column of resources, Welder hours would be hours twice over."""
        trades = [each for each in self._unread() if each.header.trade]
        if not self.meanings & {"resource", "machine"}:
            for column in trades:
                column.meaning = "hours of this trade"
        elif not self.meanings & LENGTHS - {"days"}:
            for column in trades:
                column.doubt = (
                    "could be the hours of the row's resource, or the hours of this trade"
                )

    def _find_doubts(self) -> None:
        for column in (each for each in self.columns if each not in self._answered):
            if unit := column.unknown_unit:
                column.doubt = (
                    f"{quoted(unit)} is no unit that is known; say if it is plain {column.meaning}"
                )
        for column in self._unread():
            meanings = IN_DOUBT.get(column.header.name, ())
            if meanings and column.samples and not self.meanings & {*meanings}:
                column.doubt = f"could be the {' or the '.join(meanings)}; say which"

    def _drop_needless(self) -> None:
        """Successors repeat the predecessors, and a quantity only serves hours for each piece."""
        successor = self.column("successor")
        if successor and self.has_lengths and "predecessors" in self.meanings:
            successor.meaning = ""
        hours, quantity = self.column("hours"), self.column("quantity")
        if not quantity or "hours each" in self.meanings:
            return
        quantity.meaning = ""
        is_routing = "set-up hours" in self.meanings or (hours and "run" in hours.header.name)
        is_run = is_routing and hours not in self._answered
        if hours and is_run and {*quantity.samples} - {"1"}:
            hours.doubt = (
                f"could be the hours in all, or the hours each of {quoted(quantity.title)}"
            )

    def _unread(self) -> list[TableColumn]:
        return [each for each in self.columns if not each.meaning and each not in self._answered]


def _offers(column: TableColumn) -> Iterator[tuple[float, str]]:
    """The header's meanings that the cells bear out, each with its rank."""
    is_numbered = re.fullmatch(TASK, column.header.name) and column.mostly(CODE)
    if is_numbered:  # Under Operation, 0010 is an id and no name.
        yield from ((1.5, "task"), (4, "task name"))
    else:
        yield from (offer for offer in column.header.meanings if _bears_out(column, *offer))


def _bears_out(column: TableColumn, rank: float, meaning: str) -> bool:
    """A sure header needs little proof from its cells, and a vague one more."""
    kind = MEANINGS[meaning].kind
    if meaning == "time unit":
        return bool(column.samples) and all(fold(each) in UNITS for each in column.samples)
    if not column.samples:
        return True
    if kind == "text":
        return not (meaning == "resource" and rank >= VAGUE and column.mostly(r"[0-9.]+"))
    if rank < VAGUE:
        return bool(re.search(r"\d|#", "".join(column.samples)))
    if kind == "date":
        return column.mostly(DATE) or column.mostly(r".*\d{4}.*")
    return column.mostly(r".*\d.*") and not column.mostly(DATE)


def _samples(rows: Sequence[Sequence[Any]], index: int) -> list[str]:
    cells = (row[index] for row in rows if index < len(row))
    texts = (f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip() for cell in cells)
    return [text[:100] for text in texts if text]
