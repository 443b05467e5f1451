"""What a solution takes of hours, materials and spaces. Loading an arc can be undone."""

from typing import NamedTuple

import numpy as np

from arcload.problem.arrays import UNLOADED, Floats, Ints
from arcload.problem.capacity import Capacity, Supply
from arcload.problem.kernel import as_index, helper, inline, kernel
from arcload.problem.network import Network
from arcload.problem.pace import Need, Room, share_on
from arcload.problem.solution import Solution, copy_arc, shares_of
from arcload.problem.timing import need_of


class Loading(NamedTuple):
    """A solution, whole or in part, with what it uses."""

    solution: Solution
    load: Floats
    """By column and cell, with the fixed load."""
    drawn: Floats
    """By limited material and step: all that has been drawn so far."""
    held: Ints
    """By hold: the first day that is booked for it, and the end."""

    @classmethod
    def of(
        cls, network: Network, capacity: Capacity, solution: Solution | None = None
    ) -> "Loading":
        """The loading of a copy of a solution, or of none."""
        held = np.zeros((len(network.holds), 2), dtype=np.int64)
        drawn = np.zeros_like(capacity.supply.total)
        loading = cls(Solution.empty(network), capacity.fixed.copy(), drawn, held)
        if solution:
            move_arcs(network, capacity, loading, np.arange(len(network.arcs)), solution)
        return loading


@inline
def is_daily(capacity: Capacity) -> bool:
    """Whether each cell is one day."""
    return len(capacity.bounds) > len(capacity.cell_of)


@inline
def days_in_cell(capacity: Capacity, span: range, cell: int) -> int:
    """How many of a span's days lie in a cell."""
    return int(min(span.stop, capacity.bounds[cell + 1]) - max(span.start, capacity.bounds[cell]))


@inline
def cells_of(capacity: Capacity, span: range) -> range:
    """The cells that a span of days lies in."""
    return range(as_index(capacity.cell_of[span.start]), capacity.cell_of[span.stop - 1] + 1)


@inline
def add_daily(capacity: Capacity, load: Floats, column: int, amount: float, span: range) -> None:
    """Add an amount to a column for each day of a span."""
    if is_daily(capacity):
        for day in range(span.start, span.stop):
            load[np.uint64(column), np.uint64(day)] += amount
        return
    cells = cells_of(capacity, span)
    for cell in range(cells.start, cells.stop):
        load[np.uint64(column), np.uint64(cell)] += amount * days_in_cell(capacity, span, cell)


@helper
def add_at_pace(
    need: Need, stored: Floats, span: range, cell_of: Ints, load: Floats, sign: float
) -> None:
    """Spread hours over a span by the shares of its days."""
    left = need.days
    for day in range(span.start, span.stop):
        share = share_on(need, stored, span.start, day, left)
        left -= share
        for use in need.uses:
            load[use.column, cell_of[day]] += sign * use.hours * share / need.days


@inline
def add_hours(
    network: Network, capacity: Capacity, load: Floats, solution: Solution, arc: int, sign: float
) -> None:
    """Spread an arc's hours over its days, or take them away."""
    way = network.ways[as_index(solution.way[arc])]
    span = range(as_index(solution.start[arc]), as_index(solution.end[arc]))
    if span.stop - span.start > solution.days[arc]:
        need = need_of(network, solution.way[arc], solution.days[arc])
        add_at_pace(
            need,
            solution.pace[shares_of(network, solution, arc)],
            span,
            capacity.cell_of,
            load,
            sign,
        )
        return
    share = sign / solution.days[arc]
    for position in range(way.first_use, way.end_use):
        use = network.uses[np.uint64(position)]
        add_daily(capacity, load, use.column, use.hours * share, span)


@inline
def add_draws(
    network: Network, supply: Supply, drawn: Floats, way: int, first: int, end: int, sign: float
) -> None:
    """Count a way's materials as drawn from one day up to another, or no longer."""
    for position in range(network.ways[way].first_draw, network.ways[way].end_draw):
        draw = network.draws[position]
        steps = supply.step_of[draw.material]
        for step in range(steps[first], steps[end]):
            drawn[draw.material, step] += sign * draw.quantity


@inline
def hold_span(network: Network, solution: Solution, number: int) -> tuple[int, int]:
    """The days that a hold takes beyond the fixed load: none until both of its arcs are loaded."""
    hold = network.holds[number]
    if solution.start[hold.arc] == UNLOADED or solution.start[hold.until] == UNLOADED:
        return 0, 0
    first = hold.fixed_end if hold.is_fixed else max(solution.start[hold.arc], 0)
    end = min(max(solution.end[hold.arc], solution.end[hold.until]), network.horizon)
    return (first, end) if first < end else (0, 0)


@inline
def others_overbooking(network: Network, held: Ints, number: int, day: int) -> float:
    """The units that the other holds which overbook a space take of it on a day."""
    units = 0.0
    for other in range(len(network.holds)):
        hold = network.holds[other]
        if hold.overbooks and hold.column == network.holds[number].column and other != number:
            is_in = (
                hold.fixed_start <= day < hold.fixed_end or held[other, 0] <= day < held[other, 1]
            )
            units += hold.units * is_in
    return units


@inline
def add_hold(
    network: Network, capacity: Capacity, loading: Loading, number: int, sign: float
) -> None:
    """Add a hold's booked days, or take them away. Those who overbook a space only fill it."""
    hold = network.holds[number]
    for day in range(loading.held[number, 0], loading.held[number, 1]):
        units = hold.units
        if hold.overbooks:
            others = others_overbooking(network, loading.held, number, day)
            units = min(units, max(capacity.hours[hold.column, capacity.cell_of[day]] - others, 0))
        loading.load[np.uint64(hold.column), np.uint64(capacity.cell_of[day])] += sign * units


@helper
def book_holds(network: Network, capacity: Capacity, loading: Loading, arc: int) -> None:
    """Bring the holds that an arc opens or closes in line with the solution."""
    for position in range(network.arcs[arc].first_hold, network.arcs[arc].end_hold):
        number = network.holds_of[position]
        for sign in (-1.0, 1.0):
            add_hold(network, capacity, loading, number, sign)
            first, end = hold_span(network, loading.solution, number)
            loading.held[number, 0] = first
            loading.held[number, 1] = end


@inline
def has_holds(network: Network, arc: int) -> bool:
    """Whether an arc opens or closes any hold."""
    return network.arcs[arc].first_hold < network.arcs[arc].end_hold


@inline
def add_arc(network: Network, capacity: Capacity, loading: Loading, arc: int, sign: float) -> None:
    """Add an arc's hours and materials, or take them away. Past the horizon it takes none."""
    solution = loading.solution
    if network.arcs[arc].is_planned and solution.end[arc] <= network.horizon:
        add_hours(network, capacity, loading.load, solution, arc, sign)
        way = solution.way[arc]
        start = solution.start[arc]
        add_draws(network, capacity.supply, loading.drawn, way, start, network.horizon, sign)


@helper
def empty(capacity: Capacity, loading: Loading, cells: int) -> None:
    """Take every arc out, where only so many cells have any of their load."""
    for column in range(len(loading.load)):
        for cell in range(cells):
            loading.load[column, np.uint64(cell)] = capacity.fixed[column, np.uint64(cell)]
    for step in range(loading.drawn.size):
        loading.drawn.flat[step] = 0
    for edge in range(loading.held.size):
        loading.held.flat[edge] = 0
    for arc in range(len(loading.solution.start)):
        loading.solution.start[arc] = UNLOADED
        loading.solution.end[arc] = UNLOADED


@inline
def room_within(capacity: Capacity, load: Floats, limit: Floats) -> Room:
    """What a load leaves of a limit."""
    return Room(load, limit, capacity.in_hand)


@inline
def load_arc(network: Network, capacity: Capacity, loading: Loading, arc: int) -> None:
    """Load an arc that has just been given a place, whether or not it fits."""
    add_arc(network, capacity, loading, arc, 1.0)
    if has_holds(network, arc):
        book_holds(network, capacity, loading, arc)


@helper
def unload_arc(network: Network, capacity: Capacity, loading: Loading, arc: int) -> None:
    """Take an arc out, if it is in."""
    if loading.solution.start[arc] != UNLOADED:
        add_arc(network, capacity, loading, arc, -1.0)
        loading.solution.start[arc] = UNLOADED
        loading.solution.end[arc] = UNLOADED
        book_holds(network, capacity, loading, arc)


@helper
def move_arc(
    network: Network, capacity: Capacity, loading: Loading, arc: int, target: Solution
) -> None:
    """Give an arc the place that it has in another solution, which may be none."""
    unload_arc(network, capacity, loading, arc)
    if target.start[arc] != UNLOADED:
        copy_arc(network, target, loading.solution, arc)
        load_arc(network, capacity, loading, arc)


@kernel
def move_arcs(
    network: Network, capacity: Capacity, loading: Loading, arcs: Ints, target: Solution
) -> None:
    """`move_arc` for several."""
    for arc in arcs:
        move_arc(network, capacity, loading, arc, target)
