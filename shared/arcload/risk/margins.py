"""Prices and deadlines that allow for the delays of past runs.

The search cannot afford runs for each move. So it is given each project's income averaged over the
delays that runs have shown, and deadlines that are sooner by the delay at the plant's confidence.
"""

from typing import NamedTuple

import numpy as np

from arcload.evaluation.objective import Instance
from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.risk import CHANCE_NOISE
from arcload.problem.arrays import NEVER, Floats, Ints, with_columns
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.risk.assessment import at_share
from arcload.risk.simulation import Runs

DELAYS_KEPT = 40
"""So many equally likely delays stand for those of all the runs."""
SLOPE_DAYS = 20


class Delays(NamedTuple):
    """Working days by which runs end later than their plan, by run first."""

    arcs: Ints
    projects: Ints

    @classmethod
    def of(cls, problem: Problem, solution: Solution, runs: Runs) -> "Delays":
        """Those of a solution's runs."""
        return cls(runs.ends - solution.end, runs.project_ends - problem.ends(solution))


class Deadlines(NamedTuple):
    """Calendar days from today."""

    arcs: Ints
    projects: Ints

    @classmethod
    def of(cls, instance: Instance) -> "Deadlines":
        """Those that an instance is scored by."""
        return cls(instance.objective.arcs.deadline, instance.objective.projects.deadline)

    @classmethod
    def just_missed_by(cls, problem: Problem, solution: Solution) -> "Deadlines":
        """The eve of each finish."""
        return cls(
            *(problem.elapsed(ends - 1) - 1 for ends in (solution.end, problem.ends(solution)))
        )

    def given_to(self, instance: Instance) -> Instance:
        """The instance, scored by these."""
        objective = instance.objective
        arcs = with_columns(objective.arcs, deadline=self.arcs)
        projects = with_columns(objective.projects, deadline=self.projects)
        return instance._replace(objective=objective._replace(arcs=arcs, projects=projects))


def sure_deadlines(problem: Problem, instance: Instance, delays: Delays) -> Deadlines:
    """The finishes that keep the instance's deadlines at the plant's confidence."""
    pairs = zip(Deadlines.of(instance), delays, strict=True)
    return Deadlines(*(_sooner(problem, limits, days) for limits, days in pairs))


def sure_due_dates(problem: Problem, delays: Delays) -> Ints:
    """By project, the finish that makes its due date as sure, where the plant asks for that."""
    dues = np.full(len(problem.projects), NEVER)
    if problem.plant.policy.sure_due_dates:
        booked = problem.projects[: problem.booked]
        dues[: problem.booked] = [problem.prices.elapsed(project.due) for project in booked]
    sure = _sooner(problem, dues, delays.projects)
    return np.where(sure >= problem.elapsed(problem.soonest_ends - 1), sure, NEVER)


class GivenUp(NamedTuple):
    """The projects for whose deadlines, and for whose due dates, no margin is sought."""

    deadlines: set[str]
    due_dates: set[str]

    @classmethod
    def by(cls, plant: Plant, plan: Plan) -> "GivenUp":
        """The present dates that a plan has clearly failed to make as sure as is still asked."""
        policy = plant.policy
        given_up = cls(set(), set())
        if not (plan.risk and policy.confidence) or plan.risk.confidence != policy.confidence:
            return given_up
        least = policy.confidence - CHANCE_NOISE
        projects = {project.id: project for project in plant.projects}
        for row in plan.projects:
            if (project := projects.get(row.project)) and (risk := plan.risk.of(row.project)):
                is_the_same = row.deadline == project.deadline_under(policy.max_days_late)
                if is_the_same and row.deadline and (risk.chance_by_deadline or 0) < least:
                    given_up.deadlines.add(row.project)
                if row.due == project.due and risk.chance_on_time < least:
                    given_up.due_dates.add(row.project)
        return given_up


def with_expected_prices(problem: Problem, instance: Instance, delays: Delays) -> Instance:
    """The instance, with incomes and arcs' due dates that expect these delays."""
    objective = instance.objective
    grace = objective.arcs.grace_days
    ends_of_grace = _sooner(problem, objective.arcs.due + grace, delays.arcs)
    arcs = with_columns(objective.arcs, due=ends_of_grace - grace)
    income = expected_income(objective.income, delays.projects)
    return instance._replace(objective=objective._replace(arcs=arcs, income=income))


def _sooner(problem: Problem, limits: Ints, delays: Ints) -> Ints:
    """Dates, as calendar days from today, brought forward by the delay at the confidence."""
    network = problem.network
    dated = np.flatnonzero(limits < NEVER)
    margins = at_share(delays[:, dated], problem.plant.policy.confidence or 0)
    last_day = network.elapsed.searchsorted(limits[dated], "right") - 1 - network.today
    sooner = limits.copy()
    sooner[dated] = np.where(margins > 0, problem.elapsed(last_day - margins), limits[dated])
    return sooner


def expected_income(income: Floats, delays: Ints) -> Floats:
    """By project and last working day. Past the horizon, income goes on falling as it did."""
    last = income.shape[1] - 1
    span = min(SLOPE_DAYS, last)
    slope = (income[:, [last]] - income[:, [last - span]]) / max(span, 1)
    expected = np.zeros_like(income)
    for delay in at_share(delays, (np.arange(DELAYS_KEPT) + 0.5) / DELAYS_KEPT):
        days = np.arange(last + 1) + delay[:, None]
        expected += np.take_along_axis(income, days.clip(0, last), axis=1)
        expected += slope * np.maximum(days - last, 0)
    return expected / DELAYS_KEPT
