"""Events, faults and revisions in the planner's words."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date

from arcload.changes.guesses import FIGURES, by_figure, standing
from arcload.messages.outbox import Cause
from arcload.model.faults import Fault, InputError
from arcload.model.fields import Document
from arcload.model.words import day, first_few, listed
from arcload_services.runtime import authorship

ISO_DATE = re.compile(r"(?<![\w-])\d{4}-\d\d-\d\d(?![\w-])")
SOURCES = {
    "arcload/pages": "in the pages",
    "arcload/gateway": "over the API",
    "arcload/clock": "by the clock",
    "arcload/example": "as the example",
    "arcload/restore": "from a backup",
}
AUTHORS = {
    authorship.BUS: "over the bus",
    authorship.CLOCK: "",
    authorship.COMMAND_LINE: "from the command line",
    authorship.LOCAL_USER: "by the local user",
    authorship.READ_TOKEN: "with the read token",
    authorship.WRITE_TOKEN: "with the write token",
}


def with_plain_dates(text: object) -> str:
    """A text with 2027-01-04 as 4 Jan 2027."""

    def written(found: re.Match[str]) -> str:
        with suppress(ValueError):
            return day(date.fromisoformat(found[0]))
        return found[0]

    return ISO_DATE.sub(written, str(text))


def plain_fault(fault: Fault) -> str:
    """A fault as one line of a page."""
    return str(Fault(fault.label or fault.place, fault.cause))


def who_and_when(cause: Cause) -> str:
    """Who made a revision, when, and where."""
    source = SOURCES.get(cause.source or "") or (cause.source and f"from {cause.source}")
    user = cause.user and AUTHORS.get(cause.user, f"by {cause.user}")
    return ", ".join(filter(None, [f"{day(cause.at)}, {cause.at:%H:%M} UTC", user, source]))


def guesses_of(plant: Document) -> str:
    """The figures that are still guesses, for the middle of a sentence."""
    guessed = by_figure(standing(plant))
    return listed(
        [
            FIGURES[figure].words + (f" ({first_few(names, 2)})" if names else "")
            for figure, names in guessed.items()
        ]
    )


def as_ranges(days: list[str]) -> str:
    """Some dates, with each run of them as its first and its last."""
    runs: list[list[date]] = []
    for each in sorted(map(date.fromisoformat, days)):
        if runs and (each - runs[-1][-1]).days == 1:
            runs[-1][1:] = [each]
        else:
            runs.append([each])
    return ", ".join(" to ".join(map(str, run)) for run in runs)


@contextmanager
def in_plain_words() -> Iterator[None]:
    """Let a refusal go on with its causes alone, as a page's script is to show them."""
    try:
        yield
    except InputError as error:
        causes = (with_plain_dates(fault.cause) for fault in error.faults)
        raise InputError(Fault("", cause) for cause in causes) from None
