"""Capacity projection: the cheapest workforce that could meet every due date.

By each period the shops must have done the load of the late starts, and from each period on they
must still do the load of the early starts. Between those two limits the hours are free.
"""

from collections.abc import Iterator
from typing import NamedTuple

import mip
import numpy as np

from arcload.evaluation.usage import Loading
from arcload.labor.program import WorkforceProgram, value
from arcload.model.resources import Skill
from arcload.model.stages import (
    ProjectedCapacity,
    ProjectedWorkforce,
    Projection,
    Shortfall,
    TooLong,
)
from arcload.problem.arrays import NOISE_HOURS, Bools, Floats, Ints, floats, ints
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.problem.timing import schedule_early, schedule_late
from arcload.problem.unplaceable import unplaceable_projects


class Requirement(NamedTuple):
    """Hours by period, of one column or by column."""

    committed: Floats
    done_by: Floats
    left_from: Floats

    def of(self, column: int) -> "Requirement":
        """That of one column."""
        return Requirement(*(hours[column] for hours in self))


class Crew(NamedTuple):
    """The people on one shift of one shop in one period."""

    people: mip.Var
    overtime: mip.Var


class ProjectionProgram(WorkforceProgram):
    """Fractional headcounts, with a crew for each shop, shift and period.

    Each crew is at most the shop's stations, and a period's crews together at most the people who
    are present, with those from an agency.
    """

    def __init__(self, problem: Problem, skill: Skill, has_work: Bools) -> None:
        """Only in a period that `has_work` must anyone be employed to be absent."""
        super().__init__(problem, skill, whole=False)
        shops = problem.shops
        bounds = problem.timeline.bounds
        self._stations = shops.mean_per_shift(skill, shops.levels, bounds)
        absent = shops.mean_per_shift(skill, shops.presence[skill.id].absent, bounds)
        absent = np.minimum(absent * has_work, shops.headcounts[skill.id].most).tolist()
        self.columns = shops.columns_of[skill.id]
        self._crews = {column: self._add_crews(column) for column in self.columns}
        for period in self.periods if self.columns else ():
            crews = [crew for column in self.columns for crew in self._crews[column][period]]
            people = self.headcount[period] - absent[period] + self._agency(period)
            self.model += mip.xsum(crew.people for crew in crews) <= people

    def hours(self, column: int, period: int) -> mip.LinExpr:
        """The hours that a shop's crews give in a period."""
        crews = self._crews[column][period]
        return mip.xsum(crew.people * self.straight[period] + crew.overtime for crew in crews)

    def require(self, column: int, needed: Requirement) -> list[mip.Var]:
        """Make a shop meet its requirement. Return the hours by which it may fall short."""
        model = self.model
        done = [0, *(model.add_var(lb=float(hours)) for hours in needed.done_by)]
        short = [model.add_var() for _ in self.periods]
        for period in self.periods:
            worked = done[period + 1] - done[period]
            model += worked >= float(needed.committed[period])
            model += self.hours(column, period) + short[period] >= worked
            model += done[-1] - done[period] >= float(needed.left_from[period])
        return short

    def _agency(self, period: int) -> mip.Var | int:
        if not self.skill.agency_people:
            return 0
        wages = self.problem.prices.wages[period] * (self.skill.agency_wage or 0)
        return self.add_priced(wages * self.straight[period], ub=self.skill.agency_people)

    def _add_crews(self, column: int) -> list[list[Crew]]:
        shops = self.problem.shops
        shifts = self.skill.shifts[: shops.shifts[shops.resources[column][0]]]
        by_period: list[list[Crew]] = []
        for period in self.periods:
            price = self.problem.prices.wages[period]
            days = self.straight[period] / shops.presence[self.skill.id].shift
            allowance = self.skill.max_overtime_hours * days
            by_period.append([])
            for shift in shifts:
                premium = price * shift.premium * self.straight[period]
                people = self.add_priced(premium, ub=self._stations[column, period])
                overtime = self.add_priced(price * shift.overtime_wage)
                self.model += overtime <= people * allowance
                by_period[-1].append(Crew(people, overtime))
        return by_period


def project_capacity(problem: Problem) -> Projection:
    """Solve the projection, relaxed where the due dates and the plant are incompatible."""
    shops = problem.shops
    early = Solution.empty(problem.network)
    schedule_early(problem.network, early)
    ends = _work_ends(problem, early)
    left_out = {*unplaceable_projects(problem), *np.flatnonzero(ends > problem.timeline.days)}
    needed = _requirement(problem, early, np.maximum(ends, problem.due_ends), left_out)
    hours = problem.timeline.by_period(shops.capacity)
    workforce = []
    cost = 0.0
    for skill in shops.skills:
        program = _staff(problem, skill, needed)
        cost += program.model.objective_value * program.unit
        headcount = tuple(map(value, program.headcount))
        workforce.append(ProjectedWorkforce(skill=skill.id, headcount=headcount))
        for column in program.columns:
            hours[column] = [value(program.hours(column, period)) for period in program.periods]
    shortfalls = tuple(_shortfalls(problem, hours, needed))
    is_late = ends > problem.due_ends
    is_relaxed = bool(shortfalls) or any(n in left_out or is_late[n] for n in range(problem.booked))
    return Projection(
        labor_cost=None if is_relaxed else cost,
        workforce=tuple(workforce),
        capacity=tuple(
            ProjectedCapacity(shop=shop, resource=resource, hours=hours[column].tolist())
            for (shop, resource), column in shops.column.items()
        ),
        too_long=tuple(_too_long(problem)),
        shortfalls=shortfalls,
    )


def _work_ends(problem: Problem, solution: Solution) -> Ints:
    """Unlike a project's end, this leaves out a dated milestone's own day: no work falls on it."""
    ends = np.zeros(len(problem.projects), dtype=np.int64)
    np.maximum.at(ends, problem.network.arcs.project, solution.end)
    return ends


def _requirement(problem: Problem, early: Solution, ends: Ints, left_out: set[int]) -> Requirement:
    network = problem.network
    timeline = problem.timeline
    late = Solution.empty(network)
    schedule_late(network, late, ints(ends[network.arcs.project]))
    arcs = np.flatnonzero(~np.isin(network.arcs.project, list(left_out)))
    capacity = problem.capacity_by(problem.plant.calendar.period)
    capacity = capacity._replace(fixed=timeline.by_period(problem.daily_fixed))
    early_load, late_load = (
        Loading.of(network, capacity, s.only(arcs)).load for s in (early, late)
    )
    return Requirement(
        committed=timeline.by_period(problem.shops.committed),
        done_by=late_load.cumsum(axis=1),
        left_from=early_load[:, ::-1].cumsum(axis=1)[:, ::-1],
    )


def _too_long(problem: Problem) -> Iterator[TooLong]:
    for project, end in zip(problem.projects[: problem.booked], problem.soonest_ends, strict=False):
        finish = problem.timeline.date_of(end - 1)
        if finish > project.due:
            yield TooLong(project=project.id, due=project.due, earliest_finish=finish)


def _staff(problem: Problem, skill: Skill, needed: Requirement) -> ProjectionProgram:
    """The fewest hours short, which is none where the due dates can be met; then the least cost."""
    done_by = needed.done_by[problem.shops.columns_of[skill.id]].sum(axis=0)
    program = ProjectionProgram(
        problem, skill, np.append(0, done_by[:-1]) < done_by[-1] - NOISE_HOURS
    )
    short = []
    for column in program.columns:
        short += program.require(column, needed.of(column))
    if short and program.minimize(mip.xsum(short)):
        program.model += mip.xsum(short) <= program.model.objective_value * (1 + 1e-9)
    if not program.minimize(program.cost()):
        raise RuntimeError(f"the relaxed projection for {skill.id!r} has no solution")
    return program


def _shortfalls(problem: Problem, hours: Floats, needed: Requirement) -> Iterator[Shortfall]:
    for (shop, resource), column in problem.shops.column.items():
        short = _hours_short(hours[column], needed.of(column))
        noise = NOISE_HOURS + 1e-9 * needed.left_from[column, 0]
        for period in np.flatnonzero(short > noise).tolist():
            yield Shortfall(shop=shop, resource=resource, period=period + 1, hours=short[period])


def _hours_short(hours: Floats, needed: Requirement) -> Floats:
    """The fewest extra hours that meet all three limits, each in the period that calls for it."""
    short = np.maximum(needed.committed - hours, 0)
    hours = hours + short
    front = np.maximum.accumulate(np.append(0, needed.done_by - hours.cumsum()))
    back = np.maximum.accumulate(np.append(0, needed.left_from[::-1] - hours[::-1].cumsum()))[::-1]
    total = front + back
    # A due date is named before an earliest start.
    meet = np.flatnonzero(total >= total.max() * (1 - 1e-6))[-1]
    running = np.concatenate([front[:meet], front[meet] + back[meet] - back[meet:]])
    return floats(short + np.diff(running))
