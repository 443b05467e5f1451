"""What reports make of a project: which arcs are over, and when the running ones are worked."""

import math
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from arcload.model.arc import Arc, Key
from arcload.model.project import Project
from arcload.problem.arrays import NEVER, Floats
from arcload.problem.network import UseRow
from arcload.problem.pace import NO_WISH, NOISE, Need, Room, fill_shares, last_full_day, slow_down
from arcload.problem.room import excess, least_length
from arcload.problem.shops import Shops
from arcload.problem.short_days import Calendars
from arcload.problem.timeline import Timeline


class Remainder(NamedTuple):
    """What is left of a running arc."""

    start: int
    pace: Floats
    """Its shares, by day from its start. Some may lie past the horizon."""
    length: float
    """Their sum."""
    share: float
    """Of its hours."""
    uses: list[UseRow]
    """Those hours, by column."""
    resumes: int
    """The first day on which it may be worked."""

    @property
    def end(self) -> int:
        """The day after its last."""
        return self.start + len(self.pace)

    @property
    def days(self) -> int:
        """Its length, with a part day as a whole one."""
        return math.ceil(self.length - NOISE)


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
        end = min(timeline.end_of(arc.actual_finish), 0)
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
        self._by_day = by_day
        committed = shops.workable(shops.committed, shops.capacity)
        self._free = shops.capacity - committed
        self._usual_today, in_hand = self._with_todays_people()
        self._in_hand = in_hand - committed
        self.load = np.zeros_like(shops.capacity)
        """By column and day."""
        self.remainders: dict[Key, Remainder] = {}
        for project, arc in sorted(self._running(projects), key=_precedence):
            self.remainders[project.id, arc.id] = self._place(arc)

    def _running(self, projects: Iterable[Project]) -> Iterable[tuple[Project, Arc]]:
        for project in projects:
            for arc in project.arcs:
                if arc.is_work and remaining_days(arc, self._shops.timeline):
                    yield project, arc

    def _with_todays_people(self) -> tuple[Floats, Floats]:
        """Work under way slows to the people who are here, rather than wait for others.

        Return the hours of a usual day with them, and the hours of the days on which some are away.
        """
        shops = self._shops
        people = {}
        usual = shops.usual.copy()
        is_away = np.zeros(usual.shape, dtype=bool)
        for skill in shops.skills:
            terms = shops.headcounts[skill.id]
            pool = shops.pool[skill.id]
            here = np.minimum(terms.most, skill.headcount or terms.most)
            usual[pool] -= (terms.most - here)[shops.timeline.period_of] * shops.longest_day(skill)
            people[skill.id] = np.minimum(terms.most, here + terms.agreed.clip(0))
            is_away[pool] = shops.presence[skill.id].absent > 0
        return usual, np.where(is_away, shops.capacity_with(people), NEVER)

    def _place(self, arc: Arc) -> Remainder:
        timeline = self._shops.timeline
        way = arc.open_ways[0]
        days = remaining_days(arc, timeline)
        length = days - 1 + (arc.last_day_share or 1)
        written = arc.planned_days or way.days
        share = length / written if arc.share_done is None else 1 - arc.share_done
        uses = [UseRow(column, hours * share) for column, hours in self._shops.uses(way)]
        first = max(timeline.number(arc.resumes_on), 0) if arc.resumes_on else 0
        start, pace = self._earliest_fit(Need(self._calendars.short, uses, length), arc, first)
        if self._by_day and not self._is_staffed(uses, start, pace):
            workable = self._calendars.days_from(uses, first)
            whole = [UseRow(column, hours * days / length) for column, hours in uses]
            if (fitting := least_length(self._usual_today, whole, workable, days)) != days:
                length = fitting
                need = Need(self._calendars.short, uses, length)
                start, pace = self._earliest_fit(need, arc, first)
        inside = pace[: max(timeline.days - start, 0)]
        for column, hours in uses:
            self.load[column, start : start + len(inside)] += hours * inside / length
        return Remainder(start, pace, length, share, uses, first)

    def _is_staffed(self, uses: list[UseRow], start: int, pace: Floats) -> bool:
        """Whether today's people could work each day's share, inside the horizon."""
        usual = self._usual_today[:, start : start + len(pace)]
        return usual.shape[1] == len(pace) and not any(
            (excess(hours * pace / pace.sum(), usual[column]) > 0).any() for column, hours in uses
        )

    def _earliest_fit(self, need: Need, arc: Arc, start: int) -> tuple[int, Floats]:
        """The first start from one on, with its pace. The plan's pace holds where it is known."""
        timeline = self._shops.timeline
        room = Room(self.load, self._free, self._in_hand)
        wishes = np.full(timeline.days, NO_WISH)
        for day in arc.planned_pace:
            wishes[timeline.days_before(day.date) : timeline.days_through(day.date)] = day.share
        shares = np.zeros(timeline.days)
        while True:
            end, kept = slow_down(need, room, start, wishes[start:], shares)
            full = (
                last_full_day(need, room, range(start, end), shares[:kept]) if self._by_day else -1
            )
            if end > start and full < 0:
                pace = np.zeros(end - start)
                fill_shares(need, start, shares[:kept], pace)
                return start, pace
            start = max(start, full) + 1


def _precedence(running: tuple[Project, Arc]) -> tuple[float, date, date, str, str]:
    project, arc = running
    priority, due, name = project.importance
    return priority, arc.actual_start or date.max, due, name, arc.id
