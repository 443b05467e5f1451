"""The moves. Each only gives some arcs other places; `mend_links` then brings the others along."""

from typing import NamedTuple

from arcload.evaluation.incremental import State, shift
from arcload.evaluation.objective import Instance, is_altered, is_moved
from arcload.problem.arrays import Ints
from arcload.problem.kernel import inline
from arcload.problem.network import Network
from arcload.problem.timing import start_to_end_by, workable_from
from arcload.search.parameters import Parameters
from arcload.search.rng import Rng, below, random_step, uniform

RIVALS_TRIED = 8


class Neighborhood(NamedTuple):
    """What the moves choose from."""

    soonest: Ints
    """By arc, a start that no solution beats."""
    order: Ints
    """The planned arcs, by their starts."""
    reach: int
    """The longest usual shift, in days."""


@inline
def put(
    network: Network, state: State, soonest: Ints, arc: int, way: int, days: int, day: int
) -> None:
    """Shift an arc to the nearest day that its own bounds allow."""
    day = max(min(day, network.arcs[arc].latest), soonest[arc])
    shift(network, state, arc, way, days, workable_from(network, way, day))


@inline
def nudge(network: Network, state: State, soonest: Ints, arc: int, step: int) -> None:
    """Shift a planned arc by some days."""
    solution = state.solution
    if network.arcs[arc].is_planned:
        day = solution.start[arc] + step
        put(network, state, soonest, arc, solution.way[arc], solution.days[arc], day)


@inline
def find_rival(network: Network, state: State, rng: Rng, order: Ints, position: int) -> int:
    """An arc of about the same time that needs the same resource, or -1."""
    arc = order[position]
    way = network.ways[state.solution.way[arc]]
    if way.first_use == way.end_use:
        return -1
    column = network.uses[way.first_use + below(rng, way.end_use - way.first_use)].column
    for _ in range(RIVALS_TRIED):
        nearby = position + random_step(rng, 12 + len(order) // 12)
        other = order[min(max(nearby, 0), len(order) - 1)]
        its_way = network.ways[state.solution.way[other]]
        for use in range(its_way.first_use, its_way.end_use):
            if network.uses[use].column == column and other != arc:
                return int(other)
    return -1


@inline
def trade(
    network: Network, state: State, around: Neighborhood, rng: Rng, one: int, other: int
) -> None:
    """Move two arcs toward each other's place: all the way, or a little."""
    solution = state.solution
    first = one if solution.start[one] <= solution.start[other] else other
    second = one + other - first
    back = solution.start[first] - solution.start[second]
    forth = solution.end[second] - solution.end[first]
    if uniform(rng) < 0.5:
        back = -abs(random_step(rng, around.reach))
        forth = abs(random_step(rng, around.reach))
    for arc, step in ((second, back), (first, forth)):
        nudge(network, state, around.soonest, arc, step)


@inline
def other_length(network: Network, rng: Rng, way: int, days: int) -> int:
    """A length near `days` that the way allows."""
    row = network.ways[way]
    step = random_step(rng, row.max_days - row.min_days)
    if not row.min_days <= days + step <= row.max_days:
        step = -step
    return min(max(days + step, row.min_days), row.max_days)


@inline
def other_way(network: Network, rng: Rng, arc: int, way: int) -> int:
    """Any of an arc's ways but this one."""
    row = network.arcs[arc]
    other = row.first_way + below(rng, row.end_way - row.first_way - 1)
    return other + (other >= way)


@inline
def new_mode(
    network: Network, state: State, rng: Rng, parameters: Parameters, arc: int
) -> tuple[int, int]:
    """Now and then another way or length for an arc; otherwise those that it has."""
    row = network.arcs[arc]
    way = state.solution.way[arc]
    days = state.solution.days[arc]
    if row.end_way - row.first_way > 1 and uniform(rng) < parameters.reroute:
        way = other_way(network, rng, arc, way)
        days = network.ways[way].days
        return way, days if uniform(rng) < 0.5 else other_length(network, rng, way, days)
    has_choice = network.ways[way].min_days < network.ways[way].max_days
    if has_choice and uniform(rng) < parameters.resize:
        if is_altered(network, state.solution, arc) and uniform(rng) < parameters.go_back:
            return way, network.ways[way].days
        return way, other_length(network, rng, way, days)
    return way, days


@inline
def move_arc(
    instance: Instance,
    state: State,
    around: Neighborhood,
    rng: Rng,
    parameters: Parameters,
    position: int,
) -> None:
    """Change one arc's mode, or shift it: alone, or past a rival."""
    network = instance.network
    solution = state.solution
    anchor = instance.objective.anchor
    arc = around.order[position]
    way, days = new_mode(network, state, rng, parameters, arc)
    start = solution.start[arc]
    kind = uniform(rng)
    if way != solution.way[arc] or days != solution.days[arc]:
        if kind < 0.5:
            start = start_to_end_by(network, way, days, solution.end[arc])
    elif kind > 1 - parameters.go_back and is_moved(anchor, solution, arc):
        way = anchor.way[arc]
        days = anchor.days[arc]
        start = anchor.start[arc]
    else:
        wants_rival = kind < parameters.trade
        rival = find_rival(network, state, rng, around.order, position) if wants_rival else -1
        if rival >= 0:
            trade(network, state, around, rng, arc, rival)
            return
        start += random_step(rng, around.reach)
    put(network, state, around.soonest, arc, way, days, start)
