"""A header taken apart: what its words could mean, and in which unit."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from arcload.formats.cells.currencies import is_currency
from arcload.formats.cells.units import CALENDAR_DAYS, SHORT_UNITS, UNITS
from arcload.formats.imports.tasklist.columns.lexicon import DIGITS, UNKNOWN, terms_of, tokens_of
from arcload.formats.imports.tasklist.columns.vocabulary import MEANINGS, NAMES
from arcload.formats.sheets.grid import fold
from arcload.formats.workbook.headers import need_column

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
SIGNS = {"#": " no ", "№": " no ", "°": "o ", "%": " percent ", "/": " per "}
THOUSANDS = re.compile(r"(?i)^k(?=.)|(?<=.)k$|\W?000s?$|^thousands?$")
IN = re.compile(r"^in ")
OF_TEXT = {"planned", "target"}
QUALIFIERS = {*OF_TEXT, "estimate", "likely", "calendar"}
"""They leave a header's meaning as it is, but a header without them is surer."""
LONGEST_HEADER = 80
NO_UNIT_BY_ITSELF = ("tag", "m", "d", "w", "y", "j")

Phrase = list[tuple[frozenset[str], bool]]
"""Each place's terms, and whether it may be empty."""


def _phrase(text: str) -> Phrase:
    return [(frozenset(each.rstrip("?").split("|")), each[-1] == "?") for each in text.split()]


PHRASES = [
    (rank, word, _phrase(text))
    for word, meaning in MEANINGS.items()
    for rank, texts in meaning.headers.items()
    for text in texts.split(",")
]


class Header(NamedTuple):
    """What a header's words allow."""

    terms: frozenset[str] = frozenset()
    meanings: tuple[tuple[float, str], ...] = ()
    """Those that all of its words fit, each with its rank, the surest first."""
    hints: tuple[str, ...] = ()
    """Those that some of its words fit, the likeliest first."""
    unit: str = ""
    trade: str = ""
    """The skill, if the header could be that of its hours."""
    remark: str = ""
    """What stands in its brackets and is not understood."""
    scale: int = 1
    """1,000 if it counts in thousands."""

    @property
    def is_unknown(self) -> bool:
        """Whether its words say nothing."""
        return self.terms <= {UNKNOWN, DIGITS, "planned", "target"}

    @property
    def is_aside(self) -> bool:
        """Whether it holds what a plan is not made from, such as float or hours spent."""
        return "aside" in self.terms or ("actual" in self.terms and "percent" not in self.terms)


def is_sign(text: str) -> bool:
    """Whether a text is only a currency, or the sign for percent or pieces."""
    return text.lower() in ("%", "pcs") or is_currency(text)


@lru_cache(maxsize=4096)
def header_of(title: str) -> Header:
    """Take a header apart."""
    if len(title) > LONGEST_HEADER:
        return Header(frozenset({UNKNOWN}))
    words = _terms(BRACKETS.sub(" ", title), has_name=False)
    remark, scale = "", 1
    for text in (IN.sub("", each.strip()) for each in BRACKETS.findall(title)):
        currency, in_thousands = THOUSANDS.subn("", text, 1)
        if in_thousands and (not currency or is_sign(currency)):
            scale = 1_000
        elif UNKNOWN in (inner := _terms(text, has_name=True)) or text[1:] in ("€", "$", "£"):
            remark = text if not is_sign(text) else ""
        else:
            words = inner + words  # The unit in brackets outranks a word such as min.
    if len(set(words) & CALENDAR_DAYS.keys()) > 1 and "min" in tokens_of(title):
        words = ["best" if word == "minutes" else word for word in words]
    unit = next((word for word in words if word in CALENDAR_DAYS), "")
    terms = frozenset(map(_kind_of_unit, words))
    fits = sorted(_fits(terms))
    meanings = tuple((rank, word) for strangers, rank, word in fits if not strangers)
    hints = tuple(dict.fromkeys(word for strangers, _, word in fits if strangers))
    trade = "" if meanings else _trade(title, terms, unit)
    return Header(terms, meanings, hints, unit, trade, remark, scale)


def _terms(text: str, *, has_name: bool) -> list[str]:
    """After a name, a short word such as h or std is a unit."""
    signless = " ".join(word for word in text.split() if not is_currency(word))
    tokens = tokens_of(signless.translate(str.maketrans(SIGNS)))
    is_after_name = len(tokens) > 1 and tokens[-1] not in NO_UNIT_BY_ITSELF
    if tokens and tokens[-1] in UNITS and (has_name or is_after_name):
        tokens[-1] = UNITS[tokens[-1]] if len(tokens[-1]) < 4 else tokens[-1]
    return list(terms_of(tokens))


def _kind_of_unit(word: str) -> str:
    if word not in CALENDAR_DAYS:
        return word
    return "hours" if word in SHORT_UNITS else "days"


def _fits(terms: frozenset[str]) -> Iterator[tuple[int, float, str]]:
    """Each meaning that has its terms here: how many others there are, its rank, and its word."""
    for rank, word, phrase in PHRASES:
        if not all(is_optional or own & terms for own, is_optional in phrase):
            continue
        rest = terms.difference(*(own for own, _ in phrase))
        if len(rest) == len(terms):
            continue
        if word not in NAMES:
            rest -= {"task", "operation"}
        if MEANINGS[word].kind == "date":
            rest -= {"date", "appointment", "time", "days", "hours", "id"}
        free = OF_TEXT if MEANINGS[word].kind == "text" else QUALIFIERS
        yield len(rest - free), rank + 0.5 * bool(rest & free), word


def _trade(title: str, terms: frozenset[str], unit: str) -> str:
    """Welder, from Hours: Welder, Welder hours or Welder (h)."""
    need = need_column(title)
    if terms & {"aside", "actual", "remaining", "overtime", "wait", "capacity", "days", "calendar"}:
        return ""
    if need and need.unit == "hours":
        return need.field.partition(":")[2]
    if unit != "hours" or UNKNOWN not in terms:
        return ""
    name = re.sub(r"[\s_,-]*([(\[][^()]*[)\]]|[^\W_]+\.?)\s*$", "", title).strip()
    return name if fold(name) else ""
