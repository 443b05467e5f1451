"""The days on which an exception of a calendar falls."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta

from arcload.formats.imports.msproject.xml import Node
from arcload.model import limits

# The values of an exception's Type.
DAILY = 1
YEARLY_BY_DATE = 2
YEARLY_BY_POSITION = 3
MONTHLY_BY_DATE = 4
MONTHLY_BY_POSITION = 5
WEEKLY = 6
EVERY_NTH_DAY = 7
ON_WEEKDAYS = 8

WEEKDAYS_BY_MONTH_ITEM = {0: range(7), 1: range(5), 2: range(5, 7)}
"""Any day, a weekday, a day of the weekend. The items from 3 on are Sunday to Saturday."""


def days_of(exception: Node) -> Iterator[date]:
    """Each day of the exception's periods on which its rule falls."""
    for period in exception.all("TimePeriod"):
        start = period.moment("FromDate")
        end = period.moment("ToDate") if start else None
        if not (start and end):
            continue
        first = start.date()
        length = min((end.date() - first).days + 1, limits.HORIZON_DAYS)
        days = (first + timedelta(elapsed) for elapsed in range(length))
        yield from (day for day in days if _falls_on(exception, first, day))


def _falls_on(rule: Node, first: date, day: date) -> bool:
    kind = int(rule.number("Type", DAILY))
    interval = max(int(rule.number("Period", 1)), 1)
    if kind == WEEKLY:
        weeks = ((day - first).days + _days_since_sunday(first)) // 7
        return weeks % interval == 0 and _is_chosen_weekday(rule, day)
    if kind == EVERY_NTH_DAY:
        return (day - first).days % interval == 0
    if kind == ON_WEEKDAYS:
        return day.weekday() < 5
    if kind in (YEARLY_BY_DATE, YEARLY_BY_POSITION):
        is_chosen_month = day.month == rule.number("Month") + 1
        return is_chosen_month and _is_chosen_day_of_month(rule, kind, day)
    if kind in (MONTHLY_BY_DATE, MONTHLY_BY_POSITION):
        months = (day.year - first.year) * 12 + day.month - first.month
        return months % interval == 0 and _is_chosen_day_of_month(rule, kind, day)
    return True


def _days_since_sunday(day: date) -> int:
    return day.isoweekday() % 7


def _is_chosen_weekday(rule: Node, day: date) -> bool:
    bit = 1 << _days_since_sunday(day)
    return bool(int(rule.number("DaysOfWeek")) & bit)


def _is_chosen_day_of_month(rule: Node, kind: int, day: date) -> bool:
    if kind in (YEARLY_BY_DATE, MONTHLY_BY_DATE):
        return day.day == rule.number("MonthDay")
    item = int(rule.number("MonthItem"))
    position = int(rule.number("MonthPosition"))
    weekdays = WEEKDAYS_BY_MONTH_ITEM.get(item, [(item - 4) % 7])
    _, length = monthrange(day.year, day.month)
    month = [day.replace(day=number) for number in range(1, length + 1)]
    candidates = [each for each in month if each.weekday() in weekdays]
    # The positions are first to fourth, and last.
    return day == candidates[position if 0 <= position < 4 else -1]
