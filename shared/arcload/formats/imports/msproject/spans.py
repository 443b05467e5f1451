"""Where an exported task lies, and how much of its duration and its work is done."""

from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple

from arcload.formats.exports.elements import Minutes, Shift
from arcload.model.plan import Plan, PlannedArc

ONE_DAY = timedelta(1)


class Span(NamedTuple):
    """A task's moments, and the hours of its duration. They add up as MS Project's do."""

    start: str | None
    finish: str | None
    actual_hours: float
    remaining_hours: float
    stop: str | None = None
    resume: str | None = None
    """For a running task: where its done part ends, and where the rest begins."""

    @property
    def hours(self) -> float:
        """Its whole duration."""
        return self.actual_hours + self.remaining_hours


class Spans:
    """The spans of one plan's arcs."""

    def __init__(self, plan: Plan, shift: Shift) -> None:
        self._today = plan.today
        self._workdays = plan.calendar.working_days
        self._shift = shift
        self._hours_per_day = shift.minutes / 60

    def of(self, arc: PlannedArc) -> Span:
        """A begun arc lasts what it has really taken, whatever its days were."""
        shift = self._shift
        if is_wait(arc):
            return self._wait(arc)
        finish = shift.evening(arc.finish, dict(self.short_days(arc)).get(arc.finish))
        if not arc.days:
            return Span(finish, finish, 0, 0)
        start = arc.actual_start or arc.start
        if arc.status == "finished":
            start = min(start, arc.finish)  # It may have been reported for a day to come.
            days = self._workdays.count(start, arc.finish + ONE_DAY)
            return Span(shift.morning(start), finish, days * self._hours_per_day, 0)
        remaining = arc.days_left * self._hours_per_day
        if not arc.actual_start:
            return Span(shift.morning(start), finish, 0, remaining)
        start = min(start, arc.start)
        days = max(self._workdays.count(start, self._today), 0)
        stop = (
            shift.evening(self._workdays.offset(self._today, -1)) if days else shift.morning(start)
        )
        done = days * self._hours_per_day
        return Span(shift.morning(start), finish, done, remaining, stop, shift.morning(arc.start))

    def short_days(self, arc: PlannedArc) -> Minutes:
        """The working days in its span that are not whole ones: on hold, paused or slowed."""
        is_running = arc.status == "running" and not is_wait(arc)
        on_hold = self._workdays.between(self._today, arc.start - ONE_DAY) if is_running else []
        # Rounding the running total keeps the sum of the minutes equal to the duration.
        totals = accumulate(arc.shares.values(), initial=0.0)
        ends = [round(total * self._shift.minutes) for total in totals]
        minutes = (end - start for start, end in pairwise(ends))
        return (*((day, 0) for day in on_hold), *zip(arc.shares, minutes, strict=True))

    def _wait(self, arc: PlannedArc) -> Span:
        """Elapsed time runs on through the night, and ends at the hour at which it began."""
        start, end = min(arc.actual_start or arc.start, arc.start), self._end_of_wait(arc)
        # Only a task that has an actual start may be partly over.
        rest_from = min(max(self._today, start), end) if arc.actual_start else start
        hours = ((rest_from - start).days * 24, (end - rest_from).days * 24)
        return Span(self._shift.morning(start), self._shift.morning(end), *hours)

    def _end_of_wait(self, arc: PlannedArc) -> date:
        """The morning on which a wait is over: after its days, unless a report says otherwise."""
        soonest = arc.finish + ONE_DAY
        latest = self._workdays.offset(soonest, 0)
        return min(max(arc.start + timedelta(arc.days), soonest), latest)


def is_wait(arc: PlannedArc) -> bool:
    """A wait that is over shows as finished, and is the only such arc that needs no report."""
    has_run_out = arc.status == "finished" and not arc.actual_finish
    is_idle = arc.days > 0 and not any(arc.hours.values())
    return is_idle and (arc.status == "wait" or has_run_out)
