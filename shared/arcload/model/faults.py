"""Bad input, described by its place and its cause."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from arcload.model.vocabulary import KEYED_BY_USERS, key_of_row, row_name, word_for

Location = tuple[str | int, ...]
Naming = Callable[[str], str]


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input."""

    place: str
    """Where it is, by the names that the input itself uses."""
    cause: str
    """What is wrong there."""
    location: Location = ()
    """The keys and positions that lead to it."""
    label: str = field(default="", kw_only=True, compare=False)
    """A place in JSON as a planner would name it: order 'hull', task 'weld', predecessors."""

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ValueError):
    """The input cannot be used. `faults` lists everything that is wrong with it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class ConflictError(InputError):
    """A copy and the plant have both changed a value, each in its own way."""


def refusal(place: str, cause: str) -> InputError:
    """An error with one fault."""
    return InputError([Fault(place, cause)])


def fault_at(document: Any, location: Location, cause: str) -> Fault:
    """A fault at a location in a JSON document."""
    place = _place(document, location, key_of_row, str)
    return Fault(place, cause, location, label=_place(document, location, row_name, word_for))


def _place(document: Any, location: Location, row: Naming, word: Naming) -> str:
    """A location as a phrase: project 'hull', arc 'weld', days."""
    words: list[str] = []
    for before, step in pairwise(("", *location)):
        document = _child(document, step)
        if isinstance(step, str):
            is_plain = step.isprintable() and len(step) < 80
            name = step if before in KEYED_BY_USERS else word(step)
            words.append(name if is_plain else quoted(step))
            continue
        id = document.get("id") if isinstance(document, dict) else None
        which = quoted(str(id)) if isinstance(id, str | int) and id != "" else step + 1
        noun = row(before) if before and isinstance(before, str) else "item"
        words[-1:] = [f"{noun} {which}"]
    return ", ".join(words)


def _child(document: Any, step: str | int) -> Any:
    try:
        return document[step]
    except (LookupError, TypeError):
        return None


def quoted(value: object) -> str:
    """A user's value as it appears in a message: short, and without control characters."""
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:77]}..."


def unknown(kind: str, name: str, known: Collection[str]) -> str:
    """Say that a name is unknown, and suggest the nearest."""
    # Among thousands of names only those of about the same length are worth comparing.
    alike = [other for other in known if len(known) < 300 or abs(len(other) - len(name)) <= 1][:300]
    by_case = {other.casefold(): other for other in alike}
    nearest = get_close_matches(name.casefold().strip(), by_case, n=1)
    suggestion = f"; did you mean {quoted(by_case[nearest[0]])}?" if nearest else ""
    return f"unknown {kind} {quoted(name)}{suggestion}"
