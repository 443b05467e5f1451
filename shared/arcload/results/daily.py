"""A finished plan's load and capacity on each working day."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from datetime import date
from functools import cached_property

import numpy as np

from arcload.model.calendar import falls_on
from arcload.model.plan import Load, Plan, PlannedArc
from arcload.problem.arrays import Floats, floats

Resource = tuple[str | None, str]
"""A shop and one of its resources; or with no shop, all the people of a skill."""


class DailyLoad:
    """Arrays by working day, worked out from the plan's own rows."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.days = plan.calendar.working_days.between(plan.today, plan.periods[-1].end)
        self._lengths = [period.working_days for period in plan.periods]
        self._rows = {(row.shop, row.resource): row for row in plan.load}
        self.skills = sorted({row.skill for row in plan.workforce})
        self._trades = {trade.skill: trade for trade in plan.trades}
        self._users: dict[Resource, list[tuple[float, PlannedArc]]] = defaultdict(list)
        self._kinds = {row.project: row.kind for row in plan.expected}
        arcs = (*plan.arcs, *plan.expected_arcs)
        for arc in (arc for arc in arcs if arc.status in ("planned", "running")):
            for name, hours in arc.daily_hours.items():
                self._users[arc.shop, name].append((hours, arc))
                self._users[None, name].append((hours, arc))

    def span(self, first: date, last: date) -> slice:
        """The numbers of the working days from one date through another."""
        return slice(bisect_left(self.days, first), bisect_right(self.days, last))

    def users(self, resource: Resource) -> list[tuple[float, PlannedArc]]:
        """The arcs that use a resource, each with its hours a day."""
        return self._users[resource]

    def days_worked(self, arc: PlannedArc, first: date, last: date) -> float:
        """How many full days an arc is worked, from one date through another."""
        span = self.span(max(first, arc.start), min(last, arc.finish))
        lost = sum(1 - share for day, share in arc.shares.items() if first <= day <= last)
        return max(float(span.stop - span.start - lost), 0)

    def hours(self, resource: Resource) -> Floats:
        """The whole load."""
        return floats(self.parts(resource).sum(axis=0))

    def parts(self, resource: Resource) -> Floats:
        """Three rows: booked work with the commitments, tenders, and the forecast."""
        parts = np.zeros((3, len(self.days)))
        for row in self._loads(resource):
            for level in row.levels:
                parts[0, bisect_left(self.days, level.date) :] += level.more_committed
        for hours, arc in self.users(resource):
            load = parts[(None, "tender", "forecast").index(self._kinds.get(arc.project))]
            load[self.span(arc.start, arc.finish)] += hours
            for day, share in arc.shares.items():
                load[self.span(day, day)] -= hours * (1 - share)
        return floats(parts.round(6))

    def capacity(self, row: Load) -> Floats:
        """The most that a shop's resource could do. A plan of version 1 has only the averages."""
        capacity = np.repeat(np.divide(row.capacity, self._lengths), self._lengths)
        for level in row.levels:
            capacity[bisect_left(self.days, level.date) :] = level.capacity
        return floats(capacity)

    def employed(self, skill: str) -> Floats:
        """The headcount."""
        return floats(np.repeat(self._headcounts[skill], self._lengths))

    def shift(self, skill: str) -> float:
        """One person's straight hours on a day of work."""
        trade = self._trades.get(skill)
        return trade.hours_per_shift if trade else self._plan.calendar.hours_per_shift

    def longest_day(self, skill: str) -> float:
        """One person's hours on a day of full overtime."""
        overtime = max((row.overtime_hours for row in self._loads((None, skill))), default=0)
        return self.shift(skill) + overtime

    def works(self, skill: str) -> Floats:
        """1 on the days of a skill's own week, and otherwise 0."""
        week = self._trades[skill].workdays if skill in self._trades else ()
        return floats(
            [falls_on(day, week) for day in self.days] if week else np.ones(len(self.days))
        )

    def present(self, skill: str, headcount: int | None = None) -> Floats:
        """The people at work, of those employed or of another headcount."""
        absent = np.zeros(len(self.days))
        for level in self._trades[skill].absent if skill in self._trades else ():
            absent[bisect_left(self.days, level.date) :] = level.people
        employed = self.employed(skill) if headcount is None else headcount
        return floats((employed - absent).clip(0) * self.works(skill))

    def _loads(self, resource: Resource) -> list[Load]:
        shop, name = resource
        if shop is not None:
            return [self._rows[shop, name]]
        return [row for row in self._plan.load if row.resource == name]

    @cached_property
    def _headcounts(self) -> dict[str, list[int]]:
        headcounts = defaultdict(list)
        for row in self._plan.workforce:
            headcounts[row.skill].append(row.headcount)
        return headcounts
