"""Which of a file's sheets hold the tasks, and which add to them."""

import hashlib
from collections.abc import Iterator

from arcload.formats.imports.tasklist.answers import SHEET, Answers
from arcload.formats.imports.tasklist.columns import LENGTHS, Sheet
from arcload.formats.imports.tasklist.vocabulary import MEANINGS
from arcload.formats.sheets.grid import Sheets, fold
from arcload.model.faults import quoted, refusal, unknown
from arcload.model.words import first_few

MOST_SHEETS = 1_000


class TaskBook:
    """The sheets of `tasks`, which all have one layout, and those of `links` and so on."""

    def __init__(self, sheets: Sheets, answers: Answers) -> None:
        if len(sheets) > MOST_SHEETS:
            raise refusal("", f"{len(sheets):,} sheets; the limit is {MOST_SHEETS:,}")
        self.settings = answers.values()
        self.sheets = [Sheet(name, grid(), {}) for name, grid in sheets.items()]
        filled = [sheet for sheet in self.sheets if sheet.columns]
        if not filled:
            raise refusal("", "the file is empty: it has not even a header")
        wanted = self.settings.get(SHEET.field)
        main = self._named(wanted) if wanted else max(filled, key=_likeness_to_tasks)
        self.digest = hashlib.sha256(repr(main.layout).encode()).hexdigest()[:20]
        """The same for every file with these headers."""
        alike = [sheet for sheet in filled if sheet.layout == main.layout]
        self.tasks = [main] if wanted else alike
        if answers.columns:
            self.tasks = [Sheet(each.name, each.grid, answers.columns) for each in self.tasks]
        self.others: dict[str, list[Sheet]] = {}
        """By what they hold: links, assignments, resources, orders, or "" if they are not read."""
        for sheet in filled:
            if sheet is not main and (wanted or sheet not in alike):
                self.others.setdefault("" if sheet in alike else _role(sheet), []).append(sheet)

    @property
    def meanings(self) -> set[str]:
        """Of all the columns that speak of tasks."""
        sheets = [*self.tasks, *self.others.get("links", ()), *self.others.get("assignments", ())]
        return {meaning for sheet in sheets for meaning in sheet.meanings}

    def _named(self, name: str) -> Sheet:
        for sheet in self.sheets:
            if fold(sheet.name) == fold(name):
                return sheet
        raise refusal(
            "setting 'Sheet'", unknown("sheet", name, [each.name for each in self.sheets])
        )

    def notices(self) -> Iterator[str]:
        """How each column was read."""
        yield from _columns_read(self.tasks, "tasks")
        for role, sheets in self.others.items():
            for sheet in sheets:
                if role:
                    yield from _columns_read([sheet], role)
                else:
                    yield f"The sheet {quoted(sheet.name)} was not read."


def _likeness_to_tasks(sheet: Sheet) -> tuple[bool, bool, int, int]:
    is_complete = sheet.has_tasks and sheet.has_lengths
    has_days = "days" in sheet.meanings
    return is_complete, is_complete and has_days, len(sheet.meanings), len(sheet.grid.rows)


def _role(sheet: Sheet) -> str:
    has = sheet.meanings
    names_task = bool(has & {"task", "task name"})
    if "days" in has:
        return ""
    if has >= {"predecessors", "successor"}:
        return "links"
    if (
        names_task
        and has & {"resource", "machine"}
        and not has & {"wage"}
        and has & {*LENGTHS, "people"}
    ):
        is_resource_list = not has & LENGTHS and "task name" not in has
        return "resources" if is_resource_list else "assignments"
    if has & {"resource", "machine", "task name"} and has & {"people", "wage"}:
        return "resources"
    return "orders" if "order" in has and has & {"due", "price"} else ""


def _columns_read(sheets: list[Sheet], role: str) -> Iterator[str]:
    sheet = sheets[0]
    more = f", and {len(sheets) - 1:,} more like it" if len(sheets) > 1 else ""
    read = [
        f"{quoted(each.title)} as {each.meaning}" + _unit_note(each.header.unit, each.meaning)
        for each in sheet.columns
        if each.meaning
    ]
    yield f"The {role} are on sheet {quoted(sheet.name)}{more}. Read: {', '.join(read)}."
    if unread := [quoted(each.title) for each in sheet.columns if not each.meaning]:
        yield f"  Not read: {first_few(unread, 20)}."


def _unit_note(unit: str, meaning: str) -> str:
    if MEANINGS[meaning].kind in ("money", "wage") and unit:
        return f" (per {unit.removesuffix('s')})"
    return f" (in {unit})" if unit and unit not in meaning else ""
