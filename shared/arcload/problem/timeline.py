"""The calendar as numbered working days. Today is day 0, and the past is negative."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection
from datetime import date, timedelta

import numpy as np

from arcload.model.calendar import WEEKDAYS, Calendar, Weekday
from arcload.model.resources import Absence, Span
from arcload.problem.arrays import Bools, Floats, Ints, floats, ints


class Timeline:
    """The working days of the horizon, and the periods that they form."""

    def __init__(self, calendar: Calendar) -> None:
        self.today = calendar.start
        self.workdays = calendar.working_days
        self.dates = self.workdays.between(calendar.start, calendar.end)
        self.days = len(self.dates)
        self.elapsed = ints([(day - self.today).days for day in self.dates])
        """Calendar days from today to each working day."""
        self._weekdays = (self.elapsed + self.today.weekday()) % 7
        self.bounds = self.split(calendar.period)
        """Each period's first day, and then the number of days."""
        self.lengths = np.diff(self.bounds)
        self.periods = len(self.lengths)
        self.period_of = span_of_each_day(self.bounds)
        self.periods_of_interest = min(calendar.periods_of_interest or self.periods, self.periods)

    def split(self, period: str) -> Ints:
        """The first day of each month, week or day, and then the number of days."""
        keys = [first_day(period, day) for day in self.dates]
        return ints([0, *(n for n in range(1, self.days) if keys[n] != keys[n - 1]), self.days])

    def number(self, day: date) -> int:
        """The number of the first working day on or after a date, outside the horizon too."""
        if self.today <= day <= self.dates[-1]:
            return self.days_before(day)
        return self.workdays.count(self.today, day)

    def end_of(self, day: date) -> int:
        """The last end that keeps a date, outside the horizon too."""
        return self.number(day + timedelta(1))

    def date_of(self, number: int) -> date:
        """The date of a working day, outside the horizon too."""
        if 0 <= number < self.days:
            return self.dates[number]
        return self.workdays.offset(self.today, int(number))

    def days_before(self, day: date) -> int:
        """Working days of the horizon that lie before a date."""
        return bisect_left(self.dates, day)

    def days_through(self, day: date) -> int:
        """Working days of the horizon up to and including a date."""
        return bisect_right(self.dates, day)

    def falls_on(self, weekdays: Collection[Weekday]) -> Bools:
        """By day: whether it is one of some days of the week. None stands for all."""
        return np.array([not weekdays or name in weekdays for name in WEEKDAYS])[self._weekdays]

    def covered_by(self, row: Span | Absence) -> Ints | slice:
        """The working days of the horizon to which a row applies."""
        first = self.days_before(row.from_ or date.min)
        days = slice(first, self.days_through(row.to or date.max))
        return first + np.flatnonzero(self.falls_on(row.weekdays)[days]) if row.weekdays else days

    def by_period(self, daily: Floats) -> Floats:
        """Sum the last axis, which is by day, over each period."""
        return sum_within(daily, self.bounds)


def sum_within(daily: Floats, bounds: Ints) -> Floats:
    """Sum the last axis over spans of days."""
    return floats(np.add.reduceat(daily, bounds[:-1], axis=-1))


def span_of_each_day(bounds: Ints) -> Ints:
    """For each day, the number of the span that holds it."""
    return ints(np.repeat(np.arange(len(bounds) - 1), np.diff(bounds)))


def first_day(period: str, day: date) -> date:
    """The calendar date on which the month, week or day around `day` begins."""
    return day - timedelta({"month": day.day - 1, "week": day.weekday(), "day": 0}[period])
