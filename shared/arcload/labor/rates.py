"""The skills' terms as tables. Prices are present values."""

import math
from typing import NamedTuple

import numpy as np

from arcload.model.resources import Skill
from arcload.problem.arrays import Floats, Ints, Table, ints, table
from arcload.problem.problem import Problem, owners
from arcload.problem.timeline import sum_within


class SkillRow(NamedTuple):
    """One skill. Wages are per hour."""

    first_shop: int
    end_shop: int
    pool: int
    headcount: int
    longest_day: float
    """In straight days."""
    wage: float
    premium: float
    first_overtime: float
    second_overtime: float


class ShopRow(NamedTuple):
    """A skill's place in one shop."""

    column: int
    shifts: int


class PeriodRow(NamedTuple):
    """One skill in one period. A last row stands for the horizon's end, where change is free."""

    agreed: int
    fewest: int
    most: int
    salary: float
    """One person's straight hours."""
    hire: float
    layoff: float


class CellRow(NamedTuple):
    """One cell's hours and prices."""

    period: int
    straight: float
    """One person's straight hours."""
    price: float
    """Turns an hourly wage into the price of those hours."""


class Rates(NamedTuple):
    """Everything that the cost of labor depends on, but the load."""

    skills: Table[SkillRow]
    shops: Table[ShopRow]
    periods: Table[PeriodRow]
    """By skill and period."""
    cells: Table[CellRow]
    first_cell: Ints
    """By period, and then the number of cells."""
    stations: Floats
    """By column and cell."""


def rates_of(problem: Problem, bounds: Ints) -> Rates:
    """The rates for cells with these bounds."""
    shops = problem.shops
    timeline = problem.timeline
    skills: list[SkillRow] = []
    places: list[ShopRow] = []
    periods: list[PeriodRow] = []
    peaks = _peak_hours(problem)
    for skill in shops.skills:
        columns = shops.columns_of[skill.id]
        first, second = skill.shifts
        row = SkillRow(
            first_shop=len(places),
            end_shop=len(places) + len(columns),
            pool=shops.pool[skill.id],
            headcount=skill.headcount,
            longest_day=shops.longest_day(skill) / shops.hours_per_shift,
            wage=skill.wage,
            premium=second.premium,
            first_overtime=first.overtime_wage,
            second_overtime=second.overtime_wage,
        )
        skills.append(row)
        places += [ShopRow(n, shops.shifts[shops.resources[n][0]]) for n in columns]
        periods += _periods(problem, skill, _most_useful(problem, skill, peaks))
    period = timeline.period_of[bounds[:-1]]
    straight = np.diff(bounds) * shops.hours_per_shift
    cells = map(CellRow, period, straight, straight * problem.prices.wages[period])
    return Rates(
        skills=table(SkillRow, skills),
        shops=table(ShopRow, places),
        periods=table(PeriodRow, periods, (len(skills), timeline.periods + 1)),
        cells=table(CellRow, cells),
        first_cell=ints(bounds.searchsorted(timeline.bounds)),
        stations=sum_within(shops.levels, bounds) / np.diff(bounds),
    )


def _periods(problem: Problem, skill: Skill, most_useful: int) -> list[PeriodRow]:
    prices = problem.prices
    agreed, fewest, most, *_ = problem.shops.headcounts[skill.id]
    salary = skill.wage * problem.timeline.lengths * problem.shops.hours_per_shift * prices.wages
    hire = skill.hire_cost * prices.changes
    layoff = (skill.layoff_cost or 0) * prices.changes
    rows = map(PeriodRow, agreed, fewest, np.minimum(most, most_useful), salary, hire, layoff)
    return [*rows, PeriodRow(0, 0, 0, 0, 0, 0)]


def _peak_hours(problem: Problem) -> Floats:
    """By column: a day's hours if every way were worked at once, at its quickest."""
    ways = problem.network.ways
    uses = problem.network.uses
    rates = uses.hours / ways.min_days[owners(ways.first_use, ways.end_use)]
    at_once = np.bincount(uses.column, rates, problem.shops.columns)
    return np.asarray(at_once + problem.daily_fixed.max(axis=1))


def _most_useful(problem: Problem, skill: Skill, peaks: Floats) -> int:
    """A headcount that no schedule could make worth passing. It bounds the size of the tables."""
    shops = problem.shops
    columns = shops.columns_of[skill.id]
    both_shifts = 2 * shops.levels[columns].max(axis=1)
    busy = np.minimum(peaks[columns] / shops.hours_per_shift, both_shifts).sum()
    kept = max(skill.headcount, shops.headcounts[skill.id].fewest.max())
    joiners = sum(abs(change.people) for change in skill.changes)
    return int(max(math.ceil(busy) + 1, kept) + joiners)
