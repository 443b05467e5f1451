"""The argument and the options by which a command reads a plant."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import arcload
from arcload.model.faults import quoted, refusal
from arcload_services.cli.terminal import exit_on_bad_input, say

if TYPE_CHECKING:
    from arcload.formats.loading import Opened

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


def read_plant(path: Path, columns: Columns = None, settings: Settings = None) -> "arcload.Plant":
    """A plant from any file. Bad input ends the command."""
    with opened(path, columns, settings) as file:
        plant = file.plant()
    if file.gaps:
        flags = [f"--column={each}" for each in columns or ()]
        flags += [f"--setting={each}" for each in settings or ()]
        command = shlex.join(["arcload", "convert", str(path), "marked.xlsx", *flags])
        say(f"For a workbook with the gaps marked: {command}")
    return plant


@contextmanager
def opened(path: Path, columns: Columns, settings: Settings) -> Iterator["Opened"]:
    """A file to read. Where it raises a question, the errors end with how to answer."""
    from arcload.formats.imports.tasklist.answers import Answers, DoubtError
    from arcload.formats.imports.tasklist.vocabulary import MEANINGS
    from arcload.formats.loading import Opened

    with exit_on_bad_input():
        answers = Answers(_pairs("--column", columns), _pairs("--setting", settings))
    file = None
    try:
        with exit_on_bad_input(path):
            file = Opened(path, say, answers)
            yield file
    except typer.Exit as stop:
        error = stop.__context__
        if "the setting" in str(error) and not (file and file.has_own_layout):
            say(HOW_TO_SET)
        elif isinstance(error, DoubtError):
            say(HOW_TO_ANSWER.format(", ".join(MEANINGS)))
        raise


def _pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    pairs = {}
    for text in texts or ():
        name, _, value = text.rpartition("=")
        if not name:
            raise refusal(flag, f"{quoted(text)} should have a name, = and a value")
        pairs[name.strip()] = value.strip()
    return pairs
