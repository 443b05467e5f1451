"""Load against capacity, and the places where it does not hold."""

from collections.abc import Iterable

import numpy as np

from arcload.evaluation.usage import Loading
from arcload.model.plan import Level, Load, Peak
from arcload.model.stages import Allocation, Shortfall
from arcload.problem.arrays import NOISE_HOURS, Floats
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.problem.timeline import first_day, sum_within

LEAST_HOURS_SHOWN = 1e-4


class Loads:
    """A solution's hours on each resource of each shop."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self._problem = problem
        self._shops = problem.shops
        self._resources = slice(len(problem.shops.resources))
        self._solution = solution
        self._by_day = problem.capacity_by("day")._replace(fixed=problem.daily_fixed)
        self._daily = Loading.of(problem.network, self._by_day, solution).load

    def by_period(self) -> tuple[Load, ...]:
        """Each resource's load and capacity."""
        hours = self._problem.timeline.by_period(self._daily)
        capacity = self._problem.timeline.by_period(self._shops.capacity)
        overtime = {skill.id: skill.max_overtime_hours for skill in self._shops.skills}
        tenders = self._expected_hours(self._problem.tenders)
        forecast = self._expected_hours(self._problem.stand_ins)
        return tuple(
            Load(
                shop=shop,
                resource=resource,
                kind="skill" if resource in self._shops.pool else "equipment",
                hours=hours[column].tolist(),
                capacity=capacity[column].tolist(),
                levels=self._levels(column),
                overtime_hours=overtime.get(resource, 0),
                tender_hours=tenders[column].tolist(),
                forecast_hours=forecast[column].tolist(),
            )
            for (shop, resource), column in self._shops.column.items()
        )

    def _expected_hours(self, projects: Iterable[int]) -> Floats:
        """By column and period; with no periods if the plant expects nothing."""
        problem = self._problem
        if not problem.expected:
            return self._daily[:, :0]
        nothing_fixed = self._by_day._replace(fixed=np.zeros_like(self._daily))
        alone = self._solution.only(problem.arcs_of_all(projects))
        return problem.timeline.by_period(Loading.of(problem.network, nothing_fixed, alone).load)

    def _levels(self, column: int) -> tuple[Level, ...]:
        capacity = self._shops.capacity[column]
        more = np.diff(self._shops.committed[column], prepend=0)
        days = np.flatnonzero((np.diff(capacity, prepend=-1) != 0) | (more != 0)).tolist()
        dates = self._problem.timeline.dates
        return tuple(
            Level(date=dates[n], capacity=capacity[n], more_committed=more[n]) for n in days
        )

    def overloads(self) -> tuple[Shortfall, ...]:
        """The fixed load that do not fit."""
        hours = self._overloads()
        return tuple(
            Shortfall(
                shop=self._shops.resources[column][0],
                resource=self._shops.resources[column][1],
                period=period + 1,
                hours=hours[column, period],
            )
            for column, period in np.argwhere(hours > NOISE_HOURS).tolist()
        )

    def unworkable_hours(self, allocation: Allocation) -> float:
        """The hours that pass as an average, but that their day's machines and people lack."""
        if self._problem.by_day:
            return 0.0
        capacity = self._shops.capacity_with(allocation.headcounts)
        too_many = self._daily - self._shops.workable(self._daily, capacity)
        hours = float(too_many[self._resources].sum() - self._overloads().sum())
        return hours if hours > LEAST_HOURS_SHOWN else 0.0

    def peaks(self) -> tuple[Peak, ...]:
        """The overloaded weeks that a month's average hides."""
        if self._problem.by_day or self._problem.plant.calendar.period != "month":
            return ()
        timeline = self._problem.timeline
        weeks = timeline.split("week")
        hours = sum_within(self._daily[self._resources], weeks)
        capacity = sum_within(self._shops.capacity[self._resources], weeks)
        return tuple(
            Peak(
                shop=self._shops.resources[column][0],
                resource=self._shops.resources[column][1],
                week=first_day("week", timeline.dates[weeks[week]]),
                hours=hours[column, week],
                capacity=capacity[column, week],
            )
            for week, column in np.argwhere((hours > capacity + NOISE_HOURS).T).tolist()
        )

    def _overloads(self) -> Floats:
        problem = self._problem
        first_cells = problem.capacity.bounds.searchsorted(problem.timeline.bounds)
        workable = sum_within(problem.capacity.fixed, first_cells)
        return (problem.timeline.by_period(problem.daily_fixed) - workable)[self._resources]
