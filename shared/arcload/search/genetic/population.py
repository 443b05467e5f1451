"""The population, and how its children are made.

A child takes one stretch of time from its father, and the order and the modes of the rest from its
mother. It replaces a member that is like it, or else the worst. How alike is too alike shrinks as
the budget runs out, so the population stays varied for as long as that can pay.
"""

from typing import NamedTuple

import numpy as np

from arcload.evaluation.objective import Instance, evaluate, is_better
from arcload.problem.arrays import Floats, Ints
from arcload.problem.kernel import inline, kernel
from arcload.problem.network import Network
from arcload.problem.solution import Solution, copy_solution
from arcload.search.genetic.serial import SIDES, Workspace, forward_pass, justify
from arcload.search.genetic.ways import vary_modes
from arcload.search.parameters import Parameters
from arcload.search.rng import Rng, below, random_step, uniform
from arcload.search.sorting import copy

FOUNDERS_SPREAD = 8


class Population(NamedTuple):
    """Solutions with their scores."""

    members: Ints
    """By member, field of a solution, and arc."""
    paces: Floats
    """By member."""
    scores: Floats
    """By member, with the child's in the last row."""
    size: Ints


class Guidance(NamedTuple):
    """What breeding knows of a problem."""

    soonest: Ints
    """By arc: stands in for the start of one that was left out."""
    urgency: Ints
    """By arc: its late start for its project's due date, counted from the earliest."""
    free_ends: Ints
    """By project: the last end that costs no more than any sooner one."""
    open_arcs: Ints
    """Those with a choice of way or length."""
    reach: int
    """An arc's usual length."""


@inline
def member(population: Population, number: int) -> Solution:
    """One member's solution."""
    fields = population.members[number]
    return Solution(fields[0], fields[1], fields[2], fields[3], fields[4], population.paces[number])


@inline
def select(population: Population, rng: Rng) -> Solution:
    """The better of two members."""
    one = below(rng, population.size[0])
    other = below(rng, population.size[0])
    return member(
        population, other if is_better(population.scores[other], population.scores[one]) else one
    )


@inline
def day_of(guidance: Guidance, solution: Solution, arc: int) -> int:
    """An arc's place in a parent's order."""
    return int(max(solution.start[arc], guidance.soonest[arc]))


@inline
def cross(
    space: Workspace, guidance: Guidance, rng: Rng, father: Solution, mother: Solution, days: int
) -> None:
    """Two-point crossover in time."""
    one = day_of(guidance, father, space.arcs[below(rng, len(space.arcs))])
    other = day_of(guidance, father, space.arcs[below(rng, len(space.arcs))])
    for arc in space.arcs:
        day = day_of(guidance, father, arc)
        side = int(day >= min(one, other)) + int(day > max(one, other))
        parent = father if side == 1 else mother
        space.key[arc] = side * days + day_of(guidance, parent, arc)
        space.wishes.way[arc] = parent.way[arc]
        space.wishes.days[arc] = parent.days[arc]


@inline
def mutate(space: Workspace, rng: Rng, times: int, reach: int) -> None:
    """Move some arcs in the order."""
    for _ in range(times):
        arc = space.arcs[below(rng, len(space.arcs))]
        key = space.key[arc] + random_step(rng, reach)
        space.key[arc] = min(max(key, 0), len(space.counts) - 1)


@inline
def found(space: Workspace, guidance: Guidance, rng: Rng) -> None:
    """Keys for a first member: the late starts, with much noise."""
    spread = uniform(rng) * FOUNDERS_SPREAD * guidance.reach
    for arc in space.arcs:
        key = guidance.urgency[arc] + int(uniform(rng) * spread)
        space.key[arc] = min(key, len(space.counts) - 1)


@inline
def shuffle(arcs: Ints, rng: Rng) -> None:
    """Arcs with equal keys are taken in this order."""
    for position in range(1, len(arcs)):
        other = below(rng, position + 1)
        arc = arcs[position]
        arcs[position] = arcs[other]
        arcs[other] = arc


@inline
def distance(one: Solution, other: Solution) -> int:
    """The days by which two solutions' starts differ."""
    total = 0
    for arc in range(len(one.start)):
        total += abs(max(one.start[arc], 0) - max(other.start[arc], 0))
    return total


@inline
def admit(network: Network, population: Population, child: Solution, too_alike: float) -> None:
    """Let a child in, unless it is worse than all, or than a member that is too like it."""
    scores = population.scores
    size = population.size[0]
    is_full = size == len(population.members)
    worst = 0
    for number in range(size):
        if is_better(scores[worst], scores[number]):
            worst = number
    if is_full and is_better(scores[worst], scores[-1]):
        return
    place = worst if is_full else size
    nearest = np.inf
    for number in range(size):
        apart = distance(member(population, number), child)
        if apart <= too_alike and is_better(scores[number], scores[-1]):
            return
        if apart <= too_alike and apart < nearest:
            place = number
            nearest = apart
    copy_solution(network, child, member(population, place))
    copy(scores[-1], scores[place])
    population.size[0] = max(size, place + 1)


@kernel
def breed(
    instance: Instance,
    space: Workspace,
    population: Population,
    guidance: Guidance,
    rng: Rng,
    parameters: Parameters,
    too_alike: float,
    children: int,
    is_founding: bool,
) -> None:
    """Make so many children, or first members."""
    loading = space.loading
    open_arcs = guidance.open_arcs
    days = len(space.counts) // SIDES
    for _ in range(children):
        shuffle(space.arcs, rng)
        if is_founding:
            found(space, guidance, rng)
        else:
            cross(space, guidance, rng, select(population, rng), select(population, rng), days)
            mutate(space, rng, below(rng, parameters.most_mutations), 4 * guidance.reach)
        if len(open_arcs):
            changes = below(rng, len(open_arcs) if is_founding else parameters.most_way_mutations)
            vary_modes(instance, space.wishes, space.left, rng, open_arcs, changes)
        forward_pass(instance, space)
        justify(instance, space, guidance.free_ends, rng, parameters.way_improvement)
        evaluate(instance, loading.solution, loading.load, space.payroll, population.scores[-1])
        admit(instance.network, population, loading.solution, too_alike)
