"""When the plant works, and how far ahead the plan looks."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta
from typing import Literal, get_args

import numpy as np

from arcload.model.fields import Day, Input, Ordinal, ShiftHours

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
Leveling = Literal["day", "period"]


def falls_on(day: date, weekdays: Collection[str]) -> bool:
    """Whether a date is one of some days of the week. To name none is to mean all."""
    return not weekdays or WEEKDAYS[day.weekday()] in weekdays


class Workdays:
    """The days on which a plant works, at any distance from today."""

    def __init__(
        self, week: Iterable[str], holidays: Iterable[date], extra: Iterable[date] = ()
    ) -> None:
        self._usual = np.busdaycalendar([day in week for day in WEEKDAYS], list(holidays))
        given = np.unique(np.array(list(extra), "datetime64[D]"))
        self._extra = given[~np.is_busday(given, busdaycal=self._usual)]

    def between(self, first: date, last: date) -> list[date]:
        """The working days from one date through another."""
        span = np.arange(np.datetime64(first), np.datetime64(last) + 1)
        is_worked = np.is_busday(span, busdaycal=self._usual) | np.isin(span, self._extra)
        days: list[date] = span[is_worked].tolist()
        return days

    def count(self, first: date, end: date) -> int:
        """The working days from `first` up to `end`; negative if `end` comes first."""
        if end < first:
            return -self.count(end, first)
        extra = self._extra.searchsorted(np.array([first, end], "datetime64[D]"))
        return int(np.busday_count(first, end, busdaycal=self._usual) + extra[1] - extra[0])

    def offset(self, first: date, days: int) -> date:
        """The working day that has so many others between `first` and itself, or the reverse."""
        usual = np.busday_offset(first, days, roll="forward", busdaycal=self._usual).item()
        if not isinstance(usual, date):
            return date.max if days > 0 else date.min
        if not len(self._extra):
            return usual
        if days >= 0:
            return self.between(first, usual)[days]
        return self.between(usual, first - timedelta(1))[days]


class Calendar(Input):
    """Today, the horizon, the working days between them, and the periods that they form."""

    start: Day
    """Today: the first day of the plan."""
    end: Day
    """The planning horizon: the last day on which work may be planned."""
    period: Literal["month", "week", "day"] = "month"
    """The period by which people are hired, laid off and paid."""
    leveling: Leveling | None = None
    """Whether the load must fit on each day, or only on a period's average."""
    workdays: tuple[Weekday, ...] = WEEKDAYS[:5]
    """The days of the week on which the plant works."""
    holidays: tuple[Day, ...] = ()
    """Dates on which nobody works."""
    extra_workdays: tuple[Day, ...] = ()
    """Dates on which the plant works, whatever the week and the holidays say."""
    hours_per_shift: ShiftHours = 8
    """Straight hours that one person works in a day."""
    periods_of_interest: Ordinal | None = None
    """How many periods the short-term figures cover. Blank: all."""

    @property
    def working_days(self) -> Workdays:
        """The calendar, for counting."""
        return Workdays(self.workdays, self.holidays, self.extra_workdays)
