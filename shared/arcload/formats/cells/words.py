"""Words in a cell that stand for a value: yes and no, weekdays, and a spreadsheet's errors."""

import re
import unicodedata
from typing import Any

from arcload.formats.cells.text import FORMULA_ERROR
from arcload.formats.sheets.grid import Flaw, error_cell
from arcload.model.calendar import WEEKDAYS

# A spreadsheet saves its booleans to CSV in its own language.
YES = {"yes", "y", "true", "1", "x", "✓", "✔", "ja", "j", "wahr", "waar", "oui", "vrai"}
YES |= {"sí", "si", "sì", "sim", "verdadero", "vero"}
NO = {
    "no",
    "n",
    "false",
    "0",
    "-",
    "nein",
    "falsch",
    "nee",
    "onwaar",
    "non",
    "não",
    "faux",
    "falso",
}
ACCENT = re.compile("[\u0300-\u036f]")


def composed(text: str) -> str:
    """A text with each accent joined to its letter. A Mac may save them apart."""
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def unaccented(text: str) -> str:
    """A text in lower case and without its accents, however those were saved."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", ACCENT.sub("", letters))


def read_workdays(text: str) -> list[str]:
    """The days in "mon, tue" or "Monday to Saturday". Any other word is left for the checks."""
    text = re.sub(r"\s*(?:[-–]|\bto\b)\s*", "-", text.lower())
    days: list[str] = []
    for item in re.findall(r"\w+(?:-\w+)?", re.sub(r"\band\b", ",", text)):
        first = item[:3]
        last = item.rpartition("-")[2][:3]
        if {first, last} <= set(WEEKDAYS):
            start = WEEKDAYS.index(first)
            week = WEEKDAYS[start:] + WEEKDAYS[:start]
            days += week[: week.index(last) + 1]
        else:
            days.append(item)
    return days


def check_cell(cell: Any) -> None:
    """Raise ValueError if a cell shows an error, or has no value."""
    if isinstance(cell, str) and FORMULA_ERROR.fullmatch(cell):
        cell = error_cell(cell)
    if isinstance(cell, Flaw):
        raise ValueError(cell.cause)
