"""The working days and the periods. A *morning* is the number of a working day: today's is 0."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date, timedelta

from arcload.model.calendar import Calendar

MARGIN = 1_500
WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
PERIOD_LABEL = {"month": "%Y-%m", "week": "%G-%V", "day": "%Y-%j"}


class Days:
    """A plant's calendar, from some years back to some years past the horizon."""

    def __init__(self, calendar: Calendar) -> None:
        self.today = calendar.start
        length = (calendar.end - calendar.start).days
        around = (self.today + timedelta(n) for n in range(-MARGIN, length + MARGIN))
        self._all = [day for day in around if _is_worked(calendar, day)]
        self._past = bisect_left(self._all, self.today)
        self.horizon = [day for day in self._all[self._past :] if day <= calendar.end]
        labelled: dict[str, list[date]] = {}
        for day in self.horizon:
            labelled.setdefault(day.strftime(PERIOD_LABEL[calendar.period]), []).append(day)
        self.periods = dict(enumerate(labelled.values(), 1))
        self.period_of: dict[date, int] = {}
        for period, days in self.periods.items():
            self.period_of |= dict.fromkeys(days, period)
        everything = len(self.periods)
        self.last_of_interest = min(calendar.periods_of_interest or everything, everything)

    def morning(self, day: date) -> int:
        """That of the first working day on or after a date."""
        return bisect_left(self._all, day) - self._past

    def date_of(self, morning: int) -> date:
        """The date of a working day."""
        return self._all[self._past + morning]


def _is_worked(calendar: Calendar, day: date) -> bool:
    is_usual = WEEK[day.weekday()] in calendar.workdays and day not in calendar.holidays
    return is_usual or day in calendar.extra_workdays


def is_among(day: date, weekdays: Sequence[str]) -> bool:
    """With no days of the week named, every day is."""
    return not weekdays or WEEK[day.weekday()] in weekdays


def days_after(day: date, limit: date | None) -> int:
    """The calendar days by which a date misses a limit, if there is one."""
    return max((day - limit).days, 0) if limit else 0
