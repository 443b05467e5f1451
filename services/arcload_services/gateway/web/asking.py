"""The questions that a file raises, as a form, and that form's answers."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from arcload.formats.imports import preview
from arcload.formats.imports.answers import (
    HEADER_ROW,
    ON_DEMAND,
    SHEET,
    WITHOUT_LINKS,
    Answers,
    Question,
)
from arcload.formats.imports.tasklist.columns.sheet import TableColumn
from arcload.formats.imports.tasklist.columns.vocabulary import IGNORED, MEANINGS
from arcload.formats.imports.tasklist.roles import ROLES
from arcload.formats.imports.tasklist.workbook import TaskBook
from arcload.formats.reading import Opened
from arcload.formats.workbook.columns import CODE_PAGE, DATE_ORDER, DECIMAL_MARK
from arcload.model.faults import Fault, InputError
from arcload.model.settings import silent

ALWAYS_SHOWN = (DATE_ORDER, DECIMAL_MARK, HEADER_ROW, WITHOUT_LINKS, SHEET)
SETTINGS = (*ALWAYS_SHOWN, CODE_PAGE, *ON_DEMAND)
CHOICES: dict[str, Any] = {
    "MEANINGS": [IGNORED, *MEANINGS],
    "ROLES": ROLES,
    "UNITS": ("seconds", "minutes", "hours", "days", "weeks", "months"),
    "TASK_HEADERS": preview.HEADERS,
}


class Reading:
    """What some answers, and the proposals for the rest, make of a file."""

    def __init__(self, file: bytes, title: str, answers: Answers) -> None:
        self.table: TaskBook | None = None
        faults: tuple[Fault, ...] = ()
        opened = None
        try:
            opened = Opened(file, silent, answers, title)
            self.table = opened.table
            opened.plant()
        except InputError as error:
            faults = error.faults
        self.draft = opened and opened.draft
        self.tasks = list(preview.first_tasks(self.draft)) if self.draft else []
        self.questions = [each for each in faults if isinstance(each, Question)]
        self.faults = [each for each in faults if not isinstance(each, Question)]
        proposed = {each.name: each.proposal for each in self.questions if each.kind == "setting"}
        self.settings = {**answers.settings, **proposed}
        shown = ALWAYS_SHOWN if self.table else ()
        self.asked = [each for each in SETTINGS if each in shown or each.header in self.settings]

    def is_asked(self, name: str) -> bool:
        """Whether a setting or a sheet is in doubt."""
        return any(each.name == name for each in self.questions)


def table_in(file: bytes, title: str, answers: Answers | None = None) -> TaskBook | None:
    """The file as a table of tasks, if it is one."""
    with suppress(InputError):
        return Opened(file, silent, answers, title).table
    return None


def with_form(before: Answers, table: TaskBook | None, fields: dict[str, str]) -> Answers:
    """Some answers, with what a form that showed their reading of a table confirms or changes.

    If it chooses another sheet or header, the columns that it showed are no longer the table's.
    """
    settings = {each.header: fields[each.header] for each in SETTINGS if fields.get(each.header)}
    places = (SHEET.header, HEADER_ROW.header)
    if not table or any(settings.get(name) != before.settings.get(name) for name in places):
        return Answers({}, settings)
    columns = {name: text for name, text in before.columns.items() if table.has(name)}
    asked = {each.name for each in table.faults if isinstance(each, Question)}
    for sheet in table.distinct:
        prefix = table.prefix(sheet)
        role = fields.get(f"sheet {prefix}")
        if role and (role != table.roles[sheet.name] or prefix in asked):
            columns[prefix] = role
        for column in sheet.columns:
            answer = _answer(fields, prefix, column)
            if answer and (column.doubt or answer != column.answer):
                name = prefix + sheet.name_of(column)
                columns.pop(name, None)  # The later of two answers about a column counts.
                columns[name] = answer
    return Answers(columns, settings)


def _answer(fields: dict[str, str], prefix: str, column: TableColumn) -> str | None:
    meaning = fields.get(f"column {prefix}{column.letters}")
    if meaning not in MEANINGS:
        return meaning
    unit = fields.get(f"unit {prefix}{column.letters}", column.unit)
    return replace(column, meaning=meaning, unit=unit).answer
