"""A finished plan's load and capacity on each working day."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from datetime import date
from functools import cached_property

import numpy as np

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

    def days_worked(self, arc: PlannedArc, first: date, last: date) -> int:
        """On how many days from one date through another an arc is worked."""
        span = self.span(max(first, arc.start), min(last, arc.finish))
        pauses = sum(first <= each <= last for each in arc.pauses)
        return max(int(span.stop - span.start) - pauses, 0)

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
            for pause in arc.pauses:
                load[self.span(pause, pause)] -= hours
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

    def longest_day(self, skill: str) -> float:
        """One person's hours on a day of full overtime."""
        overtime = max((row.overtime_hours for row in self._loads((None, skill))), default=0)
        return self._plan.calendar.hours_per_shift + overtime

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
