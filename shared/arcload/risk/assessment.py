"""The runs of a plan, as dates and chances."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from arcload.evaluation.evaluator import Evaluator
from arcload.model.risk import Driver, ProjectRisk, Risk
from arcload.model.stages import Allocation, Schedule
from arcload.problem.arrays import Floats, Ints, ints
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.risk.history import backtest, lessons, outcomes_of
from arcload.risk.simulation import Runs, Simulation
from arcload.risk.spreads import Spreads

MOST_RUNS = 1_000
FEWEST_RUNS = 100
MOST_DRAWS = 5_000_000
PERCENTILES = 50
MOST_DRIVERS = 3


def runs_for(problem: Problem, most: int) -> int:
    """So many runs, or for a very large plant fewer."""
    return min(max(MOST_DRAWS // max(len(problem.arcs), 1), FEWEST_RUNS), most)


def assess(problem: Problem, schedule: Schedule, allocation: Allocation, seed: int = 0) -> Risk:
    """How sure a schedule's dates are, with that labor."""
    solution = problem.solution(schedule)
    outcomes = outcomes_of(problem.plant)
    spreads = Spreads(outcomes)
    under_way = {project.id for project in problem.projects}
    people = ints([row.headcount for row in allocation.workforce])
    headcounts = people.reshape(-1, problem.timeline.periods)
    simulation = Simulation(problem, Evaluator(problem).instance, solution, headcounts, spreads)
    runs = simulation.run(runs_for(problem, MOST_RUNS), seed)
    return Risk(
        runs=len(runs.merits),
        expected_merit=runs.merits.mean(),
        projects=tuple(_projects(problem, solution, runs, schedule.chances_before)),
        confidence=problem.plant.policy.confidence,
        sure_due_dates=problem.plant.policy.sure_due_dates,
        margins=schedule.margins,
        learned=tuple(lessons(spreads)),
        backtest=backtest([each for each in outcomes if each.project not in under_way]),
    )


def at_share(values: Ints, shares: Floats | float) -> Ints:
    """The least value that is not passed in a share of the runs."""
    return ints(np.quantile(values, shares, axis=0, method="inverted_cdf"))


def _projects(
    problem: Problem, solution: Solution, runs: Runs, before: dict[str, float]
) -> Iterator[ProjectRisk]:
    for number in np.flatnonzero(problem.placed(solution)[: problem.booked]).tolist():
        project = problem.projects[number]
        last_days = runs.project_ends[:, number] - 1
        finishes = problem.elapsed(last_days)
        p50, p80, p95 = _dates(problem, last_days, np.array([0.5, 0.8, 0.95]))
        deadline = project.deadline_under(problem.plant.policy.max_days_late)
        yield ProjectRisk(
            project=project.id,
            p50=p50,
            p80=p80,
            p95=p95,
            chance_on_time=_chance(problem, finishes, project.due),
            chance_by_deadline=_chance(problem, finishes, deadline) if deadline else None,
            drivers=tuple(_drivers(problem, number, runs, finishes)),
            percentiles=_dates(problem, last_days, np.arange(1, PERCENTILES + 1) / PERCENTILES),
            chance_before=before.get(project.id),
        )


def _dates(problem: Problem, days: Ints, shares: Floats) -> tuple[date, ...]:
    return tuple(map(problem.timeline.date_of, at_share(days, shares - 1e-9).tolist()))


def _chance(problem: Problem, finishes: Ints, day: date) -> float:
    return float((finishes <= problem.prices.elapsed(day)).mean())


def _drivers(problem: Problem, project: int, runs: Runs, finishes: Ints) -> Iterator[Driver]:
    """By the slope of the finish on each arc's own luck, where that stands out from chance."""
    arcs = problem.arcs_of(project)
    slopes = (finishes - finishes.mean()) @ runs.luck[:, arcs] / len(finishes)
    noise = 2 * finishes.std() / len(finishes) ** 0.5
    for place in np.argsort(-slopes, kind="stable")[:MOST_DRIVERS]:
        if slopes[place] > noise:
            yield Driver(arc=problem.arcs[arcs[place]].id, days=slopes[place])
