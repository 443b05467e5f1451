"""Headcounts as part of the state.

Under leveling by day, the best headcounts cost too much to find for every move. With given ones a
move prices only the days that it touches, and a move of its own hires or lays off one person.
"""

from typing import NamedTuple

import numpy as np

from arcload.evaluation.incremental import CREWS, Ledger, State, penalty_change, touch
from arcload.labor.crews import cell_premiums, present
from arcload.labor.payroll import best_headcounts, turnover_cost
from arcload.labor.rates import Rates
from arcload.problem.arrays import Floats, Ints
from arcload.problem.kernel import inline, kernel
from arcload.problem.room import excess
from arcload.search.rng import Rng, below, random_step, uniform


class Restaffing(NamedTuple):
    """One person more or fewer of a skill, from one period up to another."""

    skill: int
    first: int
    end: int
    people: int


def with_headcounts(rates: Rates, state: State) -> State:
    """The state, with the best headcounts for its load as the limit of each pool."""
    headcounts = np.zeros((len(rates.skills), len(rates.first_cell) - 1), dtype=np.int64)
    best_headcounts(rates, state.payroll, state.hours.now, headcounts)
    premiums = np.zeros((len(rates.skills), len(rates.cells)))
    state = state._replace(headcounts=headcounts)
    staff(rates, state, premiums)
    return state._replace(premiums=Ledger.of(premiums, premiums))


@inline
def own_hours(rates: Rates, skill: int, cell: int, headcount: int) -> float:
    """What the people employed can work in a cell, on full overtime."""
    shift = rates.shifts[skill, cell]
    return present(headcount, shift.absent) * rates.skills[skill].longest_day * shift.straight


@inline
def limit_pool(rates: Rates, state: State, skill: int, cell: int) -> None:
    """Let a pool's limit follow the headcount. Slowing is how an arc does without an agency."""
    row = rates.skills[skill]
    hours = own_hours(rates, skill, cell, state.headcounts[skill, rates.cells[cell].period])
    state.in_hand[row.pool, cell] = hours
    state.hours.limit[row.pool, cell] = hours + row.agency * rates.shifts[skill, cell].straight


@kernel
def staff(rates: Rates, state: State, premiums: Floats) -> None:
    """Limit the pools to the state's headcounts, and fill `premiums`, by skill and cell."""
    for skill in range(len(rates.skills)):
        for cell in range(len(rates.cells)):
            limit_pool(rates, state, skill, cell)
            headcount = state.headcounts[skill, rates.cells[cell].period]
            premiums[skill, cell] = cell_premiums(rates, state.hours.now, skill, cell, headcount)


@inline
def propose_restaffing(headcounts: Ints, rng: Rng, period: int) -> Restaffing:
    """Around a period: each side reaches a little way, or as far as the headcount is the same."""
    skill = below(rng, len(headcounts))
    people = headcounts[skill]
    first = max(period + 1 - abs(random_step(rng, 4)), 0)
    end = min(period + abs(random_step(rng, 4)), len(people))
    if uniform(rng) < 0.5:
        while first > 0 and people[first - 1] == people[first]:
            first -= 1
    if uniform(rng) < 0.5:
        while end < len(people) and people[end] == people[end - 1]:
            end += 1
    return Restaffing(skill, first, end, 2 * below(rng, 2) - 1)


@inline
def turnover_change(rates: Rates, headcounts: Ints, skill: int, period: int, more: int) -> float:
    """What it costs to hire `more` people at the start of a period, beyond those hired now."""
    now = turnover_cost(rates, headcounts, skill, period, 0)
    return turnover_cost(rates, headcounts, skill, period, more) - now


@inline
def is_allowed(rates: Rates, headcounts: Ints, move: Restaffing) -> bool:
    """Whether every headcount would stay inside its bounds."""
    for period in range(move.first, move.end):
        bounds = rates.periods[move.skill, period]
        if not bounds.fewest <= headcounts[move.skill, period] + move.people <= bounds.most:
            return False
    return True


@inline
def price_restaffing(rates: Rates, state: State, move: Restaffing) -> tuple[float, float, int]:
    """What a restaffing adds to the cost, to the penalties, and to the broken limits."""
    skill = rates.skills[move.skill]
    hours = state.hours
    cost = turnover_change(rates, state.headcounts, move.skill, move.first, move.people)
    cost += turnover_change(rates, state.headcounts, move.skill, move.end, -move.people)
    for period in range(move.first, move.end):
        cost += move.people * rates.periods[move.skill, period].salary
    penalties = 0.0
    broken = 0
    first = rates.first_cell[move.first]
    end = rates.first_cell[move.end]
    touch(state.premiums, move.skill, first, end)
    for cell in range(first, end):
        headcount = state.headcounts[move.skill, rates.cells[cell].period]
        premiums = cell_premiums(rates, hours.now, move.skill, cell, headcount + move.people)
        state.premiums.now[move.skill, cell] = premiums
        cost += premiums - state.premiums.before[move.skill, cell]
        old = excess(hours.now[skill.pool, cell], hours.limit[skill.pool, cell])
        new = old + state.in_hand[skill.pool, cell]
        new -= own_hours(rates, move.skill, cell, headcount + move.people)
        penalty, breaks = penalty_change(hours, skill.pool, cell, old, new)
        penalties += penalty
        broken += breaks
        state.counts[CREWS] += 1
    return cost, penalties, broken


@inline
def restaff(rates: Rates, state: State, move: Restaffing) -> None:
    """Make a restaffing."""
    for period in range(move.first, move.end):
        state.headcounts[move.skill, period] += move.people
        for cell in range(rates.first_cell[period], rates.first_cell[period + 1]):
            limit_pool(rates, state, move.skill, cell)
