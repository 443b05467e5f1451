"""Bad input, described by its place and its cause."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

ROW_NAMES = {
    "projects": "project",
    "arcs": "arc",
    "skills": "skill",
    "shops": "shop",
    "materials": "material",
    "links": "link",
    "capacity_changes": "capacity change",
    "commitments": "commitment",
    "supply": "delivery",
    "payment_delays": "payment delay",
    "payments": "payment",
    "ways": "way",
    "history": "history row",
    "closed": "closed order",
    "guesses": "guess",
    "holds": "hold",
    "spaces": "space",
    "changes": "change",
    "absences": "absence",
    "planned_pace": "pace",
    "draws": "draw",
    "forecast": "forecast line",
}

Location = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input."""

    place: str
    """Where it is, in the user's terms."""
    cause: str
    """What is wrong there."""
    location: Location = ()
    """The keys and positions that lead to it."""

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
    """Name a location in the user's terms: project 'hull', arc 'weld', days."""
    words: list[str] = []
    for step in location:
        document = _child(document, step)
        if isinstance(step, str):
            words.append(step if step.isprintable() and len(step) < 80 else quoted(step))
            continue
        table = words.pop() if words else "item"
        name = document.get("id") if isinstance(document, dict) else None
        has_name = isinstance(name, str | int) and name != ""
        label = quoted(str(name)) if has_name else str(step + 1)
        words.append(f"{ROW_NAMES.get(table, table)} {label}")
    return Fault(", ".join(words), cause, location)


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
