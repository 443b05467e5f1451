"""The rules of time: how long a way lasts, and where the links let an arc lie."""

from arcload.problem.arrays import LONG_AGO, NEVER, UNLOADED, Floats, Ints
from arcload.problem.kernel import as_index, helper, inline, kernel
from arcload.problem.network import LinkRow, Network
from arcload.problem.pace import Need, Room, fill_shares, next_worked, own_end, own_start, slow_down
from arcload.problem.solution import Solution, room_of, shares_of


@inline
def elapsed_days(network: Network, day: int) -> int:
    """Calendar days from today to a working day."""
    known = min(max(network.today + day, 0), len(network.elapsed) - 1)
    return int(network.elapsed[known] + network.today + day - known)


@inline
def need_of(network: Network, way: int, days: int) -> Need:
    """A way's hours, at a length."""
    row = network.ways[way]
    return Need(network.short, network.uses[row.first_use : row.end_use], float(days))


@inline
def has_short_days(network: Network, way: int, first: int, end: int) -> bool:
    """Whether any of some days is short for a way."""
    calendar = network.ways[as_index(way)].calendar
    if calendar == 0:
        return False
    before = network.short_before[calendar, min(max(first, 0), network.horizon)]
    return bool(network.short_before[calendar, min(max(end, 0), network.horizon)] > before)


@inline
def end_of(network: Network, way: int, days: int, start: int) -> int:
    """Where a way ends at its own pace, or a wait after its calendar days."""
    if network.ways[way].is_wait:
        end = start + days
        while elapsed_days(network, end - 1) >= elapsed_days(network, start) + days:
            end -= 1
        return end
    if has_short_days(network, way, start, start + days):
        return own_end(need_of(network, way, days), start)
    return start + days


@inline
def start_to_end_by(network: Network, way: int, days: int, end: int) -> int:
    """The last start from which a way ends no later than `end`."""
    if network.ways[way].is_wait:
        start = end - days
        while elapsed_days(network, start + 1) + days <= elapsed_days(network, end):
            start += 1
        return start
    if has_short_days(network, way, end - days, end):
        return own_start(need_of(network, way, days), end)
    return end - days


@inline
def workable_from(network: Network, way: int, day: int, step: int = 1) -> int:
    """The first day from `day` on, or back, on which a way can be worked."""
    if has_short_days(network, way, day, day + 1):
        return next_worked(need_of(network, way, 1), day, step)
    return day


@inline
def place(network: Network, solution: Solution, arc: int, way: int, days: int, start: int) -> None:
    """Write an arc's way, length and start into a solution, at its own pace."""
    arc = as_index(arc)
    solution.way[arc] = way
    solution.days[arc] = days
    solution.start[arc] = start
    solution.end[arc] = end_of(network, as_index(way), days, start)
    solution.slowed[arc] = 0


@inline
def may_slow(network: Network, solution: Solution, arc: int) -> bool:
    """Whether other work could slow an arc where it lies."""
    has_room = network.arcs[arc].first_share < network.arcs[arc].end_share
    return has_room and has_short_days(
        network, solution.way[arc], solution.start[arc], solution.end[arc]
    )


@inline
def slow_arc(network: Network, solution: Solution, arc: int, room: Room, wishes: Floats) -> None:
    """Slow a placed arc to what the other work leaves, if it still starts, and ends in time."""
    way = solution.way[arc]
    start = solution.start[arc]
    need = need_of(network, way, solution.days[arc])
    end, slowed = slow_down(need, room, start, wishes, solution.pace[room_of(network, arc)])
    is_possible = start < end <= network.horizon
    solution.end[arc] = end if is_possible else own_end(need, start)
    solution.slowed[arc] = slowed * is_possible


@inline
def link_source(solution: Solution, link: LinkRow, predecessor: int) -> int:
    """The day from which a link counts its lag."""
    arc = as_index(predecessor)
    return int(solution.end[arc] if link.from_end else solution.start[arc])


@inline
def link_target(solution: Solution, link: LinkRow, successor: int) -> int:
    """The day that a link bounds."""
    return int(solution.end[successor] if link.to_end else solution.start[successor])


@inline
def ready_day(network: Network, solution: Solution, arc: int, way: int, days: int) -> int:
    """The first start that the arc's release and its loaded predecessors allow."""
    row = network.arcs[arc]
    start = row.release
    end = row.least_end
    for position in range(row.first_predecessor, row.end_predecessor):
        link = network.predecessors[as_index(position)]
        bound = link_source(solution, link, link.arc) + link.lag
        if link.to_end:
            end = max(end, bound)
        else:
            start = max(start, bound)
    if end > LONG_AGO:
        start = max(start, start_to_end_by(network, way, days, end - 1) + 1)
    return workable_from(network, way, start)


@inline
def successor_bounds(network: Network, solution: Solution, arc: int, end: int) -> tuple[int, int]:
    """The last start and the last end that an end and the arc's loaded successors allow."""
    row = network.arcs[arc]
    start = row.latest
    for position in range(row.first_successor, row.end_successor):
        link = network.successors[position]
        if solution.start[link.arc] == UNLOADED:
            continue
        bound = link_target(solution, link, link.arc) - link.lag
        if link.from_end:
            end = min(end, bound)
        else:
            start = min(start, bound)
    return start, end


@inline
def last_start(
    network: Network, solution: Solution, arc: int, way: int, days: int, end: int
) -> int:
    """The last start that keeps both of those."""
    start, end = successor_bounds(network, solution, arc, end)
    return min(workable_from(network, way, start, -1), start_to_end_by(network, way, days, end))


@inline
def members_of(network: Network, project: int) -> slice:
    """The part of `members` that has a project's arcs, each after its predecessors."""
    return slice(network.projects[project].first_member, network.projects[project].end_member)


@inline
def project_end(network: Network, solution: Solution, project: int) -> int:
    """A project ends with its last arc."""
    end = network.projects[project].least_end
    for arc in network.members[members_of(network, project)]:
        end = max(end, solution.end[as_index(arc)])
    return end


@helper
def place_soonest(network: Network, solution: Solution, arc: int) -> None:
    """Give an arc a start and an end that no way or length beats. None may reach both."""
    start = NEVER
    end = NEVER
    for way in range(network.arcs[arc].first_way, network.arcs[arc].end_way):
        shortest = network.ways[way].min_days
        start = min(start, ready_day(network, solution, arc, way, network.ways[way].max_days))
        quickest_start = ready_day(network, solution, arc, way, shortest)
        end = min(end, end_of(network, way, shortest, quickest_start))
    solution.start[arc] = start
    solution.end[arc] = end


@kernel
def schedule_soonest(network: Network, solution: Solution) -> None:
    """Lower bounds on every start and end."""
    for arc in range(len(network.arcs)):
        place_soonest(network, solution, arc)


@kernel
def schedule_early(network: Network, solution: Solution) -> None:
    """Start each arc as soon as its links allow, and no sooner than it does now."""
    for arc in range(len(network.arcs)):
        way = solution.way[arc]
        days = solution.days[arc]
        start = ready_day(network, solution, arc, way, days)
        if network.arcs[arc].is_planned:
            start = workable_from(network, way, max(start, solution.start[arc]))
        if start != solution.start[arc] or not solution.slowed[arc]:
            place(network, solution, arc, way, days, start)


@kernel
def schedule_late(network: Network, solution: Solution, ends: Ints) -> None:
    """Start each arc as late as lets it, and all that wait for it, reach their `ends`."""
    for arc in range(len(network.arcs) - 1, -1, -1):
        way = solution.way[arc]
        days = solution.days[arc]
        start = last_start(network, solution, arc, way, days, ends[arc])
        place(network, solution, arc, way, days, start)


@kernel
def write_paces(network: Network, solution: Solution, arcs: Ints, shares: Floats) -> None:
    """Fill `shares` with some arcs' paces, one after another, each from its start to its end."""
    first = 0
    for arc in arcs:
        end = first + solution.end[arc] - solution.start[arc]
        need = need_of(network, solution.way[arc], solution.days[arc])
        stored = solution.pace[shares_of(network, solution, arc)]
        fill_shares(need, solution.start[arc], stored, shares[first:end])
        first = end
