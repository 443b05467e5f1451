"""The pieces that an exported file is built of: elements, times and calendars."""

import re
from collections.abc import Collection
from datetime import date
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from arcload.formats.imports.msproject.xml import MINUTES_PER_DAY
from arcload.model.calendar import WEEKDAYS
from arcload.model.plan import Trade, WorkCalendar

FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

Minutes = tuple[tuple[date, int], ...]
"""Some days, each with the minutes that are worked on it."""


class Shift:
    """The plant's working time. Each working day is one shift without a break."""

    def __init__(self, calendar: WorkCalendar) -> None:
        self._calendar = calendar
        self.minutes = max(round(calendar.hours_per_shift * 60), 1)
        self._first_minute = min(8 * 60, MINUTES_PER_DAY - self.minutes)
        self.start = _time_of_day(self._first_minute)
        self.end = _time_of_day(self._first_minute + self.minutes)

    def morning(self, day: date | None) -> str | None:
        """The moment at which work begins on a day."""
        return f"{day}T{self.start}" if day else None

    def evening(self, day: date | None, minutes: int | None = None) -> str | None:
        """The moment at which work ends on a day, or on one of so many minutes."""
        # Midnight would be read as the start of the day.
        end = _time_of_day(self._first_minute + (minutes or self.minutes))
        return f"{day}T{end.replace('00:00:00', '23:59:00')}" if day else None

    def add_calendar(self, parent: Element, uid: int, name: str, short_days: Minutes) -> None:
        """Add the plant's calendar, with some days shorter or off."""
        calendar = add(parent, "Calendar", UID=uid, Name=name, IsBaseCalendar=True)
        week = self._add_week(calendar, self._calendar.workdays)
        # A date may have only one exception, so each kind overrules the one before.
        exceptions = dict.fromkeys(self._calendar.holidays, 0)
        exceptions |= dict.fromkeys(self._calendar.extra_workdays, self.minutes)
        exceptions |= dict(short_days)
        for day, minutes in sorted(exceptions.items()):
            self._add_day(week, 0, minutes, day)

    def add_trade_calendar(self, parent: Element, uid: int, trade: Trade) -> None:
        """Add a skill's own week and shift, on the plant's holidays."""
        own = self._calendar.model_copy(update={"hours_per_shift": trade.hours_per_shift})
        fields = {"UID": uid, "Name": trade.skill, "IsBaseCalendar": False, "BaseCalendarUID": 1}
        week = [day for day in own.workdays if day in (trade.workdays or WEEKDAYS)]
        Shift(own)._add_week(add(parent, "Calendar", **fields), week)

    def _add_week(self, calendar: Element, workdays: Collection[str]) -> Element:
        week = add(calendar, "WeekDays")
        for day_type, weekday in enumerate((WEEKDAYS[-1], *WEEKDAYS[:-1]), 1):
            self._add_day(week, day_type, self.minutes * (weekday in workdays))
        return week

    def _add_day(self, week: Element, day_type: int, minutes: int, day: date | None = None) -> None:
        element = add(week, "WeekDay", DayType=day_type, DayWorking=minutes > 0)
        if day:
            add(element, "TimePeriod", FromDate=f"{day}T00:00:00", ToDate=f"{day}T23:59:00")
        if minutes:
            end = _time_of_day(self._first_minute + minutes)
            add(add(element, "WorkingTimes"), "WorkingTime", FromTime=self.start, ToTime=end)


def add(parent: Element, tag: str, /, **fields: Any) -> Element:
    """Add a child element with these fields, and return it."""
    element = SubElement(parent, tag)
    fill(element, **fields)
    return element


def fill(element: Element, /, **fields: Any) -> None:
    """The schema fixes the order of the fields, so they are written as given."""
    for name, value in fields.items():
        if value is not None:
            text = str(int(value) if isinstance(value, bool) else value)
            SubElement(element, name).text = FORBIDDEN_IN_XML.sub("\ufffd", text)


def _time_of_day(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}:00"


def duration(hours: float) -> str:
    """A span of time, as the format writes it."""
    minutes, seconds = divmod(round(hours * 3600), 60)
    return f"PT{minutes // 60}H{minutes % 60}M{seconds}S"
