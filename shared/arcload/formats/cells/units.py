"""Lengths of time, and rates, as people type them: 3 wks, 1d 4h, 2 edays, 1:30, 37/h."""

import math
import re
from datetime import time, timedelta
from typing import Any, NamedTuple

from arcload.formats.cells.notation import Notation
from arcload.formats.cells.words import unaccented
from arcload.formats.sheets.grid import fold
from arcload.model.faults import quoted
from arcload.model.fields import Document

SPELLINGS = {
    "seconds": "sec secs second sekunden segundos secondes",
    "minutes": "m min mins minute minuten minutos minuto minuti minut мин минут 分 分钟 분",
    "hours": "h hr hrs hour mh manhours workinghours std stunde stunden hora horas heure heures"
    " ora ore uur uren godz godzin godziny tim timmar saat sati jam ч час часа часов часы"
    " 小时 小時 工时 시간",
    "days": "d dy dys day wd md mandays workday workdays workingday workingdays tag tage tagen"
    " dia dias día días j jr jrs jour jours gg giorno giorni dag dagen dagar dage dni dani dzień"
    " gün hari ngày д дн день дня дней дни 天 日 日間 工作日 个工作日 일",
    "weeks": "w wk wks week woche wochen sem semana semanas semaine semaines settimana settimane"
    " weken vecka veckor tydzień tygodnie hafta minggu нед неделя недели недель 周 週 週間 주",
    "months": "mo mon mons mth mths month monat monate mes mês meses mois mese mesi maand maanden"
    " bulan мес месяц месяца месяцев 个月 ヶ月 개월",
    "years": "y yr yrs year",
}
UNITS = {
    spelling: unit
    for unit, words in SPELLINGS.items()
    for word in (unit, *words.split())
    for spelling in (word, unaccented(word))
}
SHORT_UNITS = ("seconds", "minutes", "hours")
CALENDAR_DAYS = {
    "seconds": 1 / 86_400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1,
    "weeks": 7,
    "months": 30,
    "years": 365,
}
PART = re.compile(r"(-?[\d.,'\u2019]+(?:\s\d{3}[\d.,]*)*)\s*([^\W\d_][^\d]*)")
ELAPSED = re.compile(r"elapsed|calendar|cal|e|c")
CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::00)?")
ISO_DURATION = re.compile(r"p(?=.*\d)(?:(\d+)w)?(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?)?")
PER_UNIT = re.compile(r"(.*?)\s*(?:/|\bper\b|\ban?\b)\s*([^\W\d]+)\.?")
LONGEST_TEXT = 100


class Duration(NamedTuple):
    """A length of time, counted both ways."""

    days: float
    """Working days."""
    calendar_days: float
    is_elapsed: bool = False
    """It was typed as calendar time."""


class Week(NamedTuple):
    """What a day and a week of work are. As in MS Project, a month is four weeks."""

    hours_per_day: float = 8
    workdays: int = 5

    def days_in(self, unit: str) -> float:
        """The working days in a unit of time."""
        hour = 1 / self.hours_per_day
        short = {"seconds": hour / 3600, "minutes": hour / 60, "hours": hour, "days": 1}
        return short.get(unit) or self.workdays * {"weeks": 1, "months": 4, "years": 52}[unit]

    def duration(self, cell: Any, notation: Notation, bare: str = "days") -> Duration:
        """A cell as a duration, in the unit `bare` if it names none. Raises ValueError."""
        parts = _parts(cell, notation, bare) or [(notation.number(cell), bare, False)]
        calendar_days = sum(amount * CALENDAR_DAYS[unit] for amount, unit, _ in parts)
        if any(is_elapsed for *_, is_elapsed in parts):
            return Duration(calendar_days * self.workdays / 7, calendar_days, is_elapsed=True)
        days = sum(amount * self.days_in(unit) for amount, unit, _ in parts)
        return Duration(days, calendar_days)

    def hours(self, cell: Any, notation: Notation, bare: str = "hours") -> float:
        """A cell as hours of work."""
        if bare == "hours" and not has_unit(cell):
            return notation.number(cell)
        return round(self.duration(cell, notation, bare).days * self.hours_per_day, 9)

    def rate(self, cell: Any, notation: Notation, bare: str = "hours") -> float:
        """A cell as money for an hour. If it names no unit of time, it is for one of `bare`."""
        found = PER_UNIT.fullmatch(cell[:LONGEST_TEXT]) if isinstance(cell, str) else None
        if found and fold(found[2]) in UNITS:
            cell, bare = found[1], UNITS[fold(found[2])]
        amount = notation.number(cell, "¤")
        if bare == "hours":
            return amount
        return round(amount / self.days_in(bare) / self.hours_per_day, 9)


def week_of(calendar: Document) -> Week:
    """The week of a calendar that is not yet checked."""
    hours = calendar.get("hours_per_shift")
    days = calendar.get("workdays")
    usual = Week()
    return Week(
        hours if isinstance(hours, int | float) and 0.01 <= hours <= 24 else usual.hours_per_day,
        len(set(days)) if isinstance(days, list) and days else usual.workdays,
    )


def round_up(days: float) -> int:
    """Whole days. An error in the last digits must not add one."""
    return math.ceil(round(days, 4))


def days_left(days: int, share_done: float) -> int:
    """What remains of a running task. A percentage that was rounded must not add a day."""
    return max(round_up((1 - share_done) * days - min(0.005 * days, 0.5)), 1)


def has_unit(cell: Any) -> bool:
    """Whether a cell says by itself in what it counts."""
    if isinstance(cell, str):
        return ":" in cell or cell.rstrip("?. ")[-1:].isalpha()
    return isinstance(cell, time | timedelta)


def _parts(cell: Any, notation: Notation, bare: str) -> list[tuple[float, str, bool]]:
    """Each amount with its unit, and whether that is elapsed time."""
    if not has_unit(cell):
        return []
    if isinstance(cell, timedelta):
        return [(cell.total_seconds() / 60, "minutes", False)]
    if clock := CLOCK.fullmatch(str(cell)):
        return [(int(clock[1]) * 60 + int(clock[2]), "minutes", False)]
    text = unaccented(str(cell)).removesuffix("?")  # That only marks an estimate.
    if iso := ISO_DURATION.fullmatch(text):
        amounts = zip(iso.groups(), ("weeks", "days", "hours", "minutes", "seconds"), strict=True)
        return [(float(amount), unit, False) for amount, unit in amounts if amount]
    is_elapsed = text.startswith("e")  # As Smartsheet writes it: e3d.
    text = text.removeprefix("e")
    if len(text) > LONGEST_TEXT or PART.sub("", text):
        raise _not_a_duration(cell, bare)
    parts: list[tuple[float, str, bool]] = []
    for amount, word in PART.findall(text):
        name = fold(word)
        prefix = None if name in UNITS else ELAPSED.match(name)
        unit = UNITS.get(name[prefix.end() :] if prefix else name)
        if not unit or re.search(r"[^\w\s.,-]|-$", word):
            raise _not_a_duration(cell, bare)
        if name == "m" and bare not in SHORT_UNITS and not parts:
            raise ValueError(f"{quoted(cell)} could be minutes or months; write min or mo")
        parts.append((notation.number(amount), unit, is_elapsed or bool(prefix)))
    return parts


def _not_a_duration(cell: Any, bare: str) -> ValueError:
    wanted = f"a number of {bare}, or have a unit such as h, d or wk"
    return ValueError(f"should be {wanted}, not {quoted(str(cell))}")
