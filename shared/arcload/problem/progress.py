"""What reports make of a project: which arcs are over, and when the running ones are worked."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from arcload.model.arc import Arc
from arcload.model.project import Project
from arcload.problem.arrays import Floats, Ints, ints
from arcload.problem.room import Calendars, Uses, first_window, least_length
from arcload.problem.shops import Shops
from arcload.problem.timeline import Timeline

Key = tuple[str, str]
"""An arc's project, and its id."""


class Remainder(NamedTuple):
    """What is left of a running arc."""

    days: Ints
    """The days on which it is worked. Some may lie past the horizon."""
    share: float
    """Of its hours."""
    uses: Uses
    """Those hours, by column."""
    resumes: int
    """The first day on which it may be worked."""


def remaining_days(arc: Arc, timeline: Timeline) -> int:
    """The working days that a begun arc still needs, as the plant gives them."""
    if arc.actual_finish or not arc.actual_start:
        return 0
    if arc.remaining_days is not None:
        return arc.remaining_days
    if arc.elapsed:
        return max(_wait_span(arc, timeline)[1], 0)
    days = arc.planned_days or arc.open_ways[0].days
    return min(days, max(1, days + min(timeline.number(arc.actual_start), 0)))


def actual_span(arc: Arc, timeline: Timeline) -> tuple[int, int]:
    """Where a begun arc starts, and where it ends if nothing holds it up."""
    has_reported_end = arc.actual_finish or arc.remaining_days is not None
    if arc.elapsed and arc.days and not (arc.actual_start and has_reported_end):
        return _wait_span(arc, timeline)
    end = remaining_days(arc, timeline)
    if arc.actual_finish:
        end = min(timeline.number(arc.actual_finish + timedelta(1)), 0)
    if arc.actual_start:
        return min(timeline.number(arc.actual_start), 0), end
    return end - arc.open_ways[0].days, end


def _wait_span(arc: Arc, timeline: Timeline) -> tuple[int, int]:
    """A wait lasts its calendar days from its one reported date, which is today at the latest."""
    length = timedelta(arc.days)
    first = min(arc.actual_start or timeline.today, timeline.today)
    if arc.actual_finish:
        first = min(arc.actual_finish + timedelta(1), timeline.today) - length
    return timeline.number(first), timeline.number(first + length)


class RunningWork:
    """Places the rest of each running arc. They go first, by priority and then by actual start."""

    def __init__(
        self, projects: Iterable[Project], shops: Shops, calendars: Calendars, by_day: bool
    ) -> None:
        self._shops = shops
        self._calendars = calendars
        self._free = shops.capacity - shops.workable(shops.committed, shops.capacity)
        self._free_today = np.minimum(self._free, self._free - shops.capacity + self._todays())
        self.load = np.zeros_like(shops.capacity)
        """By column and day."""
        self.remainders: dict[Key, Remainder] = {}
        for project, arc in sorted(self._running(projects), key=_precedence):
            self.remainders[project.id, arc.id] = self._place(arc, by_day)

    def _running(self, projects: Iterable[Project]) -> Iterable[tuple[Project, Arc]]:
        for project in projects:
            for arc in project.arcs:
                if arc.is_work and remaining_days(arc, self._shops.timeline):
                    yield project, arc

    def _todays(self) -> Floats:
        """Work under way slows to the people who are here, rather than wait for others."""
        shops = self._shops
        people = {
            skill.id: np.minimum(shops.headcounts[skill.id].most, skill.headcount or np.inf)
            for skill in shops.skills
        }
        return shops.capacity_with(people)

    def _place(self, arc: Arc, by_day: bool) -> Remainder:
        timeline = self._shops.timeline
        way = arc.open_ways[0]
        days = remaining_days(arc, timeline)
        length = arc.planned_days or way.days
        share = days / length if arc.share_done is None else 1 - arc.share_done
        uses: Uses = [(column, hours * share) for column, hours in self._shops.uses(way)]
        first = max(timeline.number(arc.resumes_on), 0) if arc.resumes_on else 0
        workable = self._calendars.days_from(uses, first)
        if by_day:
            days = least_length(self._free_today, uses, workable, days)
            workable = workable[first_window(self._free - self.load, uses, workable, days) :]
        inside = workable[:days]
        for column, hours in uses:
            self.load[column, inside] += hours / days
        beyond = max(first, timeline.days) + np.arange(days - len(inside))
        return Remainder(ints(np.append(inside, beyond)), share, uses, first)


def _precedence(running: tuple[Project, Arc]) -> tuple[float, date, date, str, str]:
    project, arc = running
    priority, due, name = project.importance
    return priority, arc.actual_start or date.max, due, name, arc.id
