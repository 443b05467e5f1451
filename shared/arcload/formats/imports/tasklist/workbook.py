"""Which of a file's sheets hold the tasks, and which add to them."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

from arcload.formats.imports.answers import HEADER_ROW, SHEET, Answers, Question
from arcload.formats.imports.tasklist import roles
from arcload.formats.imports.tasklist.columns.bars import pass_over_chart, with_ends_of_bars
from arcload.formats.imports.tasklist.columns.contents import shape_of, text_of
from arcload.formats.imports.tasklist.columns.doubts import drop_needless, judge_the_rest
from arcload.formats.imports.tasklist.columns.lengths import propose_length
from arcload.formats.imports.tasklist.columns.matching import match_headers
from arcload.formats.imports.tasklist.columns.references import References, find_names
from arcload.formats.imports.tasklist.columns.sheet import Sheet, meaning_of
from arcload.formats.imports.tasklist.columns.vocabulary import IGNORED, LENGTHS
from arcload.formats.imports.tasklist.roles import ROLES
from arcload.formats.sheets.grid import Grid, Sheets, fold
from arcload.formats.sheets.header_row import MOST_COLUMNS
from arcload.model.faults import Fault, quoted, refusal, unknown
from arcload.model.words import first_few

MOST_SHEETS = 1_000
OF_SHEET = "!"
"""As in a formula, Crew!B is a column of the sheet Crew. As an answer, Crew! is the sheet."""


class TaskBook:
    """A file's tables. Those of `tasks` come first, and `roles` says what each holds."""

    def __init__(self, sheets: Sheets, answers: Answers) -> None:
        if len(sheets) > MOST_SHEETS:
            raise refusal("", f"{len(sheets):,} sheets; the limit is {MOST_SHEETS:,}")
        self.settings = answers.values()
        self.faults: list[Fault] = []
        """Whatever has to be asked, or is wrong with the answers."""
        grids = dict(table for name, grid in sheets.items() for table in _tables(name, grid()))
        self.sheets = [sheet for name in grids if (sheet := Sheet(name, grids[name])).columns]
        if not self.sheets:
            raise refusal("", "the file is empty; it needs at least a header row")
        self.sheets = list(map(_first_reading, self.sheets))
        wanted = self.settings.get(SHEET.field)
        main = self._named(wanted) if wanted else max(self.sheets, key=roles.likeness_to_tasks)
        self.digest = hashlib.sha256(repr(main.layout).encode()).hexdigest()[:20]
        """The same for every file with these headers."""
        alike = [each for each in self.sheets if each.layout == main.layout]
        apart = [
            each.name + OF_SHEET in answers.columns or roles.is_copy(each, main) for each in alike
        ]
        alike = [each for each, is_apart in zip(alike, apart, strict=True) if not is_apart] or [
            main
        ]
        main = main if main in alike or wanted else alike[0]
        self._alike = [each.name for each in ([main] if wanted else alike)]
        self._answers = answers.columns
        self.sheets = list(map(self._answered, self.sheets))
        self.main = self._named(main.name)
        self.roles = dict.fromkeys(self._alike, "tasks")
        for sheet in (each for each in self.sheets if each.name not in self._alike):
            self.roles[sheet.name] = self._role(
                sheet, is_unwanted=bool(wanted) and sheet.layout == main.layout
            )
        for sheet in self.tasks:
            propose_length(sheet)
            drop_needless(sheet)
        self.faults += self._doubts()

    @property
    def tasks(self) -> list[Sheet]:
        """The sheets of tasks."""
        return self.holding("tasks")

    @property
    def meanings(self) -> set[str]:
        """Of all the columns that speak of tasks."""
        sheets = [*self.tasks, *self.holding("links"), *self.holding("assignments")]
        return {meaning for sheet in sheets for meaning in sheet.meanings}

    @property
    def distinct(self) -> list[Sheet]:
        """The main sheet, and all those that are laid out otherwise."""
        return [self.main, *(each for each in self.sheets if each.name not in self._alike)]

    def holding(self, role: str) -> list[Sheet]:
        """The sheets with one of `ROLES`."""
        return [sheet for sheet in self.sheets if self.roles[sheet.name] == role]

    def prefix(self, sheet: Sheet) -> str:
        """What an answer puts before the name of one of a sheet's columns."""
        return "" if sheet.name in self._alike else sheet.name + OF_SHEET

    def has(self, name: str) -> bool:
        """Whether an answer's name is that of one of the sheets or the columns."""
        own = ((each, name.removeprefix(self.prefix(each))) for each in self.distinct)
        return name in (each.name + OF_SHEET for each in self.sheets) or any(
            name.startswith(self.prefix(sheet)) and (not rest or sheet.named(rest))
            for sheet, rest in own
        )

    def notices(self) -> Iterator[str]:
        """How each column was read."""
        for sheet in self.distinct:
            more = len(self._alike) - 1 if sheet is self.main else 0
            yield from _columns_read(sheet, self.roles[sheet.name], more)

    def _named(self, name: str) -> Sheet:
        named = [each for each in self.sheets if each.name == name]
        for sheet in named or (each for each in self.sheets if fold(each.name) == fold(name)):
            return sheet
        names = [each.name for each in self.sheets]
        raise refusal("setting 'Sheet'", unknown("sheet", name, names))

    def _answers_for(self, sheet: Sheet) -> Mapping[str, str]:
        answers = self._answers.items()
        if prefix := self.prefix(sheet):
            own = (pair for pair in answers if pair[0].startswith(prefix) and pair[0] != prefix)
            return {name.removeprefix(prefix): answer for name, answer in own}
        others = tuple(filter(None, map(self.prefix, self.sheets)))
        return {name: answer for name, answer in answers if not name.startswith(others)}

    def _answered(self, sheet: Sheet) -> Sheet:
        """The sheet again, with the answers about it."""
        answers = self._answers_for(sheet)
        number = None if self.prefix(sheet) else self.settings.get(HEADER_ROW.field)
        if not answers and number is None:
            return sheet
        sheet = Sheet(sheet.name, sheet.grid, None if number is None else max(int(number), 0) - 1)
        self.faults += [fault for fault in sheet.take(answers) if fault not in self.faults]
        _interpret(sheet)
        return sheet

    def _role(self, sheet: Sheet, *, is_unwanted: bool) -> str:
        name, place = self.prefix(sheet), f"sheet {quoted(sheet.name)}"
        if (answer := self._answers.get(name, "").casefold()) and answer not in ROLES:
            self.faults.append(Fault(place, f"{quoted(answer)} is not one of: {', '.join(ROLES)}"))
            return IGNORED
        role = answer or (IGNORED if is_unwanted else roles.evident_role(sheet, self.main))
        if role in ("", "links") and roles.find_link_ends(sheet, self.main):
            role = "links"
        if not role and roles.looks_like_work(sheet):
            role = roles.likeliest_role(sheet, self.main)
            titles = first_few([quoted(each.label) for each in sheet.columns], 5)
            cause = f"has the columns {titles}; say what it holds, or that it is to be ignored"
            self.faults.append(Question.of(place, cause, name, role, ROLES))
        if role == "resources":
            roles.find_resources(sheet, self.main)
        if role == "holidays":
            roles.find_holidays(sheet)
        return role or IGNORED

    def _doubts(self) -> Iterator[Fault]:
        for sheet in (each for each in self.distinct if self.roles[each.name] != IGNORED):
            for (doubt, _), own in groupby(sheet.columns, lambda each: (each.doubt, each.answer)):
                if doubt:
                    yield sheet.question(list(own), self.prefix(sheet))
        main = self.main
        titles = ", ".join(quoted(each.label) for each in main.columns[:30])
        if not main.has_tasks:
            yield Fault(main.place, f"which column names the task? The headers are {titles}")
        if not main.has_lengths:
            cause = f"which column has the days or the hours? The headers are {titles}"
            yield Fault(main.place, cause)


def _first_reading(sheet: Sheet) -> Sheet:
    """A chart of marks under weeks or months is read only where nothing else gives the time."""
    _interpret(sheet)
    is_timed = sheet.has_lengths and not any(
        each.doubt for each in sheet.columns if each.meaning in LENGTHS
    )
    if not is_timed and (grid := with_ends_of_bars(sheet)):
        sheet = Sheet(sheet.name, grid, sheet.header_row)
        _interpret(sheet)
    return sheet


def _interpret(sheet: Sheet) -> None:
    match_headers(sheet)
    pass_over_chart(sheet)
    find_names(sheet)
    References(sheet).find()
    judge_the_rest(sheet)


def _tables(name: str, grid: Grid) -> Iterator[tuple[str, Grid]]:
    """A sheet's tables, of which one may stand under another, with blank rows between."""
    rows = grid.rows
    after_blank = (n + 1 for n, row in enumerate(rows[:-1]) if not any(row) and any(rows[n + 1]))
    headers = [index for index in after_blank if _is_header(rows[index])][:MOST_SHEETS]
    first = next((n for n, row in enumerate(rows) if _is_header(row)), 0) if headers else 0
    starts = [index for index in headers if index > first + 2 and rows[index] != rows[first]]
    for start, end in pairwise([0, *starts, len(rows)]):
        own = [*([] for _ in range(start)), *rows[start:end]] if starts else rows
        yield f"{name}, from row {start + 1}" if start else name, grid._replace(rows=own)


def _is_header(cells: Sequence[Any]) -> bool:
    texts = [text for cell in cells[:MOST_COLUMNS] if (text := text_of(cell))]
    if any(shape_of(text) != "text" for text in texts):
        return False
    known = {meaning_of(text) for text in texts} - {""}
    return len(known) > 1 and 3 * len(known) >= len(texts)


def _columns_read(sheet: Sheet, role: str, more: int) -> Iterator[str]:
    if role == IGNORED:
        yield f"The sheet {quoted(sheet.name)} was not read."
        return
    others = f", and {more:,} more like it" if more else ""
    read = [
        f"{quoted(each.label)} as {each.meaning}" + _unit_note(each.unit, each.kind, each.meaning)
        for each in sheet.columns
        if each.meaning
    ]
    yield f"The {role} are on sheet {quoted(sheet.name)}{others}. Read: {', '.join(read)}."
    if unread := [quoted(each.label) for each in sheet.columns if not each.meaning]:
        yield f"  Not read: {first_few(unread, 20)}."


def _unit_note(unit: str, kind: str, meaning: str) -> str:
    if kind in ("money", "wage") and unit:
        return f" (per {unit.removesuffix('s')})"
    return f" (in {unit})" if kind in ("days", "hours") and unit not in meaning else ""
