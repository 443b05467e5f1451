"""Where an arc fits, beside what is loaded already."""

import numpy as np

from arcload.evaluation.usage import Loading, is_daily, room_within
from arcload.problem.arrays import UNLOADED, Floats
from arcload.problem.capacity import Capacity, Supply
from arcload.problem.kernel import helper, inline
from arcload.problem.network import Network, WayRow
from arcload.problem.pace import (
    Need,
    Room,
    horizon_of,
    last_full_day,
    own_end,
    own_share,
    slow_down,
)
from arcload.problem.room import excess
from arcload.problem.solution import Solution, room_of, shares_of
from arcload.problem.timing import may_slow, need_of, ready_day, slow_arc, start_to_end_by

LATER, SOONER = 1, -1


@inline
def supplied_day(network: Network, supply: Supply, drawn: Floats, way: int, first: int) -> int:
    """The first day from `first` on when a way can draw its materials and leave no arc short."""
    for position in range(network.ways[way].first_draw, network.ways[way].end_draw):
        material = network.draws[position].material
        quantity = network.draws[position].quantity
        own_step = supply.step_of[material, min(first, network.horizon)]
        for step in range(supply.steps[material] - 1, own_step - 1, -1):
            if excess(drawn[material, step] + quantity, supply.total[material, step]) > 0:
                first = supply.first_day[material, step + 1]
                break
    return first


@inline
def is_full(
    network: Network, load: Floats, limit: Floats, way: WayRow, days: int, day: int
) -> bool:
    """Whether a day lacks the hours for a way of that length."""
    share = 1 / days
    cell = np.uint64(day)
    full = False
    for position in range(way.first_use, way.end_use):
        use = network.uses[np.uint64(position)]
        column = np.uint64(use.column)
        full |= excess(load[column, cell] + use.hours * share, limit[column, cell]) > 0
    return full


@inline
def slide(
    network: Network, load: Floats, limit: Floats, way: WayRow, days: int, path: range
) -> int:
    """Slide an arc's near edge along a path of days, none of them short, until all have room.

    The far day is tried first, since a full day there lets it jump its whole length.
    """
    edge = path.start
    offset = days - 1
    known = 0
    while offset >= known and (path.stop - edge) * path.step > 0:
        if is_full(network, load, limit, way, days, edge + offset * path.step):
            edge += (offset + 1) * path.step
            known = days - 1 - offset
            offset = days
        offset -= 1
    return edge if (path.stop - edge) * path.step > 0 else UNLOADED


@helper
def fit_at_pace(need: Need, room: Room, shares: Floats, path: range) -> int:
    """The first start along a path at which an arc fits, slowed as far as short days call for.

    Going sooner, it ends no later than it would from the path's first day.
    """
    start = path.start
    last_end = horizon_of(need) if path.step == LATER else own_end(need, start)
    while (path.stop - start) * path.step > 0:
        if own_share(need, start) == 0:
            start += path.step
            continue
        end, slowed = slow_down(need, room, start, shares[:0], shares)
        full = last_full_day(need, room, range(start, end), shares[:slowed])
        if full < 0 and start < end <= last_end:
            return start
        if path.step == LATER:
            start = max(start, full) + 1
        else:
            start = start - 1 if full < 0 else min(start - 1, full + 1 - int(need.days))
    return UNLOADED


@inline
def days_of_room(
    network: Network, load: Floats, limit: Floats, way: WayRow, days: int, cell: int
) -> int:
    """For how many days a cell has the hours of a way of that length."""
    most = days
    for position in range(way.first_use, way.end_use):
        use = network.uses[position]
        room = -excess(load[use.column, cell], limit[use.column, cell])
        most = min(most, int(max(min(room * days / use.hours, days), 0)))
    return most


@inline
def fit(
    network: Network,
    capacity: Capacity,
    loading: Loading,
    limit: Floats,
    arc: int,
    mode: tuple[int, int],
    path: range,
) -> int:
    """An unloaded arc's first start along a path of days, later or sooner; or `UNLOADED`."""
    way, days = mode
    row = network.ways[way]
    load = loading.load
    if row.calendar:
        shares = loading.solution.pace[room_of(network, arc)]
        room = room_within(capacity, load, limit)
        return fit_at_pace(need_of(network, way, days), room, shares, path)
    if is_daily(capacity):
        far = (days - 1) * (path.step == SOONER)
        edges = range(path.start + far, path.stop + far, path.step)
        edge = slide(network, load, limit, row, days, edges)
        return UNLOADED if edge == UNLOADED else edge - far
    start = path.start
    while (path.stop - start) * path.step > 0:
        step = steps_to_clear(
            network, capacity, load, limit, row, range(start, start + days), path.step
        )
        if not step:
            return start
        start += step * path.step
    return UNLOADED


@inline
def steps_to_clear(
    network: Network,
    capacity: Capacity,
    load: Floats,
    limit: Floats,
    way: WayRow,
    span: range,
    direction: int,
) -> int:
    """How far a span must move at least, to leave each period no more days than it has room for."""
    steps = 0
    for cell in range(capacity.cell_of[span.start], capacity.cell_of[span.stop - 1] + 1):
        first = capacity.bounds[cell]
        end = capacity.bounds[cell + 1]
        room = days_of_room(network, load, limit, way, span.stop - span.start, cell)
        if room < min(span.stop, end) - max(span.start, first):
            beyond = end - span.start if direction == LATER else span.stop - first
            steps = max(steps, beyond - room)
    return steps


@inline
def open_starts(
    network: Network, supply: Supply, loading: Loading, arc: int, way: int, days: int, first: int
) -> range:
    """The starts from `first` on that an arc's links, its materials and the horizon allow."""
    first = max(first, ready_day(network, loading.solution, arc, way, days))
    first = supplied_day(network, supply, loading.drawn, way, first)
    last = min(network.arcs[arc].latest, start_to_end_by(network, way, days, network.horizon))
    return range(first, last + 1)


@helper
def earliest_fit(
    network: Network,
    capacity: Capacity,
    loading: Loading,
    arc: int,
    way: int,
    days: int,
    first: int,
) -> int:
    """An unloaded arc's first start from `first` on that keeps every limit but the spaces'."""
    starts = open_starts(network, capacity.supply, loading, arc, way, days, first)
    return fit(network, capacity, loading, capacity.hours, arc, (way, days), starts)


@helper
def slow_as_wished(
    network: Network, solution: Solution, arc: int, room: Room, wishes: Solution
) -> None:
    """Give an arc the pace that it had in the same place, or if that does not fit the quickest."""
    if wishes.start[arc] == solution.start[arc] and wishes.way[arc] == solution.way[arc]:
        slow_arc(network, solution, arc, room, wishes.pace[shares_of(network, wishes, arc)])
        need = need_of(network, solution.way[arc], solution.days[arc])
        span = range(solution.start[arc], solution.end[arc])
        if last_full_day(need, room, span, solution.pace[shares_of(network, solution, arc)]) < 0:
            return
    slow_arc(network, solution, arc, room, wishes.pace[:0])


@inline
def slow_to_fit(
    network: Network,
    capacity: Capacity,
    loading: Loading,
    limit: Floats,
    arc: int,
    wishes: Solution,
) -> None:
    """Give an arc that is placed, and not yet loaded, the pace with which `fit` found it room."""
    if may_slow(network, loading.solution, arc):
        room = room_within(capacity, loading.load, limit)
        slow_as_wished(network, loading.solution, arc, room, wishes)


@helper
def overbooking(
    network: Network, capacity: Capacity, loading: Loading, arc: int
) -> tuple[int, int]:
    """One of the arc's holds whose space is overbooked, with the last such day; or -1."""
    for position in range(network.arcs[arc].first_hold, network.arcs[arc].end_hold):
        hold = network.holds_of[position]
        column = network.holds[hold].column
        for day in range(loading.held[hold, 1] - 1, loading.held[hold, 0] - 1, -1):
            if excess(loading.load[column, day], capacity.hours[column, day]) > 0:
                return hold, day
    return -1, -1
