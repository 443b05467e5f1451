"""Numbers and dates as people read them."""

import calendar
import math
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from arcload.model.calendar import WEEKDAYS
from arcload.model.forecast import Forecast
from arcload.model.plan import Plan

WITH_UNIT = re.compile(
    r"(?P<name>.*?\w),? [(\[]?(?P<unit>t|tons|tonnes|kg|lbs?|m[23²³]?|ft|l|litres|liters|pcs)[)\]]?"
)


def money(amount: float) -> str:
    """A whole amount, with thousands marked."""
    return f"{round(amount):,}"


def roughly(amount: float) -> str:
    """An amount to three digits."""
    return money(float(f"{amount:.3g}"))


def within(amount: float, error: float | None) -> float:
    """An amount, rounded at the first digit of its error."""
    return round(amount, -math.floor(math.log10(error))) if error and error >= 1 else amount


def signed(amount: float) -> str:
    """A whole amount with its sign."""
    return f"{round(amount):+,}".replace("-", "\u2212") if round(amount) else "0"


def number(value: float) -> str:
    """A quantity to three digits, or whole from 100 on."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{round(value, 4) + 0:.3g}"


def percent(share: float) -> str:
    """A chance, in whole percent. Only a certain one is 0% or 100%."""
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"


def count(amount: int, noun: str) -> str:
    """A number with its noun: 1 day, 2 days."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def hours(amount: float) -> str:
    """Whole hours, but for less than one."""
    return count(round(amount), "hour") if amount >= 0.95 else f"{number(amount)} hours"


def people(amount: float) -> str:
    """1 person, 2 people."""
    return "1 person" if amount == 1 else f"{amount:,g} people"


def days_covered(row: Mapping[str, Any]) -> str:
    """The days of a capacity change, a commitment or an absence, for the end of a sentence."""
    names = [calendar.day_name[WEEKDAYS.index(name)] + "s" for name in row.get("weekdays", ())]
    dates = "".join(f" {edge} {row[edge]}" for edge in ("from", "to") if edge in row)
    return f" on {listed(names)}{dates}" if names else dates


def quantity_of(amount: float, material: str) -> str:
    """6 t of plate, if the material's id ends in its unit; otherwise 6 units of it."""
    figure = f"{amount:,.0f}" if amount >= 1_000 else f"{round(amount, 3) or amount:g}"
    if found := WITH_UNIT.fullmatch(material):
        return f"{figure} {found['unit']} of {found['name']}"
    return f"{figure} {'unit' if amount == 1 else 'units'} of {material}"


def yearly_rate(row: Forecast) -> str:
    """The rate of a line of the forecast."""
    if row.income_per_year is None:
        return f"{number(row.orders_per_year or 0)} order{'s' * (row.orders_per_year != 1)} a year"
    return f"orders worth {money(row.income_per_year)} a year"


def listed(names: Sequence[str]) -> str:
    """A, B and C."""
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def first_few(names: Sequence[str], most: int = 3) -> str:
    """A, B, C and 4 more."""
    rest = [f"{len(names) - most:,} more"] if len(names) > most else []
    return listed([*names[:most], *rest])


def day(when: date) -> str:
    """A date: 4 Jan 2027."""
    return f"{when.day} {when:%b %Y}"


def period_name(plan: Plan, period: int) -> str:
    """A period of a plan, by its number from 1."""
    start = plan.periods[period - 1].start
    return {"month": f"{start:%b %Y}", "week": f"week of {day(start)}", "day": day(start)}[
        plan.period
    ]


def span_name(period: str, start: date) -> str:
    """The period that begins on a date, with its preposition."""
    return {
        "month": f"in {start:%B %Y}",
        "week": f"in the week of {day(start)}",
        "day": f"on {day(start)}",
    }[period]
