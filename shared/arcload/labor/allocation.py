"""Labor allocation: the cheapest hiring, layoffs, shifts and overtime that cover a load.

Given its headcount, each cell's crews have a closed form. So the integer program needs only the
headcounts, and for each period the straight pieces of what further people save in overtime.
"""

import math
from collections.abc import Iterator

import mip
import numpy as np

from arcload.labor import crews as kinds
from arcload.labor.crews import assign_crews
from arcload.labor.payroll import Payroll, costs_by_headcount
from arcload.labor.program import WorkforceProgram, value
from arcload.labor.rates import Rates, rates_of
from arcload.model.resources import Skill
from arcload.model.stages import Allocation, Staffing, Workforce
from arcload.problem.arrays import EPS, NOISE_HOURS, Bools, Floats, Ints, floats, ints
from arcload.problem.problem import Problem
from arcload.problem.timeline import sum_within

LEAST_HOURS_SHOWN = 1e-4


def cover_load(problem: Problem, load: Floats) -> Allocation:
    """The cheapest labor for a load, which is given by column and cell."""
    shops = problem.shops
    rates = rates_of(problem, problem.capacity.bounds)
    headcounts = np.zeros((len(shops.skills), problem.timeline.periods), dtype=np.int64)
    workforce: list[Workforce] = []
    for number, skill in enumerate(shops.skills):
        headcounts[number] = _solve(problem, rates, number, load)
        workforce += _workforce(
            problem, skill, headcounts[number], busy_people(problem, skill, load)
        )
    staffing = _staffing(problem, rates, load, headcounts)
    return Allocation(workforce=tuple(workforce), staffing=tuple(staffing))


def busy_people(problem: Problem, skill: Skill, load: Floats) -> Floats:
    """By period, a skill's load in people on straight time."""
    first_cells = problem.capacity.bounds.searchsorted(problem.timeline.bounds)
    hours = sum_within(load[problem.shops.pool[skill.id]], first_cells)
    return floats(hours / problem.shops.paid_hours(skill).clip(EPS))


def _solve(problem: Problem, rates: Rates, number: int, load: Floats) -> Ints:
    skill = problem.shops.skills[number]
    program = WorkforceProgram(problem, skill, whole=True)
    demands = Payroll.blank(rates).demands
    people = load[rates.skills[number].pool] * rates.shifts.per_hour[number]
    busiest = np.maximum.reduceat(people, rates.first_cell[:-1])
    replaceable = busiest * (1 if skill.agency_people else 1 - 1 / rates.skills[number].longest_day)
    salaries = rates.periods.salary[number]
    for period, headcount in enumerate(program.headcount):
        costs = np.zeros(math.ceil(replaceable[period]) + 2)
        fewest = costs_by_headcount(rates, load, number, period, demands, costs)
        savings = np.round(salaries[period] - np.diff(costs), 6)
        pieces = zip(*np.unique(savings[savings > 0], return_counts=True), strict=True)
        further = [program.add_priced(-saving, ub=int(many)) for saving, many in pieces]
        program.model += headcount - mip.xsum(further) >= fewest
    if not program.minimize(program.cost()):
        raise RuntimeError(f"no staffing of {skill.id!r} was found that covers the schedule")
    return ints([round(value(variable)) for variable in program.headcount])


def has_run_out(problem: Problem, changes: Ints, busy: Floats) -> Bools:
    """By period: whether it has layoffs that come only because the order book runs out.

    That is so if nobody is hired for later work, and the work never again reaches its mean so far.
    While the forecast still brings work, it is never so.
    """
    period = np.arange(len(busy))
    busiest_ahead = np.maximum.accumulate(busy[::-1])[::-1]
    last_hiring = max(np.flatnonzero((changes > 0) & (busiest_ahead > EPS)), default=-1)
    mean_behind = np.append(0, busy.cumsum()[:-1]) / np.maximum(period, 1)
    has_thinned = busiest_ahead < np.maximum(mean_behind - EPS, EPS)
    first = max(last_hiring + 1, problem.timeline.period_of[problem.forecast_ends])
    return np.asarray(has_thinned & (changes < 0) & (period >= first))


def _workforce(problem: Problem, skill: Skill, people: Ints, busy: Floats) -> Iterator[Workforce]:
    terms = problem.shops.headcounts[skill.id]
    agreed = np.diff(terms.agreed, prepend=0)
    changes = np.diff(people, prepend=skill.headcount) - agreed
    is_for_lack_of_orders = has_run_out(problem, changes, busy)
    for period, change in enumerate(changes.tolist()):
        yield Workforce(
            skill=skill.id,
            period=period + 1,
            headcount=people[period],
            hired=max(change, 0),
            laid_off=max(-change, 0),
            if_no_new_orders=bool(is_for_lack_of_orders[period]),
            agreed=agreed[period],
            decide_by=terms.decide_by[period] if change else None,
        )


def _staffing(problem: Problem, rates: Rates, load: Floats, headcounts: Ints) -> Iterator[Staffing]:
    shops = problem.shops
    crews = np.zeros((kinds.AGENCY + 1, *load.shape))
    assign_crews(rates, load, headcounts, crews)
    hours = sum_within(np.where(crews > LEAST_HOURS_SHOWN, crews, 0), rates.first_cell)
    is_worked = sum_within(load, rates.first_cell) > NOISE_HOURS
    for skill in shops.skills:
        straight = shops.paid_hours(skill)
        for column in shops.columns_of[skill.id]:
            for period in np.flatnonzero(is_worked[column]).tolist():
                yield Staffing(
                    skill=skill.id,
                    shop=shops.resources[column][0],
                    period=period + 1,
                    first_shift=hours[kinds.FIRST_SHIFT, column, period] / straight[period],
                    second_shift=hours[kinds.SECOND_SHIFT, column, period] / straight[period],
                    first_overtime_hours=hours[kinds.FIRST_OVERTIME, column, period],
                    second_overtime_hours=hours[kinds.SECOND_OVERTIME, column, period],
                    agency_hours=hours[kinds.AGENCY, column, period],
                )
