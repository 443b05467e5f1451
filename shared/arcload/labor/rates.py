"""The skills' terms as tables. Prices are present values."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arcload.model.resources import Skill
from arcload.problem.arrays import Floats, Ints, Table, floats, ints, table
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
    agency: int
    """The most agency people."""
    agency_wage: float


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
    """One cell."""

    period: int


class ShiftRow(NamedTuple):
    """One skill in one cell."""

    straight: float
    """One person's straight hours."""
    per_hour: float
    """Turns hours into people. It is 0 where the skill does not work."""
    absent: float
    """People, on average."""
    price: float
    """Turns an hourly wage into the price of those hours."""


class Rates(NamedTuple):
    """Everything that the cost of labor depends on, but the load."""

    skills: Table[SkillRow]
    shops: Table[ShopRow]
    periods: Table[PeriodRow]
    """By skill and period."""
    cells: Table[CellRow]
    shifts: Table[ShiftRow]
    """By skill and cell."""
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
    shifts: list[ShiftRow] = []
    stations = np.zeros((shops.columns, len(bounds) - 1))
    peaks = _peak_hours(problem)
    for skill in shops.skills:
        columns = shops.columns_of[skill.id]
        first, second = skill.shifts
        row = SkillRow(
            first_shop=len(places),
            end_shop=len(places) + len(columns),
            pool=shops.pool[skill.id],
            headcount=skill.headcount,
            longest_day=shops.longest_day(skill) / shops.presence[skill.id].shift,
            wage=skill.wage,
            premium=second.premium,
            first_overtime=first.overtime_wage,
            second_overtime=second.overtime_wage,
            agency=skill.agency_people,
            agency_wage=skill.agency_wage or 0,
        )
        skills.append(row)
        places += [ShopRow(n, shops.shifts[shops.resources[n][0]]) for n in columns]
        periods += _periods(problem, skill, _most_useful(problem, skill, peaks))
        shifts += _shifts(problem, skill, bounds)
        stations[columns] = shops.mean_per_shift(skill, shops.levels[columns], bounds)
    return Rates(
        skills=table(SkillRow, skills),
        shops=table(ShopRow, places),
        periods=table(PeriodRow, periods, (len(skills), timeline.periods + 1)),
        cells=table(CellRow, map(CellRow, timeline.period_of[bounds[:-1]])),
        shifts=table(ShiftRow, shifts, (len(skills), len(bounds) - 1)),
        first_cell=ints(bounds.searchsorted(timeline.bounds)),
        stations=stations,
    )


def _shifts(problem: Problem, skill: Skill, bounds: Ints) -> Iterator[ShiftRow]:
    presence = problem.shops.presence[skill.id]
    straight = sum_within(floats(presence.works), bounds) * presence.shift
    per_hour = np.divide(1, straight, out=np.zeros_like(straight), where=straight > 0)
    absent = problem.shops.mean_per_shift(skill, presence.absent, bounds)
    price = straight * problem.prices.wages[problem.timeline.period_of[bounds[:-1]]]
    return map(ShiftRow, straight, per_hour, absent, price)


def _periods(problem: Problem, skill: Skill, most_useful: int) -> list[PeriodRow]:
    prices = problem.prices
    agreed, fewest, most, *_ = problem.shops.headcounts[skill.id]
    salary = skill.wage * problem.shops.paid_hours(skill) * prices.wages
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
    presence = shops.presence[skill.id]
    busy = np.minimum(peaks[columns] / presence.shift, both_shifts).sum() + presence.absent.max()
    kept = max(skill.headcount, shops.headcounts[skill.id].fewest.max())
    joiners = sum(abs(change.people) for change in skill.changes)
    return int(max(math.ceil(busy) + 1, kept) + joiners)
