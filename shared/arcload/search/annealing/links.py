"""Mending the links after a move. Arcs are numbered after their predecessors, so one pass does."""

from typing import NamedTuple

from arcload.evaluation.incremental import ARCS, State, shift, slow_to_room
from arcload.evaluation.objective import Instance
from arcload.evaluation.usage import is_daily
from arcload.problem.arrays import UNLOADED, Ints
from arcload.problem.kernel import as_index, inline
from arcload.problem.network import Network
from arcload.problem.timing import link_source, link_target, may_slow, ready_day, start_to_end_by
from arcload.search.annealing.moves import put

NONE, AS_BEFORE, ALL = range(3)


class Mending(NamedTuple):
    """How the arcs of one move give way."""

    shrinks: bool
    """An arc that is pushed gives up days before it passes the push on."""
    slows: int
    """Which take only what others leave on short days: none, those that did before, or all."""


@inline
def shortened(network: Network, way: int, days: int, by: int) -> int:
    """A length less some days, as far as the way allows."""
    return max(days - by, network.ways[way].min_days)


@inline
def pull_predecessors(
    network: Network, state: State, soonest: Ints, arc: int, shrinks: bool
) -> int:
    """Make way for an arc that moved sooner, as far as its predecessors can. Return the first."""
    solution = state.solution
    first = arc
    for position in range(network.arcs[arc].first_predecessor, network.arcs[arc].end_predecessor):
        link = network.predecessors[position]
        target = link_target(solution, link, arc)
        bound = target - link.lag
        is_broken = link_source(solution, link, link.arc) > bound
        if is_broken and target < link_target(state.before, link, arc):
            way = solution.way[link.arc]
            days = solution.days[link.arc]
            if shrinks and link.from_end:
                days = shortened(network, way, days, solution.end[link.arc] - bound)
            start = start_to_end_by(network, way, days, bound) if link.from_end else bound
            put(network, state, soonest, link.arc, way, days, start)
            first = min(first, link.arc)
    return first


@inline
def follow_predecessors(instance: Instance, state: State, arc: int, mending: Mending) -> bool:
    """Put an arc no sooner than its links allow. Say whether it is still inside its bounds."""
    network = instance.network
    solution = state.solution
    arc = as_index(arc)
    row = network.arcs[arc]
    way = as_index(solution.way[arc])
    days = solution.days[arc]
    ready = ready_day(network, solution, arc, way, days)
    is_pushed = ready > solution.start[arc] == state.before.start[arc]
    if mending.shrinks and is_pushed:
        days = shortened(network, way, days, ready - solution.start[arc])
        ready = max(ready, ready_day(network, solution, arc, way, days))
    if ready > solution.start[arc] or not row.is_planned:
        shift(network, state, arc, way, days, ready)
    slows = mending.slows == ALL or (mending.slows == AS_BEFORE and state.before.slowed[arc] > 0)
    if (
        slows
        and row.is_planned
        and is_daily(instance.capacity)
        and may_slow(network, solution, arc)
    ):
        slow_to_room(instance, state, arc)
    return bool(solution.end[arc] <= network.horizon and solution.start[arc] <= row.latest)


@inline
def touch_successors(network: Network, state: State, arc: int) -> int:
    """Add the successors that must follow an arc to the move. Return the last."""
    solution = state.solution
    last = arc
    for position in range(network.arcs[arc].first_successor, network.arcs[arc].end_successor):
        link = network.successors[position]
        other = link.arc
        if solution.start[other] == UNLOADED:
            continue
        bound = link_source(solution, link, arc) + link.lag
        is_free_to_follow = not network.arcs[other].is_planned and bound < (
            link_source(state.before, link, arc) + link.lag
        )
        if is_free_to_follow or bound > link_target(solution, link, other):
            shift(
                network,
                state,
                other,
                solution.way[other],
                solution.days[other],
                solution.start[other],
            )
            last = max(last, other)
    return last


@inline
def mend_range(
    instance: Instance, state: State, soonest: Ints, first: int, last: int, mending: Mending
) -> bool:
    """Mend the links of the moved arcs in a range: backward first, and then forward."""
    network = instance.network
    arc = last
    while arc >= first:
        if state.is_touched[arc]:
            first = min(first, pull_predecessors(network, state, soonest, arc, mending.shrinks))
        arc -= 1
    while arc < last:
        arc += 1
        if state.is_touched[arc]:
            if not follow_predecessors(instance, state, arc, mending):
                return False
            last = max(last, touch_successors(network, state, arc))
    return True


@inline
def mend_links(instance: Instance, state: State, soonest: Ints, mending: Mending) -> bool:
    """Mend every link, project by project. Say whether all arcs are still inside their bounds."""
    network = instance.network
    moved = state.arcs[: state.counts[ARCS]]
    position = 0
    while position < len(moved):
        first = moved[position]
        last = first
        project = network.arcs[first].project
        while position < len(moved) and network.arcs[moved[position]].project == project:
            first = min(first, moved[position])
            last = max(last, moved[position])
            position += 1
        if not mend_range(instance, state, soonest, first, last, mending):
            return False
    return True
