"""A file's working time."""

from datetime import date, datetime, time, timedelta
from statistics import fmean

from arcload.formats.imports.msproject.recurrence import days_of
from arcload.formats.imports.msproject.xml import MINUTES_PER_DAY, Node
from arcload.formats.imports.omissions import Omissions
from arcload.model import limits
from arcload.model.calendar import WEEKDAYS, Workdays

Spans = list[tuple[int, int]]
"""The stretches of a day that are worked, each from and to a minute of the day."""

DEFAULT_SPANS = [(8 * 60, 12 * 60), (13 * 60, 17 * 60)]


class WorkingTime:
    """A calendar, by default the project's, as one week and its exceptions."""

    def __init__(self, file: Node, omissions: Omissions, uid: str = "") -> None:
        self.holidays: set[date] = set()
        self.extra_workdays: set[date] = set()
        self._is_workday = [True] * 5 + [False] * 2
        self._spans_by_weekday: dict[int, Spans] = {}
        for calendar in _with_bases(file, uid or file.text("CalendarUID")):
            self._apply(calendar, omissions)
        if not any(self._is_workday):
            if not uid:
                raise file.fault("CalendarUID", "a calendar with a working day")
            self._is_workday = [True] * 7
        worked = [
            spans
            for day, spans in self._spans_by_weekday.items()
            if spans and self._is_workday[day]
        ]
        self._usual_spans = max(worked, key=worked.count, default=DEFAULT_SPANS)
        lengths = [_length(self._spans(day)) for day in range(7) if self._is_workday[day]]
        self.is_uneven = len(set(lengths)) > 1
        # Durations are working time, so the calendar outranks MinutesPerDay.
        self.minutes_per_day = fmean(lengths) if worked else _stated_minutes_per_day(file)
        # An exception may only change the hours of a day that is worked anyway.
        self.extra_workdays = {
            day for day in self.extra_workdays if not self._is_workday[day.weekday()]
        }
        self._calendar = Workdays(self.workdays, self.holidays, self.extra_workdays)

    @property
    def workdays(self) -> list[str]:
        """The names of the days of the week that are worked."""
        return [day for day, works in zip(WEEKDAYS, self._is_workday, strict=True) if works]

    def between(self, first: datetime, last: datetime) -> float:
        """Working days, with their fractions. Negative if `last` comes first."""
        if last < first:
            return -self.between(last, first)
        whole = self._calendar.count(first.date(), last.date())
        return whole - self._share_worked(first) + self._share_worked(last)

    def elapsed_as_days(self, start: datetime | None, minutes: float) -> float:
        """The working days in so many minutes of calendar time; an average if `start` is None."""
        is_past_limit = abs(minutes) > MINUTES_PER_DAY * limits.HORIZON_DAYS
        if not start or is_past_limit:
            return minutes / MINUTES_PER_DAY * sum(self._is_workday) / 7
        return self.between(start, start + timedelta(minutes=minutes))

    def first_day(self, moment: datetime, offset: int = 0) -> date:
        """The working day on which work from that moment begins, or the one `offset` later."""
        day = moment.date() + timedelta(self._share_worked(moment) >= 1)
        return self._calendar.offset(day, min(offset, limits.HORIZON_DAYS))

    def day_from(self, moment: datetime) -> date:
        """The moment's own day, or the next working day if that day's work is over."""
        return self.first_day(moment) if self._share_worked(moment) >= 1 else moment.date()

    def last_day(self, moment: datetime) -> date:
        """The day on which work that lasts until that moment ends. A bare date is all that day."""
        is_before_work = moment.time() != time() and not self._share_worked(moment)
        is_workday = self._calendar.count(moment.date(), moment.date() + timedelta(1))
        if is_before_work and is_workday:
            return self._calendar.offset(moment.date(), -1)
        return moment.date()

    def days_between(self, first: date, end: date) -> int:
        """The working days from `first` up to `end`."""
        return self._calendar.count(first, end)

    def start_for_finish(self, finish: datetime, days: int) -> date:
        """The first start from which work of so many days does not end before `finish`."""
        if self._share_worked(finish):
            finish = datetime.combine(finish.date() + timedelta(1), time())
        return self.first_day(finish, -min(days, limits.HORIZON_DAYS))

    def _apply(self, calendar: Node, omissions: Omissions) -> None:
        exceptions = list(calendar.all("Exceptions/Exception"))
        for day in calendar.all("WeekDays/WeekDay"):
            day_type = int(day.number("DayType"))
            if day_type == 0:  # An exception, in the older form.
                exceptions.append(day)
                continue
            weekday = (day_type - 2) % 7  # DayType 1 is Sunday.
            self._is_workday[weekday] = day.flag("DayWorking")
            self._spans_by_weekday[weekday] = _spans_of(day)
        for exception in exceptions:
            days = set(days_of(exception))
            if exception.flag("DayWorking"):
                self.holidays -= days
                self.extra_workdays |= days
            else:
                self.holidays |= days
                self.extra_workdays -= days
        if calendar.all("WorkWeeks/WorkWeek"):
            omissions.add("alternative work weeks in the calendar")

    def _spans(self, weekday: int) -> Spans:
        return self._spans_by_weekday.get(weekday) or self._usual_spans

    def _share_worked(self, moment: datetime) -> float:
        """How much of its day's work is done by that moment, from 0 to 1."""
        if not self._calendar.count(moment.date(), moment.date() + timedelta(1)):
            return 0
        now = moment.hour * 60 + moment.minute
        spans = self._spans(moment.weekday())
        return sum(max(min(now, end) - start, 0) for start, end in spans) / _length(spans)


def _with_bases(file: Node, uid: str) -> list[Node]:
    """A calendar after those that it is based on."""
    unvisited = {each.text("UID"): each for each in file.all("Calendars/Calendar")}
    chain = []
    while calendar := unvisited.pop(uid, None):
        chain.append(calendar)
        uid = calendar.text("BaseCalendarUID")
    return chain[::-1]


def _stated_minutes_per_day(file: Node) -> float:
    return min(max(file.number("MinutesPerDay", 8 * 60), 1), MINUTES_PER_DAY)


def _length(spans: Spans) -> int:
    return sum(end - start for start, end in spans)


def _spans_of(day: Node) -> Spans:
    spans = []
    for span in day.all("WorkingTimes/WorkingTime"):
        if not span.text("FromTime"):
            continue
        start = _minute_of_day(span, "FromTime")
        end = _minute_of_day(span, "ToTime") or MINUTES_PER_DAY
        if start < end:
            spans.append((start, end))
    return spans


def _minute_of_day(span: Node, field: str) -> int:
    try:
        moment = time.fromisoformat(span.text(field).replace("24:00", "00:00", 1))
    except ValueError:
        raise span.fault(field, "a time") from None
    return moment.hour * 60 + moment.minute
