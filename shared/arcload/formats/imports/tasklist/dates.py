"""The dates of a task table, which may also be months, lack their year, or be numbers of days."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from arcload.formats.cells.notation import Notation, UnclearError, month_named
from arcload.formats.cells.units import UNITS
from arcload.formats.imports.tasklist.columns.lexicon import plain
from arcload.formats.sheets.grid import EPOCH_1900
from arcload.model import limits

MARKED = re.compile(r"(.*\d)\s*(\*|(?<= )A)")
"""Primavera marks a date that is constrained, and one that is actual."""
NUMBERED = re.compile(r"(?!(?:19|20)\d\d$)(?:([^\W\d]+)\.? ?\+?)?(\d{1,4}(?:[.,]\d+)?)")
"""A day, a week or a month of the project: 21, Day 21, W3."""
SERIAL_NUMBER = re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")
YEAR = r"(?P<year>(?:19|20|21)\d\d)"
PERIODS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        YEAR,
        rf"{YEAR}[-/.](?P<month>\d\d?)",
        rf"(?P<month>\d\d?|[^\W\d]{{3,}})[-/., ]+{YEAR}",
        rf"Q(?P<quarter>[1-4])[-/ ]*{YEAR}",
        rf"{YEAR}[-/ ]*Q(?P<quarter>[1-4])",
        rf"{YEAR}-?W(?P<week>\d\d)",
    )
]
YEARLESS = re.compile(r"\d\d?([/.])\d\d?\.?|\d\d?\.?[- ][^\W\d]{3,}\.?|[^\W\d]{3,}\.? \d\d?\w{0,2}")
SPAN = re.compile(r"(\S*\d[/.-]\d.*?|.*[^\W\d]{3}.*\d)(?: ?[~–] ?| (?:-|to|→) )(.*\d.*)")
"""A start and a finish in one cell."""
EITHER_ORDER = [Notation((), None, order, None) for order in ("day first", "month first")]
HALF_A_YEAR = timedelta(183)


def unmarked(cell: Any) -> tuple[Any, str]:
    """A cell without the mark of a date, and that mark."""
    found = MARKED.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return (found[1], found[2]) if found else (cell, "")


def is_date(text: str) -> bool:
    """Whether a text could be nothing but a date."""
    for notation in EITHER_ORDER:
        with suppress(ValueError):
            return limits.FIRST_YEAR <= int(notation.day(text)[:4]) <= limits.LAST_YEAR
    return not text.replace(".", "").isdigit() and _period(text) is not None


def numbered_unit(text: str) -> str | None:
    """For a numbered day, week or month: its unit, which is empty if it names none."""
    found = NUMBERED.fullmatch(text)
    if not (found and found[1]):
        return "" if found else None
    word = plain(found[1])
    return {"m": "months", "t": ""}.get(word, UNITS.get(word))


def with_some_year(cell: Any) -> Any:
    """A cell as a whole date, from which the order of its day and month can be seen."""
    return _with_year(cell, 2000) if isinstance(cell, str) and YEARLESS.fullmatch(cell) else cell


class Dates:
    """Reads the dates of one sheet."""

    def __init__(self, notation: Notation, today: date) -> None:
        self.notation = notation
        self._today = today
        self.first_without_year: date | None = None

    def day(self, cell: Any, *, is_end: bool) -> str:
        """A month or a quarter gives its first day, or at an end its last. Raises ValueError."""
        try:
            return self.notation.day(cell)
        except UnclearError:
            raise
        except ValueError:
            text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
            if period := _period(text):
                return str(period[is_end])
            if serial := SERIAL_NUMBER.fullmatch(text):
                return str(EPOCH_1900 + timedelta(int(serial[1])))
            with suppress(ValueError):
                if isinstance(cell, str) and YEARLESS.fullmatch(text):
                    return str(self._in_likeliest_year(text))
            raise

    def _in_likeliest_year(self, text: str) -> date:
        """The first such date lies within half a year of today, and the others mostly after it."""
        first = self.first_without_year
        earliest = first - HALF_A_YEAR / 3 if first else self._today - HALF_A_YEAR
        day = date.fromisoformat(self.notation.day(_with_year(text, earliest.year)))
        day = day if day >= earliest else day.replace(year=day.year + 1)
        self.first_without_year = first or day
        return day


def _with_year(text: str, year: int) -> str:
    found = YEARLESS.fullmatch(text)
    return f"{text.rstrip('.')}{(found and found[1]) or ' '}{year}"


def _period(text: str) -> tuple[date, date] | None:
    """The first and the last day of a year, a quarter, a month or a week."""
    found = next(filter(None, (pattern.fullmatch(text) for pattern in PERIODS)), None)
    if not found:
        return None
    parts, year = found.groupdict(), int(found["year"])
    first, last = 1, 12
    if "quarter" in parts:
        first, last = 3 * int(found["quarter"]) - 2, 3 * int(found["quarter"])
    elif name := parts.get("month"):
        first = last = int(name) if name.isdecimal() else month_named(name) or 0
    try:
        if week := int(parts.get("week", 0)):
            return date.fromisocalendar(year, week, 1), date.fromisocalendar(year, week, 7)
        return date(year, first, 1), date(year, last, monthrange(year, last)[1])
    except ValueError:
        return None
