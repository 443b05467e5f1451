"""Numbers and dates as people type them. What a whole column leaves open is never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

from arcload.formats.cells.currencies import CURRENCY, with_one_sign
from arcload.formats.cells.words import unaccented
from arcload.model.calendar import WEEKDAYS
from arcload.model.faults import quoted

# In the patterns for numbers, ¤ stands for any currency sign, and _ for any thousands separator.
SPACE_BETWEEN_THOUSANDS = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3})")
SIGN_OR_BRACKETS = re.compile(r"^(¤?)[-+]|^\((.*)\)$")
EXPONENT = re.compile(r"(.*\d)[eE]([-+]?\d{1,3})")
GROUPED_DIGITS = re.compile(r"[1-9]\d{0,2}(?:_\d{2,3})*_\d{3}")
AMBIGUOUS_NUMBER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
UNIT = re.compile(r"(?<=\d) ?/?[a-zA-Z]+\??$")
TRAILING_MINUS = re.compile(r"(.*\d)-")
FROM_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
"""Digits and signs as an East Asian keyboard types them."""
DECIMAL_MARKS = {"point": ".", "comma": ","}

HALF_DAY = r"(?:[^\W\d]{1,2}\.? ?[^\W\d]{0,2}\.?)"
"""AM or PM, in any language."""
BEFORE_TIME = r"(?:T|(?<=\d\d-\d\d-\d\d)-|[ ,]+(?:[上下]午|午[前後]|오[전후])? ?)"
TIME = re.compile(
    rf"{BEFORE_TIME}\d{{1,2}}:\d\d(:\d\d(\.\d+)?)?\s*{HALF_DAY}?\s*(-?[+-]\d\d:?\d\d)?$"
)
WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|^(mo|di|mi|do|fr|sa|so)\.?,?\s+"
    r"|^[^\W\d]{2,12}\.?,?\s+(?=\d+[./-]\d+[./-]\d|\d+\.? \D+\d)|\s*\([^\W\d]{1,3}\)$",
    re.IGNORECASE,
)
NUMERIC_DATE = re.compile(r"(\d{1,4})\s*([./-])\s*(\d{1,2})\s*\2\s*(\d{1,4})\.?", re.ASCII)
EAST_ASIAN_DATE = re.compile(r"(\d{4})[年년] ?(\d{1,2})[月월] ?(\d{1,2})[日일]")
MONTHS = "jan feb mar|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez".split()  # noqa: SIM905
LANGUAGES = ("es", "fr", "pt", "it", "nl", "sv", "da", "pl", "ru", "tr", "id")
FILLERS = ("de", "del", "of", "\u0433")


class UnclearError(ValueError):
    """A cell could be read in two ways, and a setting would say which."""


class Notation:
    """How one column writes its numbers and dates, as far as a setting or its own cells show.

    `decimal_mark` and `date_order` are the values of those settings, and `epoch` is the day from
    which the file counts its dates. Each is None if it is not given.
    """

    def __init__(
        self,
        cells: Iterable[Any],
        decimal_mark: str | None,
        date_order: str | None,
        epoch: date | None,
    ) -> None:
        cells = set(cells)
        marks, orders = _proven_marks_and_orders(cells)
        self.may_be_swapped = bool(orders) and _could_be_swapped(cells)
        """A spreadsheet in another locale takes the dates that it can the wrong way round."""
        self._decimal_mark = DECIMAL_MARKS.get(decimal_mark or "") or _only(marks)
        self._date_order = date_order or _only(orders)
        self._epoch = epoch

    def number(self, cell: Any, signs: str = "") -> float:
        """A cell as a number. Raises ValueError if it is none, or could be two.

        `signs` are what else it may have: ¤ for a currency, and %.
        """
        if isinstance(cell, str):
            is_plain = cell.isascii() and cell.isdigit()
            return float(cell) if is_plain else self._typed_number(cell, signs)
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        raise _not_a("number", cell)

    def day(self, cell: Any) -> str:
        """A cell as an ISO date. Raises ValueError if it is none, or could be two."""
        if isinstance(cell, datetime):
            return cell.date().isoformat()
        if isinstance(cell, date):
            return cell.isoformat()
        is_serial_number = isinstance(cell, float) and 10_000 < cell < 110_000
        if is_serial_number and self._epoch:
            return (self._epoch + timedelta(int(cell))).isoformat()
        text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
        if parts := self._year_month_day(text):
            year, month, day = map(int, parts)
            century = 2000 if len(parts[0]) == 2 else 0
            with suppress(ValueError):
                return date(century + year, month, day).isoformat()
        raise _not_a("date such as 2027-03-31", cell)

    def _typed_number(self, cell: str, signs: str) -> float:
        sign, digits, power = _number_parts(cell, signs)
        mark = _proven_decimal_mark(digits) or self._decimal_mark
        if not mark and AMBIGUOUS_NUMBER.fullmatch(digits):
            whole = re.sub("[.,]", "", digits)
            decimal = float(digits.replace(",", "."))
            raise UnclearError(
                f"{quoted(cell)} could mean {whole} or {decimal:g}; "
                "set 'Decimal mark' to point or comma"
            )
        grouped, _, fraction = digits.partition(mark or ".")
        grouped = re.sub(r"[.,]", "_", grouped)
        whole = grouped.replace("_", "")
        is_well_grouped = re.fullmatch(r"\d*", grouped) or GROUPED_DIGITS.fullmatch(grouped)
        is_all_digits = re.fullmatch(r"\d+", whole + fraction)
        if not (is_well_grouped and is_all_digits):
            raise _not_a("number", cell)
        return float(Decimal(f"{sign}{whole}.{fraction}0e{power}"))

    def _year_month_day(self, cell: str) -> tuple[str, str, str] | None:
        text = _date_alone(cell)
        if re.fullmatch(r"\d{8}", text, re.ASCII):
            return text[:4], text[4:6], text[6:]
        parts = NUMERIC_DATE.fullmatch(EAST_ASIAN_DATE.sub(r"\1-\2-\3", text))
        if not parts:
            return _with_month_name(text)
        first, separator, second, last = parts.groups()
        if len(first) == 4:
            return first, second, last
        order = self._date_order or _evident_order(int(first), separator, int(second))
        if not order:
            raise UnclearError(
                f"{quoted(cell)} could have its day or its month first; set 'Date order' to say "
                "which"
            )
        return (last, second, first) if order == "day first" else (last, first, second)


def _not_a(wanted: str, cell: Any) -> ValueError:
    shown = quoted(cell) if isinstance(cell, str) else cell
    return ValueError(f"should be a {wanted}, not {shown}")


def _only(values: set[str]) -> str | None:
    return next(iter(values)) if len(values) == 1 else None


def _proven_marks_and_orders(cells: Iterable[Any]) -> tuple[set[str], set[str]]:
    """The decimal marks and the date orders that some cell can only be read with."""
    marks = set()
    orders = set()
    for text in {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}:
        parts = NUMERIC_DATE.fullmatch(_date_alone(text))
        if parts and len(parts[1]) < 3:  # The year does not come first.
            if int(parts[1]) > 12:
                orders.add("day first")
            if int(parts[3]) > 12:
                orders.add("month first")
            orders.update(_order_by_weekday(text, *map(int, parts.group(1, 3, 4))))
            continue
        _, digits, _ = _number_parts(UNIT.sub("", text), "¤%")
        mark = _proven_decimal_mark(digits)
        if mark and re.fullmatch(r"[\d_.,]+", digits):
            marks.add(mark)
    return marks, orders


def _order_by_weekday(text: str, first: int, second: int, year: int) -> set[str]:
    """The one order in which a date such as Mon 3/1/27 falls on its weekday, if there is one."""
    year += 2000 * (year < 100)
    fitting = set()
    for order, month, day in (("day first", second, first), ("month first", first, second)):
        with suppress(ValueError):
            if text.lower().startswith(WEEKDAYS[date(year, month, day).weekday()]):
                fitting.add(order)
    return fitting if len(fitting) == 1 else set()


def _could_be_swapped(cells: Iterable[Any]) -> bool:
    days = [cell for cell in cells if isinstance(cell, date)]
    return all(day.day <= 12 for day in days) and any(day.day != day.month for day in days)


def _number_parts(text: str, signs: str) -> tuple[str, str, int]:
    """A number's sign, its digits and marks, and its power of ten."""
    text = text.translate(FROM_FULL_WIDTH).replace("\u2212", "-").lstrip("'")
    if trailing := TRAILING_MINUS.fullmatch(text):  # As ledgers export it.
        text = f"-{trailing[1]}"
    text = text.replace("_", "?")  # A typed underscore must not pass for a separator.
    text = with_one_sign(text)
    text = "".join(SPACE_BETWEEN_THOUSANDS.sub("_", text).split())
    is_in_brackets = text.startswith("(") and text.endswith(")")
    is_negative = is_in_brackets or text.startswith(("-", "¤-"))
    sign = "-" if is_negative else ""
    text = SIGN_OR_BRACKETS.sub(r"\1\2", text)
    if "¤" in signs:
        text = CURRENCY.sub("", text)
    if exponent := EXPONENT.fullmatch(text):
        # A mantissa has no thousands. One more zero keeps 6.250 from looking as if it had.
        padding = "0" if AMBIGUOUS_NUMBER.fullmatch(exponent[1]) else ""
        return sign, exponent[1] + padding, int(exponent[2])
    if "%" in signs and text.endswith("%"):
        return sign, text[:-1], -2
    return sign, text, 0


def _proven_decimal_mark(digits: str) -> str | None:
    """The decimal mark that a number proves, if it proves one."""
    marks: list[str] = re.findall(r"[.,]", digits)
    if not marks or AMBIGUOUS_NUMBER.fullmatch(digits):
        return None
    only_separates_thousands = len(marks) > 1 and len(set(marks)) == 1
    if only_separates_thousands:
        return "," if marks[0] == "." else "."
    return marks[-1]


def _date_alone(text: str) -> str:
    """The text without a weekday before it or a time after it."""
    return WEEKDAY.sub("", TIME.sub("", text.lstrip("'")))


def _evident_order(first: int, separator: str, second: int) -> str | None:
    """The order that one date shows by itself, if it shows one."""
    # Nobody puts the month first between dots.
    reads_day_first = separator == "." or first > 12 or first == second
    if reads_day_first:
        return "day first"
    return "month first" if second > 12 else None


def _with_month_name(text: str) -> tuple[str, str, str] | None:
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", unaccented(text))
    words = [word for word in re.findall(r"[^\W\d]+", text) if word not in FILLERS]
    numbers = re.findall(r"[0-9]{1,5}", text)
    if (len(words), len(numbers)) != (1, 2) or not (month := month_named(words[0])):
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return year, str(month), day


def month_named(word: str) -> int | None:
    """The number of a month, from its name or its abbreviation in one of the main languages."""
    word = unaccented(word)
    usual = (month for month, names in enumerate(MONTHS, 1) if re.match(names, word))
    return next(usual, None) or _foreign_months().get(word)


@cache
def _foreign_months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {
        unaccented(name).rstrip("."): month
        for language in LANGUAGES
        for width in ("wide", "abbreviated")
        for context in ("format", "stand-alone")
        for month, name in get_month_names(width, context, language).items()
    }


PLAIN = Notation((), None, None, None)
"""For text that stands in no column."""
