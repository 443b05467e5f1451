"""A header taken apart: what it could mean, and in which unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from arcload.formats.cells.currencies import is_currency
from arcload.formats.cells.units import UNITS
from arcload.formats.imports.tasklist.vocabulary import IN_DOUBT, MEANINGS
from arcload.formats.sheets.grid import fold
from arcload.formats.workbook.headers import need_column

QUALIFIER = re.compile(
    "planned|plan|estimated|est|scheduled|sched|original|target|budgeted|budget|standard|std|total"
    "|early|current|forecast|quoted|approx|net|optional"
)
QUALIFIED = re.compile(rf"^({QUALIFIER.pattern})|({QUALIFIER.pattern}|required|needed)$")
NO_TRADE = re.compile(
    "(actual|act|remaining|rem|overtime|ot|baseline|bl|spent|booked|used|earned|variance|queue|wait"
    "|move|confirmed|float|free|total|slack|lag|cum|calendar|available|nonlabou?r|atcompletion).*"
)
BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
PER_PIECE = re.compile(r"\s*(/\s*|\bper )(pc|pcs|piece|part|unit|item|ea|stk)\b|\beach\b")
PER_PERSON = re.compile(r"\s*(/\s*|\bper )(man|person|head|worker)\b")
THOUSANDS = re.compile(r"(?i)^k(?=.)|(?<=.)k$|\W?000s?$|^thousands?$")
IN = re.compile(r"^(in|per) ")
LONGEST_HEADER = 80


class Header(NamedTuple):
    """What a header's words allow."""

    name: str
    """Folded, and without its unit."""
    meanings: tuple[tuple[float, str], ...] = ()
    """Each with its rank, of which the lowest is the surest."""
    unit: str = ""
    trade: str = ""
    """The skill, if the header could be that of its hours."""
    is_calendar_time: bool = False
    remark: str = ""
    """What stands in its brackets and is not understood."""
    scale: int = 1
    """1,000 if it counts in thousands."""


def is_sign(text: str) -> bool:
    """Whether a text is only a currency, or the sign for percent or pieces."""
    return text.lower() in ("%", "pcs") or is_currency(text)


@lru_cache(maxsize=4096)
def header_of(title: str) -> Header:
    """Take a header apart."""
    if len(title) > LONGEST_HEADER:
        return Header("")
    text = title.casefold().replace("#", " no ").replace("%", " percent ").replace("_", " ")
    text, is_each = PER_PIECE.subn("", text)
    text, is_per_person = PER_PERSON.subn("", text)
    words = re.findall(r"[^\W_]+", BRACKETS.sub(" ", text))
    brackets = [fold(IN.sub("", each)) for each in BRACKETS.findall(text)]
    units = [UNITS.get(each.removeprefix("calendar")) for each in (*brackets, *words[-1:])]
    unit = next(filter(None, units), "") or UNITS.get("".join(words), "")
    meanings = _meanings("".join(words))
    if not meanings and len(words) > 1 and words[-1] in UNITS:
        words = words[:-2] if words[-2] in ("in", "per") else words[:-1]
        meanings = _meanings("".join(words))
    if is_each or is_per_person:
        word = "hours each" if is_each else "hours per person"
        meanings = [(rank, word) for rank, each in meanings if each.startswith("hours")]
    if unit:  # Machine (h) is no machine, nor Start day a length.
        meanings = [each for each in meanings if MEANINGS[each[1]].kind not in ("text", "date")]
    name = "".join(words)
    trade = "" if meanings else _trade(title, name, unit)
    is_understood = unit or is_each or is_per_person
    remark = "" if is_understood else next(filter(_is_unknown, BRACKETS.findall(title)), "")
    currency, in_thousands = THOUSANDS.subn("", IN.sub("", remark), 1)
    if in_thousands and not _is_unknown(currency):
        return Header(name, tuple(meanings), scale=1_000)
    return Header(name, tuple(meanings), unit, trade, "calendar" in text, remark)


def _is_unknown(remark: str) -> bool:
    text = IN.sub("", remark.strip()).removesuffix("/day")
    return bool(fold(text)) and not (is_sign(text) or QUALIFIER.fullmatch(fold(text)))


def _meanings(name: str) -> list[tuple[float, str]]:
    found: list[tuple[float, str]] = [
        (rank, word)
        for word, meaning in MEANINGS.items()
        for rank, pattern in enumerate(meaning.headers)
        if re.fullmatch(pattern, name)
    ]
    if not found and (rest := QUALIFIED.sub("", name, 1)) != name:
        return [(rank + 0.5, word) for rank, word in _meanings(rest)]
    return found


def _trade(title: str, name: str, unit: str) -> str:
    """Welder, from Hours: Welder, Welder hours or Welder (h)."""
    need = need_column(title)
    if need and need.unit == "hours":
        trade = need.field.partition(":")[2]
    elif unit == "hours" and name not in IN_DOUBT:
        trade = re.sub(r"[\s_,-]*([(\[][^()]*[)\]]|[^\W_]+\.?)\s*$", "", title).strip()
    else:
        return ""
    return "" if NO_TRADE.fullmatch(fold(trade)) else trade
