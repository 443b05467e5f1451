"""The labor allocation's optimum, by dynamic programming over whole headcounts.

A *profile* gives, for each headcount, the least cost of the periods behind it. Profiles are convex,
and outside a narrow window their slope is just the cost of a hire or a layoff, so only the window
is stored. The same step builds them forward from today or backward from the horizon. A change in a
few periods is thus priced by stepping over those alone, and joining the two profiles.

A profile counts its people without the agreed changes, which cost nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from arcload.labor.crews import (
    Demand,
    cell_demand,
    fewest_employed,
    premium_cost,
    present,
    shift_of,
)
from arcload.labor.rates import Rates
from arcload.problem.arrays import Floats, Ints
from arcload.problem.kernel import as_index, helper, inline, kernel

LOW, HIGH, DOWN, UP, VALUES = range(5)
"""A profile's layout: its window's first and last headcount, the slopes outside, its values."""


class Payroll(NamedTuple):
    """Profiles by skill and period, from today forward and from the horizon backward."""

    behind: Floats
    ahead: Floats
    behind_to: Ints
    ahead_from: Ints
    """By skill, how far each is still right. The rest is made again when it is needed."""
    demands: Floats
    """Room for the demands of one period's cells."""

    @classmethod
    def blank(cls, rates: Rates) -> "Payroll":
        """Room for the profiles, of which none is right yet."""
        skills = len(rates.skills)
        shape = skills, len(rates.first_cell), VALUES + int(rates.periods.most.max(initial=0)) + 1
        demands = np.zeros((np.diff(rates.first_cell).max(), len(Demand._fields)))
        marks = np.zeros(skills, dtype=np.int64)
        return cls(np.zeros(shape), np.zeros(shape), marks, marks.copy(), demands)


@inline
def cells_in(rates: Rates, period: int) -> tuple[int, int]:
    """A period's first cell, and the one after its last."""
    return as_index(rates.first_cell[period]), rates.first_cell[period + 1]


@inline
def gather_demands(rates: Rates, load: Floats, skill: int, period: int, demands: Floats) -> int:
    """Note the demand of each of a period's cells, and return the least headcount for them all."""
    fewest = 0.0
    first, end = cells_in(rates, period)
    for cell in range(first, end):
        demand = cell_demand(rates, load, skill, cell)
        own = demands[as_index(cell - first)]
        own[0], own[1], own[2], own[3], own[4], own[5] = demand
        absent = shift_of(rates, skill, cell).absent
        fewest = max(fewest, fewest_employed(rates.skills[skill], demand, absent))
    allowed = rates.periods[skill, period]
    return min(max(math.ceil(fewest), allowed.fewest), allowed.most)


@inline
def period_cost(rates: Rates, skill: int, period: int, demands: Floats, headcount: int) -> float:
    """The wages, premiums and overtime of a period whose demands have been gathered."""
    terms = rates.skills[skill]
    cost = headcount * rates.periods[skill, period].salary
    first, end = cells_in(rates, period)
    for cell in range(first, end):
        own = demands[as_index(cell - first)]
        demand = Demand(own[0], own[1], own[2], own[3], own[4], own[5])
        shift = shift_of(rates, skill, cell)
        cost += premium_cost(terms, demand, present(headcount, shift.absent)) * shift.price
    return float(cost)


@inline
def turnover_cost(rates: Rates, headcounts: Ints, skill: int, period: int, more: int) -> float:
    """What the hires or layoffs at a period's start cost, with `more` people from then on."""
    if period == headcounts.shape[1]:
        return 0.0
    prices = rates.periods[skill, period]
    before = rates.skills[skill].headcount
    if period:
        before = headcounts[skill, period - 1] - rates.periods[skill, period - 1].agreed
    hired = headcounts[skill, period] + more - prices.agreed - before
    return float(hired * prices.hire if hired > 0 else -hired * prices.layoff)


@inline
def lookup(profile: Floats, people: int) -> float:
    """A profile's cost at any headcount."""
    low = int(profile[LOW])
    high = int(profile[HIGH])
    outside = max(low - people, 0) * profile[DOWN] + max(people - high, 0) * profile[UP]
    return float(profile[as_index(VALUES + min(max(people, low), high) - low)] + outside)


@inline
def step(
    rates: Rates, load: Floats, skill: int, period: int, demands: Floats, old: Floats, new: Floats
) -> None:
    """Add a period to a profile. The new one's slopes are the price of the change after it."""
    skill, period = as_index(skill), as_index(period)
    allowed = rates.periods[skill, period]
    low = gather_demands(rates, load, skill, period, demands)
    size = 0
    previous = 0.0
    for headcount in range(low, allowed.most + 1):
        total = period_cost(rates, skill, period, demands, headcount)
        total += lookup(old, headcount - allowed.agreed)
        if size and total - previous >= new[UP]:
            break
        if size and previous - total >= new[DOWN]:
            low = headcount
            size = 0
        new[as_index(VALUES + size)] = total
        previous = total
        size += 1
    new[LOW] = low - allowed.agreed
    new[HIGH] = low - allowed.agreed + size - 1


@inline
def reset(rates: Rates, payroll: Payroll) -> None:
    """Forget every profile but today's."""
    periods = len(rates.first_cell) - 1
    for skill in range(len(rates.skills)):
        today = payroll.behind[skill, 0]
        today[LOW] = rates.skills[skill].headcount
        today[HIGH] = rates.skills[skill].headcount
        for period in range(periods + 1):
            prices = rates.periods[skill, period]
            payroll.behind[skill, period, DOWN] = prices.layoff
            payroll.behind[skill, period, UP] = prices.hire
            payroll.ahead[skill, period, DOWN] = prices.hire
            payroll.ahead[skill, period, UP] = prices.layoff
        payroll.behind_to[skill] = 0
        payroll.ahead_from[skill] = periods


@helper
def reprice(
    rates: Rates, payroll: Payroll, load: Floats, skill: int, first: int, last: int
) -> float:
    """A skill's least cost, where its load has changed only from period `first` to `last`."""
    skill, first, last = as_index(skill), as_index(first), as_index(last)
    behind = payroll.behind[skill]
    ahead = payroll.ahead[skill]
    for period in range(min(first, payroll.behind_to[skill]), last + 1):
        step(rates, load, skill, period, payroll.demands, behind[period], behind[period + 1])
    for period in range(payroll.ahead_from[skill] - 1, last, -1):
        step(rates, load, skill, period, payroll.demands, ahead[period + 1], ahead[period])
    payroll.behind_to[skill] = first
    payroll.ahead_from[skill] = min(payroll.ahead_from[skill], last + 1)
    before = behind[last + 1]
    least = np.inf
    for people in range(int(before[LOW]), int(before[HIGH]) + 1):
        least = min(least, lookup(before, people) + lookup(ahead[last + 1], people))
    return least


@inline
def accept_price(payroll: Payroll, skill: int, last: int) -> None:
    """Note that the change which `reprice` saw last, up to period `last`, is there to stay."""
    payroll.behind_to[skill] = last + 1
    payroll.ahead_from[skill] = last + 1


@helper
def labor_cost(rates: Rates, payroll: Payroll, load: Floats) -> float:
    """The least cost of all the skills."""
    reset(rates, payroll)
    last = len(rates.first_cell) - 2
    total = 0.0
    for skill in range(len(rates.skills)):
        total += reprice(rates, payroll, load, skill, 0, last)
        accept_price(payroll, skill, last)
    return total


@kernel
def best_headcounts(rates: Rates, payroll: Payroll, load: Floats, headcounts: Ints) -> None:
    """Fill `headcounts`, by skill and period, with those of the least cost."""
    labor_cost(rates, payroll, load)
    for skill in range(len(rates.skills)):
        people = int(payroll.behind[skill, -1, LOW])
        for period in range(len(rates.first_cell) - 2, -1, -1):
            profile = payroll.behind[skill, period + 1]
            people = min(max(people, int(profile[LOW])), int(profile[HIGH]))
            headcounts[skill, period] = people + rates.periods[skill, period].agreed


def cheapest_headcounts(rates: Rates, load: Floats) -> Ints:
    """By skill and period, the headcounts of the least cost."""
    headcounts = np.zeros((len(rates.skills), len(rates.first_cell) - 1), dtype=np.int64)
    best_headcounts(rates, Payroll.blank(rates), load, headcounts)
    return headcounts


@kernel
def costs_by_headcount(
    rates: Rates, load: Floats, skill: int, period: int, demands: Floats, costs: Floats
) -> int:
    """Return a period's least headcount, and fill `costs` for it and each one more."""
    fewest = gather_demands(rates, load, skill, period, demands)
    for more in range(len(costs)):
        costs[more] = period_cost(rates, skill, period, demands, fewest + more)
    return fewest
