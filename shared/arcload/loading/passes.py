"""Serial schedule generation: load a list of arcs one by one, forward or backward."""

from arcload.evaluation.usage import Loading, has_holds, load_arc, move_arc, room_within, unload_arc
from arcload.loading.fitting import SOONER, fit, open_starts, overbooking, slow_to_fit, supplied_day
from arcload.problem.arrays import LONG_AGO, UNLOADED, Floats, Ints
from arcload.problem.capacity import Capacity
from arcload.problem.kernel import helper, inline, kernel
from arcload.problem.network import Network
from arcload.problem.solution import Solution
from arcload.problem.timing import (
    end_of,
    last_start,
    link_source,
    may_slow,
    members_of,
    place,
    ready_day,
    slow_arc,
)

LENGTHS_TRIED = 3


@inline
def mode_to_try(network: Network, wishes: Solution, arc: int, attempt: int) -> tuple[int, int]:
    """First the wish; then each way as written, at its longest and at its shortest."""
    if attempt == 0:
        return wishes.way[arc], wishes.days[arc]
    way = network.arcs[arc].first_way + (attempt - 1) // LENGTHS_TRIED
    row = network.ways[way]
    return way, (row.days, row.max_days, row.min_days)[(attempt - 1) % LENGTHS_TRIED]


@inline
def place_earliest(
    network: Network,
    capacity: Capacity,
    loading: Loading,
    wishes: Solution,
    wished: Floats,
    arc: int,
) -> bool:
    """Place an arc at its earliest fit, if it has any: in the wished hours, or else in all."""
    row = network.arcs[arc]
    solution = loading.solution
    if not row.is_planned:
        days = network.ways[row.first_way].days
        start = ready_day(network, solution, arc, row.first_way, days)
        is_inside = end_of(network, row.first_way, days, start) <= network.horizon
        if is_inside:
            place(network, solution, arc, row.first_way, days, start)
        return is_inside
    for attempt in range(1 + LENGTHS_TRIED * (row.end_way - row.first_way)):
        way, days = mode_to_try(network, wishes, arc, attempt)
        starts = open_starts(network, capacity.supply, loading, arc, way, days, wishes.start[arc])
        for limit in (wished, capacity.hours):
            start = fit(network, capacity, loading, limit, arc, (way, days), starts)
            if start != UNLOADED:
                place(network, solution, arc, way, days, start)
                slow_to_fit(network, capacity, loading, limit, arc, wishes)
                return True
    return False


@inline
def driver(network: Network, solution: Solution, arc: int) -> int:
    """The planned arc whose place decides this one's, which may be itself; or -1."""
    while arc >= 0 and not network.arcs[arc].is_planned:
        row = network.arcs[arc]
        arc = -1
        latest = LONG_AGO  # An unloaded arc lies further back still, and decides nothing.
        for position in range(row.first_predecessor, row.end_predecessor):
            link = network.predecessors[position]
            if link_source(solution, link, link.arc) + link.lag > latest:
                arc = link.arc
                latest = link_source(solution, link, link.arc) + link.lag
    return arc


@helper
def clear_spaces(
    network: Network, capacity: Capacity, loading: Loading, wishes: Solution, loaded: Ints
) -> int:
    """Mend an overbooking by the last of the `loaded` arcs. Return how many of them are dealt with.

    A hold's length is known only when it closes. If the space is then full, the arc that opened the
    hold must wait until the space is free, and is loaded again with all that came after it. If no
    arc can wait, the answer is -1.
    """
    number, day = overbooking(network, capacity, loading, loaded[-1])
    if number < 0:
        return len(loaded)
    hold = network.holds[number]
    arc = -1 if hold.is_fixed else driver(network, loading.solution, hold.arc)
    for position in range(len(loaded)):
        if loaded[position] == arc:
            delay = day + 1 - loading.solution.start[hold.arc]
            wishes.start[arc] = loading.solution.start[arc] + delay
            for later in loaded[position:]:
                unload_arc(network, capacity, loading, later)
            return position
    return -1


@kernel
def load_forward(
    network: Network,
    capacity: Capacity,
    loading: Loading,
    wishes: Solution,
    wished: Floats,
    arcs: Ints,
) -> None:
    """Load each arc at its earliest fit from its wished start on. One that has none stays out."""
    position = 0
    while position < len(arcs):
        arc = arcs[position]
        position += 1
        if not place_earliest(network, capacity, loading, wishes, wished, arc):
            continue
        load_arc(network, capacity, loading, arc)
        if has_holds(network, arc):
            done = clear_spaces(network, capacity, loading, wishes, arcs[:position])
            if done < 0:
                unload_arc(network, capacity, loading, arc)
            else:
                position = done


@helper
def reload_arc(
    network: Network, capacity: Capacity, loading: Loading, limit: Floats, arc: int, start: int
) -> None:
    """Move an arc to a start, in the way and the length that it had last, as quick as fits."""
    unload_arc(network, capacity, loading, arc)
    solution = loading.solution
    place(network, solution, arc, solution.way[arc], solution.days[arc], start)
    if may_slow(network, solution, arc):
        room = room_within(capacity, loading.load, limit)
        slow_arc(network, solution, arc, room, solution.pace[:0])
    load_arc(network, capacity, loading, arc)


@helper
def settle(network: Network, capacity: Capacity, loading: Loading, first: int) -> bool:
    """Let milestones and waits follow, from an arc on. Say whether links and spaces hold."""
    solution = loading.solution
    arcs = range(first, network.projects[network.arcs[first].project].end_follower)
    is_valid = True
    for arc in range(arcs.start, arcs.stop):
        if solution.start[arc] == UNLOADED:
            continue
        ready = ready_day(network, solution, arc, solution.way[arc], solution.days[arc])
        if not network.arcs[arc].is_planned:
            reload_arc(network, capacity, loading, capacity.hours, arc, ready)
        is_valid &= ready <= solution.start[arc] and solution.end[arc] <= network.horizon
    for arc in range(arcs.start, arcs.stop):
        if has_holds(network, arc) and overbooking(network, capacity, loading, arc)[0] >= 0:
            is_valid = False
    return is_valid


@helper
def move_to(network: Network, capacity: Capacity, loading: Loading, arc: int, start: int) -> bool:
    """Move an arc, and the milestones and waits behind it. Say whether every rule still holds."""
    reload_arc(network, capacity, loading, capacity.hours, arc, start)
    return settle(network, capacity, loading, arc)


@helper
def move_back(
    network: Network, capacity: Capacity, loading: Loading, arc: int, before: Solution
) -> None:
    """Undo `move_to`."""
    move_arc(network, capacity, loading, arc, before)
    settle(network, capacity, loading, arc)


@kernel
def speed_up(
    network: Network, capacity: Capacity, loading: Loading, arcs: Ints, before: Solution
) -> None:
    """Let each arc in turn keep its start, and take what the others now leave on its short days."""
    for arc in arcs:
        if not move_to(network, capacity, loading, arc, before.start[arc]):
            move_back(network, capacity, loading, arc, before)


@kernel
def load_backward(
    network: Network, capacity: Capacity, loading: Loading, limit: Floats, project: int, ends: Ints
) -> bool:
    """Move a project's arcs, the last first, each to its latest fit before its entry in `ends`.

    A loaded arc that fits nowhere later stays where it is. Say whether the result keeps every rule.
    """
    solution = loading.solution
    arcs = network.members[members_of(network, project)]
    for position in range(len(arcs) - 1, -1, -1):
        arc = arcs[position]
        way = solution.way[arc]
        days = solution.days[arc]
        old = solution.start[arc]
        unload_arc(network, capacity, loading, arc)
        start = last_start(network, solution, arc, way, days, ends[position])
        if network.arcs[arc].is_planned:
            first = max(old, network.arcs[arc].release)
            first = supplied_day(network, capacity.supply, loading.drawn, way, first)
            path = range(start, first - 1, SOONER)
            start = fit(network, capacity, loading, limit, arc, (way, days), path)
        if max(start, old) == UNLOADED:
            return False
        hours = capacity.hours if start == UNLOADED else limit
        reload_arc(network, capacity, loading, hours, arc, old if start == UNLOADED else start)
    return settle(network, capacity, loading, arcs[0])
