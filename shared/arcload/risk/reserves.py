"""What a plan with a forecast keeps in reserve: time, overtime and a steady workforce.

Such a plan is one of a series, and later ones must absorb overruns and orders that nobody foresaw.
The plan that is worth most on paper leaves them nothing to do that with. So the search and the
labor allocation choose at other prices than the true ones, at which the plan is then reported.
"""

from copy import copy
from statistics import NormalDist

import numpy as np

from arcload.evaluation.objective import ArcDates, Instance
from arcload.labor.rates import rates_of
from arcload.model.resources import Skill
from arcload.problem.arrays import Floats, Ints, Table, floats, ints, with_columns
from arcload.problem.problem import Problem
from arcload.risk.history import outcomes_of
from arcload.risk.lengths import estimates_of, variances
from arcload.risk.margins import DELAYS_KEPT, expected_income
from arcload.risk.spreads import Spreads

TURNOVER_WEIGHT = 2.5
"""A change of headcount is often reversed once the real orders are known."""
OVERTIME_WEIGHT = 1.2
"""Overtime that is planned is no longer there to catch up with."""
WAITING_COST = 0.001
"""For each day, as a share of a booked arc's wages: hours that lie idle now do not come back."""
BROKEN_DATE_SHARE = 0.1
BROKEN_DATE_DAYS = 100
"""Being late at all counts as this share of the price, or at most so many days of the penalty."""
USUAL_PENALTY = 0.002
"""For each day, as a share of the price. It stands in where an order has no penalty."""
MEAN_DELAY = 0.5
"""In standard deviations. An arc waits for its latest predecessor, so overruns do not even out."""
EXPECTED_WEIGHT = 0.5
"""Expected work has not been promised, so it gets this share of a booked order's reserve."""


def with_labor_in_reserve(problem: Problem) -> Problem:
    """The problem, with dearer hires, layoffs and overtime if it keeps reserves."""
    if not problem.keeps_reserves:
        return problem
    dearer = copy(problem)
    dearer.shops = copy(problem.shops)
    dearer.shops.skills = list(map(_dearer, problem.shops.skills))
    return dearer


def with_reserves(problem: Problem, instance: Instance) -> Instance:
    """The instance with that labor, and with reasons to work early and to ship ahead of time."""
    rates = rates_of(with_labor_in_reserve(problem), problem.capacity.bounds)
    objective = instance.objective
    weights = np.where(np.arange(len(problem.projects)) < problem.booked, 1, EXPECTED_WEIGHT)
    income = objective.income - _cost_of_lateness(problem, weights)
    objective = objective._replace(
        arcs=_with_waiting_costs(problem, objective.arcs),
        income=expected_income(income, _likely_delays(problem, weights)),
    )
    return instance._replace(objective=objective, rates=rates)


def _dearer(skill: Skill) -> Skill:
    first, second = skill.shifts
    update = {
        "hire_cost": TURNOVER_WEIGHT * skill.hire_cost,
        "layoff_cost": skill.layoff_cost and TURNOVER_WEIGHT * skill.layoff_cost,
        "overtime_wage": OVERTIME_WEIGHT * first.overtime_wage,
        "second_shift_overtime_wage": OVERTIME_WEIGHT * second.overtime_wage,
    }
    return skill.model_copy(update=update)


def _cost_of_lateness(problem: Problem, weights: Floats) -> Floats:
    """By project and last working day, beyond the true penalty."""
    projects = problem.projects
    true = floats([each.late_penalty_per_day for each in projects])[:, None]
    price = floats([each.income for each in projects])[:, None]
    due = ints([problem.prices.elapsed(each.due) for each in projects])[:, None]
    days_late = np.maximum(problem.timeline.elapsed - due, 0)
    per_day = np.where(true > 0, true, USUAL_PENALTY * price)
    broken = weights[:, None] * np.minimum(BROKEN_DATE_SHARE * price, BROKEN_DATE_DAYS * per_day)
    return floats(broken * (days_late > 0) + (per_day - true) * days_late)


def _likely_delays(problem: Problem, weights: Floats) -> Ints:
    """By project, equally likely working days of delay on the path that it has left."""
    arcs = problem.network.arcs
    soonest = problem.soonest
    spreads = Spreads(outcomes_of(problem.plant))
    estimates = estimates_of(problem, soonest, spreads)
    projects = len(problem.projects)
    variance = np.bincount(arcs.project, variances(estimates, spreads.ratios), projects)
    days = np.bincount(arcs.project, estimates.days, projects)
    first = problem.soonest_ends.copy()
    np.minimum.at(first, arcs.project[arcs.is_planned], soonest.start[arcs.is_planned])
    deviation = weights * np.sqrt((problem.soonest_ends - first) * variance / np.maximum(days, 1))
    luck = floats([NormalDist().inv_cdf((n + 0.5) / DELAYS_KEPT) for n in range(DELAYS_KEPT)])
    return ints(np.rint(np.outer(MEAN_DELAY + luck, deviation)))


def _with_waiting_costs(problem: Problem, dates: Table[ArcDates]) -> Table[ArcDates]:
    """Each booked arc without a penalty of its own gets a small one, from today on."""
    arcs = problem.network.arcs
    costs = WAITING_COST * floats([problem.shops.wages_for(arc.hours) for arc in problem.arcs])
    waits = arcs.is_planned & (arcs.project < problem.booked) & (costs > 0) & (dates.penalty == 0)
    return with_columns(
        dates,
        has_dates=dates.has_dates | waits,
        penalty=np.where(waits, costs, dates.penalty),
        max_penalty=np.where(waits, np.inf, dates.max_penalty),
        due=np.where(waits, 0, dates.due),
        grace_days=np.where(waits, 0, dates.grace_days),
    )
