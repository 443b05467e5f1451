"""Which of a file's sheets hold the tasks, and which add to them."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

from arcload.formats.imports.answers import HEADER_ROW, SHEET, Answers, Question
from arcload.formats.imports.tasklist.bars import pass_over_chart, with_ends_of_bars
from arcload.formats.imports.tasklist.columns import Sheet, meaning_of
from arcload.formats.imports.tasklist.contents import MOST, shape_of, text_of
from arcload.formats.imports.tasklist.doubts import judge_the_rest
from arcload.formats.imports.tasklist.headers import header_of
from arcload.formats.imports.tasklist.matching import match_headers
from arcload.formats.imports.tasklist.references import References, find_names, use_of
from arcload.formats.imports.tasklist.vocabulary import IGNORED, LENGTHS, LINKS, PROGRESS
from arcload.formats.sheets.grid import Grid, Sheets, fold
from arcload.formats.sheets.header_row import MOST_COLUMNS
from arcload.model.faults import Fault, quoted, refusal, unknown
from arcload.model.words import first_few

MOST_SHEETS = 1_000
ROLES = ("tasks", "links", "assignments", "resources", "orders", "holidays", IGNORED)
OF_WORK = {*LENGTHS, *LINKS, *PROGRESS, "start", "finish", "due", "people", "resource"}
"""A sheet with such a column is not left out without a question."""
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
            raise refusal("", "the file is empty: it has not even a header")
        self.sheets = list(map(_first_reading, self.sheets))
        wanted = self.settings.get(SHEET.field)
        main = self._named(wanted) if wanted else max(self.sheets, key=_likeness_to_tasks)
        self.digest = hashlib.sha256(repr(main.layout).encode()).hexdigest()[:20]
        """The same for every file with these headers."""
        alike = [each for each in self.sheets if each.layout == main.layout]
        self._alike = [each.name for each in ([main] if wanted else alike)]
        self._answers = answers.columns
        self.sheets = list(map(self._answered, self.sheets))
        self.main = self._named(main.name)
        self.roles = dict.fromkeys(self._alike, "tasks")
        for sheet in (each for each in self.sheets if each.name not in self._alike):
            self.roles[sheet.name] = self._role(sheet, is_unwanted=sheet.layout == main.layout)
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
        return any(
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
        name = self.prefix(sheet)
        if (answer := self._answers.get(name, "").casefold()) and answer not in ROLES:
            cause = f"{quoted(answer)} is none of: {', '.join(ROLES)}"
            self.faults.append(Fault(f"sheet {quoted(sheet.name)}", cause))
            return IGNORED
        role = answer or (IGNORED if is_unwanted else _evident_role(sheet))
        if role in ("", "links") and not sheet.meanings >= {"predecessors", "successor"}:
            self._find_link_ends(sheet)
        is_in_doubt = sheet.filled & OF_WORK or any(each.doubt for each in sheet.columns)
        if not role and is_in_doubt:
            role = _likeliest_role(sheet)
            titles = first_few([quoted(each.label) for each in sheet.columns], 5)
            cause = f"has the columns {titles}; say what it holds, or that it is to be ignored"
            place = f"sheet {quoted(sheet.name)}"
            self.faults.append(Question(place, cause, (), "column", name, role, ROLES))
        if role == "resources":
            _find_resources(sheet, self.main)
        if role == "holidays":
            _find_holidays(sheet)
        return role or IGNORED

    def _find_link_ends(self, sheet: Sheet) -> None:
        """Two columns that name the main sheet's tasks are the two ends of links."""
        if len(sheet.columns) < 2 or sheet.filled & LINKS:
            return
        rows = References(self.main).rows
        free = [
            each
            for each in sheet.columns
            if not each.is_answered and each.kind in ("", "text", "date")
        ]
        ends = [each for each in free if each.contents.samples and use_of(each, rows).share >= MOST]
        if len(ends) == 2 and use_of(ends[0], rows).targets != use_of(ends[1], rows).targets:
            for column, meaning in zip(ends, ("predecessors", "successor"), strict=True):
                column.meaning, column.doubt = meaning, ""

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


def _likeness_to_tasks(sheet: Sheet) -> tuple[bool, bool, int, int]:
    sure = {each.meaning for each in sheet.columns if each.meaning and not each.doubt}
    is_complete = sheet.has_tasks and sheet.has_lengths and not _is_of_holidays(sheet)
    return is_complete, is_complete and "days" in sure, len(sure), len(sheet.grid.rows)


def _is_of_holidays(sheet: Sheet) -> bool:
    headers = [header_of(sheet.name), *(each.header for each in sheet.columns)]
    has_dates = any(each.contents.shape == "date" for each in sheet.columns)
    return has_dates and any("holiday" in header.terms for header in headers)


def _evident_role(sheet: Sheet) -> str:
    has = {each.meaning for each in sheet.columns if not each.doubt}
    names_task = bool(has & {"task", "task name"})
    if _is_of_holidays(sheet):
        return "holidays"
    if has >= {"predecessors", "successor"} and not has & LENGTHS:
        return "links"
    if "days" in has:
        return ""
    if names_task and has & {"predecessors", "successor"} and not has & LENGTHS:
        return "links"
    has_amounts = has & {*LENGTHS, "people"} and "wage" not in has
    if names_task and has & {"resource", "machine"} and has_amounts:
        is_resource_list = not has & LENGTHS and "task name" not in has
        return "resources" if is_resource_list else "assignments"
    if has & {"resource", "machine", "task name"} and has & {"people", "wage"}:
        return "resources"
    return "orders" if "order" in has and has & {"due", "price"} else ""


def _likeliest_role(sheet: Sheet) -> str:
    has = sheet.meanings
    if has >= {"predecessors", "successor"} and "days" not in has:
        return "links"
    if has & {"task", "task name"} and has & {"resource", "machine"} and "days" not in has:
        return "assignments"
    return IGNORED


def _find_resources(sheet: Sheet, main: Sheet) -> None:
    """Of a name and a role, the resource is the one that the tasks are given to."""
    name, role, used = sheet.column("task name"), sheet.column("resource"), main.column("resource")
    if name and role and used and not role.is_answered:
        assigned = " ".join(used.contents.samples)
        if not any(each in assigned for each in role.contents.samples):
            name.meaning, role.meaning = "resource", ""


def _find_holidays(sheet: Sheet) -> None:
    """Its dates are days off, or the first and the last of each run of them."""
    free = [each for each in sheet.columns if not each.is_answered]
    for column in free:
        column.meaning = column.doubt = ""
    dated = [each for each in free if each.contents.shape == "date"]
    lacking = [meaning for meaning in ("start", "finish") if meaning not in sheet.meanings]
    for column, meaning in zip(dated, lacking, strict=False):
        column.meaning = meaning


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
