"""The argument and the options by which a command reads a plant."""

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn, TypeVar

import typer

import arcload
from arcload.model.faults import InputError, quoted, refusal
from arcload_services.cli.asking import ask, flags, is_attended
from arcload_services.cli.terminal import BAD_INPUT, exit_on_bad_input, report, say

if TYPE_CHECKING:
    from arcload.formats.reading import Opened

PlantFile = Annotated[
    Path,
    typer.Argument(
        metavar="PLANT",
        help="JSON, a workbook, CSV, one table of tasks, or a file of MS Project or Primavera.",
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADER=MEANING",
        help="For a table of tasks: what a column holds, such as 'Time=hours'. May be repeated.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--setting",
        metavar="NAME=VALUE",
        help="For a table of tasks: Today, Date order, Decimal mark, Workdays, Sheet and others.",
    ),
]
HOW_TO_ANSWER = "Answer with --column 'HEADER=MEANING'. The meanings are: {}, or ignore."
HOW_TO_SET = "Give a setting as in --setting 'Date order=day first'."

Record = TypeVar("Record")


def read_plant(path: Path, columns: Columns = None, settings: Settings = None) -> "arcload.Plant":
    """A plant from any file. Bad input ends the command."""

    def plant_in(file: "Opened") -> "arcload.Plant":
        plant = file.plant()
        if file.is_import:
            command = ["arcload", "convert", str(path), "marked.xlsx", *flags(file.answers)]
            say(f"For a workbook with the guesses marked: {shlex.join(command)}")
        return plant

    return read(path, columns, settings, plant_in)


def read(
    path: Path, columns: Columns, settings: Settings, take: Callable[["Opened"], Record]
) -> Record:
    """What `take` makes of a file. A person at the terminal is asked the file's questions."""
    from arcload.formats.imports.answers import Answers, questions_of
    from arcload.formats.reading import Opened

    with exit_on_bad_input():
        given = answers = Answers(_pairs("--column", columns), _pairs("--setting", settings))
    while True:
        file = None
        try:
            file = Opened(path, say, answers)
            record = take(file)
        except InputError as error:
            questions = questions_of(error)
            if not (questions and is_attended()):
                _refuse(path, error, file)
            answers = ask(file, questions[0], answers)
            continue
        if answers != given:
            say(f"To read it this way without being asked, add: {shlex.join(flags(answers))}")
        return record


def _refuse(path: Path, error: InputError, file: "Opened | None") -> NoReturn:
    """End the command. The errors are followed by how to answer them."""
    from arcload.formats.imports.answers import Answers, questions_of
    from arcload.formats.imports.tasklist.columns.vocabulary import MEANINGS

    report(error, path)
    proposed = Answers()
    for question in questions_of(error):
        proposed = proposed.plus(question, question.proposal)
    if proposed.columns or "which column" in str(error):
        say(HOW_TO_ANSWER.format(", ".join(MEANINGS)))
    elif "the setting" in str(error) and not (proposed.settings or (file and file.has_own_layout)):
        say(HOW_TO_SET)
    if proposed != Answers():
        say(f"If the most likely answers are right, add: {shlex.join(flags(proposed))}")
    raise typer.Exit(BAD_INPUT) from None


def _pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    pairs = {}
    for text in texts or ():
        name, _, value = text.rpartition("=")
        if not name:
            raise refusal(flag, f"{quoted(text)} should have a name, = and a value")
        pairs[name.strip()] = value.strip()
    return pairs
