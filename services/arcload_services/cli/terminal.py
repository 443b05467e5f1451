"""The terminal: reporting bad input, showing progress, and keeping standard output clean."""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from types import FrameType

import typer

from arcload.model.faults import InputError

BAD_INPUT = 2
UNPLACED = 3


def printable(text: str) -> str:
    """Text without control characters: users' text must not steer the terminal."""
    return "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    is_joiner = character in "\u200c\u200d"
    if character.isprintable() or is_joiner:
        return character
    return " " if character.isspace() else "\ufffd"


def say(text: str) -> None:
    """Print a line on standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def report(error: InputError, source: Path | None) -> None:
    """List the faults of some input."""
    total = len(error.faults)
    if source and error.faults[0].place != str(source):
        say(f"{source} has {total} error{'s' * (total > 1)}:")
    for fault in error.faults:
        say(f"  {fault}")


@contextmanager
def exit_on_bad_input(source: Path | None = None) -> Iterator[None]:
    """End with status 2 and a list of the faults, if the input is bad."""
    try:
        yield
    except InputError as error:
        report(error, source)
        raise typer.Exit(BAD_INPUT) from None


@contextmanager
def progress_display() -> Iterator[Callable[[str], None]]:
    """Show progress on standard error, where anything that a solver prints from C goes too."""
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    last_line = time.monotonic()
    last_step = ""

    def now_and_then(step: str) -> None:
        nonlocal last_line, last_step
        is_due = ("Compiling" in step and not last_step) or time.monotonic() - last_line > 1.5
        if step != last_step and is_due:
            last_line = time.monotonic()
            last_step = step
            say(step)

    sys.stdout.flush()
    standard_output = os.dup(1)
    os.dup2(2, 1)
    try:
        if console.is_terminal:
            with console.status("Starting") as status:
                yield lambda step: status.update(Text(printable(step)))
        else:
            yield now_and_then
    finally:
        os.dup2(standard_output, 1)
        os.close(standard_output)


@contextmanager
def interruptible() -> Iterator[Event]:
    """The first Ctrl-C sets the event, and a second one ends the command."""
    stop = Event()

    def ask_to_stop(number: int, frame: FrameType | None) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.write(2, b"Finishing with the best plan so far. Ctrl-C again gives up.\n")

    usual = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)
