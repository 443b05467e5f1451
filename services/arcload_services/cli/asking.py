"""Asking the person at the terminal how a file is to be read."""

import sys
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING

import typer

from arcload_services.cli.terminal import printable, say

if TYPE_CHECKING:
    from arcload.formats.imports.answers import Answers, Question
    from arcload.formats.imports.tasklist.columns.sheet import Sheet
    from arcload.formats.reading import Opened

CELLS_SHOWN = 3


def is_attended() -> bool:
    """Whether there is a person to ask."""
    return bool(sys.stdin and sys.stdin.isatty() and sys.stderr.isatty())


def flags(answers: "Answers") -> list[str]:
    """The options that give these answers."""
    given = (("--column", answers.columns), ("--setting", answers.settings))
    return [word for flag, own in given for name in own for word in (flag, f"{name}={own[name]}")]


def ask(file: "Opened | None", question: "Question", answers: "Answers") -> "Answers":
    """Show the file as the proposals would read it, and add the answer to one question."""
    from arcload.formats.imports import preview
    from arcload.formats.imports.tasklist.columns.sheet import is_answer
    from arcload.formats.imports.tasklist.columns.vocabulary import IGNORED, MEANINGS

    if file and file.table:
        asked = (each for each in file.table.distinct if repr(each.name) in question.place)
        _show_columns(next(asked, file.table.main))
    if file and file.draft:
        _show(
            "With the most likely answers, the first tasks are",
            preview.HEADERS,
            preview.first_tasks(file.draft),
        )
    say(f"{question.place}: {question.doubt}".removeprefix(": "))
    if question.choices:
        say(f"You can answer: {', '.join(question.choices)}.")
    while True:
        answer = typer.prompt(printable(question.name), question.proposal, err=True).strip()
        is_open = question.kind == "setting" or is_answer(answer)
        if answer in question.choices or (is_open and not question.choices):
            return answers.plus(question, answer)
        say(f"Please answer one of: {', '.join(question.choices or [*MEANINGS, IGNORED])}.")


def _show_columns(sheet: "Sheet") -> None:
    """A line for each column, since a terminal is too narrow to set them side by side."""
    rows = (
        (
            each.letters,
            each.title,
            each.answer + "?" * bool(each.doubt),
            ", ".join(islice(each.contents.samples, CELLS_SHOWN)),
        )
        for each in sheet.columns
    )
    _show(f"The sheet {sheet.name}", ("", "Header", "Read as", "First cells"), rows)


def _show(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(*headers, title=Text(printable(title)), title_justify="left", box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*(Text(printable(cell[:60])) for cell in row))
    Console(stderr=True).print(table)
