"""The Markov chain: propose a move, price it, and keep it or take it back."""

from typing import NamedTuple

from arcload.evaluation.incremental import (
    ARCS,
    State,
    commit,
    move_load,
    premiums_at_stake,
    price_dates,
    price_labor,
    price_limits,
    undo,
)
from arcload.evaluation.objective import ALTERED, COST, ENDS, Instance, is_better
from arcload.problem.arrays import Floats, Ints
from arcload.problem.kernel import inline, kernel
from arcload.problem.network import Network
from arcload.problem.solution import Solution, copy_solution
from arcload.search.annealing.headcounts import (
    is_allowed,
    price_restaffing,
    propose_restaffing,
    restaff,
)
from arcload.search.annealing.links import ALL, AS_BEFORE, NONE, Mending, mend_links
from arcload.search.annealing.moves import Neighborhood, move_arc
from arcload.search.parameters import Parameters
from arcload.search.rng import Rng, tolerance, uniform
from arcload.search.sorting import copy, sort_by_key

POSITION, BROKEN, UNSAVED, ARCS_PRICED = range(4)
ARCS_SAVED_PER_MOVE = 200
"""Saving the best solution takes a while in a large plant, so not every small gain is saved."""


class Chain(NamedTuple):
    """Where a run stands, beside its state."""

    score: Floats
    best: Solution
    best_score: Floats
    """Both scores have the ties counted into their cost."""
    weights: Floats
    """For each part of a score, what a day of its lateness weighs."""
    counters: Ints
    planned: Ints
    counts: Ints
    """Room for sorting them by their starts."""
    samples: Floats
    """The sizes of the latest moves' changes in cost."""


class Conditions(NamedTuple):
    """What holds for one step of a run."""

    temperature: float
    late_penalty: float
    """For each day by which a pin or a deadline is missed."""
    is_strict: bool
    """No move may break a limit, or add lateness."""


@inline
def ties(parameters: Parameters, score: Floats) -> float:
    """The parts of a score that follow its cost, as a small cost."""
    return float(parameters.altered_arc * score[ALTERED] + parameters.later_end * score[ENDS])


@inline
def lateness(chain: Chain, score: Floats) -> float:
    """The days that pins and deadlines are missed by, weighed into one figure."""
    total = 0.0
    for part in range(len(score) + COST):
        total += chain.weights[part] * score[part]
    return total


@inline
def save_if_best(network: Network, state: State, chain: Chain) -> None:
    """Only a solution that keeps every limit is saved."""
    counters = chain.counters
    counters[UNSAVED] += 1
    is_due = counters[UNSAVED] * ARCS_SAVED_PER_MOVE > len(chain.planned)
    if is_due and not counters[BROKEN] and is_better(chain.score[:ALTERED], chain.best_score):
        copy_solution(network, state.solution, chain.best)
        copy(chain.score, chain.best_score)
        counters[UNSAVED] = 0


@inline
def next_position(state: State, chain: Chain, order: Ints) -> int:
    """Arcs are visited by time, to and fro, so that the labor profiles beside a move stay right."""
    step = chain.counters[POSITION]
    if step == 0:
        sort_by_key(chain.planned, state.solution.start, chain.counts, order)
    chain.counters[POSITION] = step + 1 if step + 1 < 2 * len(order) else 0
    return int(min(step, 2 * len(order) - 1 - step))


@inline
def who_slows(rng: Rng, parameters: Parameters) -> int:
    """Which arcs of a move take only what the others leave on short days."""
    kind = uniform(rng)
    if kind < parameters.slow_all:
        return ALL
    return NONE if kind < parameters.slow_all + parameters.slow_none else AS_BEFORE


@inline
def propose(
    instance: Instance,
    state: State,
    around: Neighborhood,
    rng: Rng,
    parameters: Parameters,
    position: int,
) -> bool:
    """Move an arc. Say whether the move keeps the links and is worth pricing."""
    slows = who_slows(rng, parameters) if len(state.solution.pace) else NONE
    move_arc(instance, state, around, rng, parameters, position)
    mending = Mending(uniform(rng) < parameters.shrink, slows)
    if not mend_links(instance, state, around.soonest, mending):
        return False
    moved = state.counts[ARCS]
    return bool(moved <= parameters.most_pushed or uniform(rng) * moved <= 2)


@inline
def is_beyond_saving(instance: Instance, state: State, allowance: float) -> bool:
    """Whether no saving in overtime could pay for a move, so that labor need not be priced."""
    if not len(state.headcounts):
        return False
    return bool(state.change[COST] - premiums_at_stake(instance.rates, state) > allowance)


@inline
def is_accepted(
    instance: Instance,
    state: State,
    chain: Chain,
    rng: Rng,
    parameters: Parameters,
    now: Conditions,
) -> bool:
    """Price the proposed move, and decide on it. If it is taken, count it into the chain."""
    chain.counters[ARCS_PRICED] += state.counts[ARCS]
    price_dates(instance, state)
    move_load(instance, state)
    overload, overloaded = price_limits(state.hours, state.counts)
    shortage, short = price_limits(state.materials, state.counts)
    later = lateness(chain, state.change)
    if now.is_strict and (overloaded + short > 0 or later > 0):
        return False
    penalties = overload + shortage + now.late_penalty * later
    penalties += ties(parameters, state.change)
    allowance = tolerance(rng, now.temperature) - penalties
    if now.temperature and is_beyond_saving(instance, state, allowance):
        return False
    price_labor(instance.rates, state)
    chain.samples[chain.counters[UNSAVED] % len(chain.samples)] = abs(state.change[COST])
    if state.change[COST] > allowance:
        return False
    state.change[COST] += ties(parameters, state.change)
    for part in range(len(chain.score)):
        chain.score[part] += state.change[part]
    chain.counters[BROKEN] += overloaded + short
    return True


@inline
def is_restaffed(
    instance: Instance, state: State, chain: Chain, rng: Rng, now: Conditions, arc: int
) -> bool:
    """Try one person more or fewer around the time of an arc, and say whether that is taken."""
    rates = instance.rates
    period = rates.cells[instance.capacity.cell_of[state.solution.start[arc]]].period
    move = propose_restaffing(state.headcounts, rng, period)
    if not is_allowed(rates, state.headcounts, move):
        return False
    cost, penalties, broken = price_restaffing(rates, state, move)
    if (now.is_strict and broken > 0) or cost + penalties > tolerance(rng, now.temperature):
        return False
    restaff(rates, state, move)
    chain.score[COST] += cost
    chain.counters[BROKEN] += broken
    return True


@kernel
def anneal(
    instance: Instance,
    state: State,
    chain: Chain,
    around: Neighborhood,
    rng: Rng,
    parameters: Parameters,
    now: Conditions,
    moves: int,
) -> None:
    """Try so many moves at one temperature."""
    chain.counters[ARCS_PRICED] = 0
    for _ in range(moves):
        save_if_best(instance.network, state, chain)
        position = next_position(state, chain, around.order)
        if len(state.headcounts) and uniform(rng) < parameters.restaff:
            is_taken = is_restaffed(instance, state, chain, rng, now, around.order[position])
        else:
            is_valid = propose(instance, state, around, rng, parameters, position)
            is_taken = is_valid and is_accepted(instance, state, chain, rng, parameters, now)
        if is_taken:
            commit(instance, state)
        else:
            undo(instance, state)
