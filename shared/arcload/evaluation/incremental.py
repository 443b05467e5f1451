"""A solution that changes a few arcs at a time, so that a move can be priced and taken back.

A move writes into the loading, and notes what it touches. Beside the loading lies a copy from
before the move. Pricing compares the two; then one overwrites the other.
"""

from typing import NamedTuple

import numpy as np

from arcload.evaluation.objective import COST, Instance, clear, score_arc, score_project
from arcload.evaluation.usage import Loading, add_draws, add_hours, book_holds, has_holds
from arcload.labor.crews import cell_premiums
from arcload.labor.payroll import Payroll, accept_price, reprice, reset
from arcload.labor.rates import Rates
from arcload.problem.arrays import NEVER, Bools, Floats, Ints
from arcload.problem.kernel import as_index, inline, kernel
from arcload.problem.network import Network
from arcload.problem.pace import Room
from arcload.problem.problem import project_ends
from arcload.problem.room import excess
from arcload.problem.solution import Solution, copy_arc
from arcload.problem.timing import place, project_end, slow_arc

ARCS, PROJECTS, CELLS, CREWS, SHARES, PERIODS = range(6)
"""What is counted: the arcs and projects of a move, and the work of pricing all moves so far."""

ROUNDING = 1e-9


class Ledger(NamedTuple):
    """Amounts against their limits: hours by column and cell, or materials by step."""

    now: Floats
    before: Floats
    limit: Floats
    penalty: Floats
    """For each unit past the limit."""
    least_excess: Floats
    """By row: a broken limit pays for so many units more, or slight excesses would linger."""
    first: Ints
    end: Ints
    """By row, the range that the move has touched."""

    @classmethod
    def of(cls, amounts: Floats, limit: Floats) -> "Ledger":
        """A ledger that writes into `amounts`, and has no penalties yet."""
        first = np.full(len(amounts), NEVER)
        penalty = np.zeros_like(amounts)
        return cls(
            amounts,
            amounts.copy(),
            limit.copy(),
            penalty,
            np.ones(len(amounts)),
            first,
            np.zeros_like(first),
        )

    @property
    def is_broken(self) -> Bools:
        """By row and cell."""
        return np.asarray(excess(self.now, self.limit) > 0)


class State(NamedTuple):
    """A whole solution, and the move that is being tried on it."""

    solution: Solution
    before: Solution
    hours: Ledger
    materials: Ledger
    in_hand: Floats
    """The hours to which an arc slows on a short day."""
    held: Ints
    ends: Ints
    new_ends: Ints
    """By project. The second is 0 unless the move touches it."""
    is_touched: Bools
    arcs: Ints
    projects: Ints
    counts: Ints
    change: Floats
    """What the move adds to the score."""
    payroll: Payroll
    labor: Floats
    new_labor: Floats
    """By skill."""
    headcounts: Ints
    """By skill and period. If there are none, a move is priced with the best for it."""
    premiums: Ledger
    """By skill and cell: what overtime and second shifts cost at those headcounts."""

    @classmethod
    def of(cls, instance: Instance, solution: Solution) -> "State":
        """The state of a copy of a solution, with no move under way."""
        network = instance.network
        loading = Loading.of(network, instance.capacity, solution)
        skills = len(instance.rates.skills)
        state = cls(
            solution=loading.solution,
            before=loading.solution.copy(),
            hours=Ledger.of(loading.load, instance.capacity.hours),
            materials=Ledger.of(loading.drawn, instance.capacity.supply.total),
            in_hand=instance.capacity.in_hand.copy(),
            held=loading.held,
            ends=project_ends(network, solution),
            new_ends=np.zeros(len(network.projects), dtype=np.int64),
            is_touched=np.zeros(len(network.arcs), dtype=bool),
            arcs=np.zeros(len(network.arcs), dtype=np.int64),
            projects=np.zeros(len(network.projects), dtype=np.int64),
            counts=np.zeros(PERIODS + 1, dtype=np.int64),
            change=np.zeros(instance.objective.parts),
            payroll=Payroll.blank(instance.rates),
            labor=np.zeros(skills),
            new_labor=np.zeros(skills),
            headcounts=np.zeros((0, 0), dtype=np.int64),
            premiums=Ledger.of(np.zeros((0, 0)), np.zeros((0, 0))),
        )
        price_skills(instance.rates, state.payroll, loading.load, state.labor)
        return state


@kernel
def price_skills(rates: Rates, payroll: Payroll, load: Floats, labor: Floats) -> None:
    """Work out each skill's least cost afresh."""
    reset(rates, payroll)
    for skill in range(len(labor)):
        labor[skill] = reprice(rates, payroll, load, skill, 0, len(rates.first_cell) - 2)


@inline
def shift(network: Network, state: State, arc: int, way: int, days: int, start: int) -> None:
    """Give an arc another place, as part of the move. Its load follows when the move is priced."""
    arc = as_index(arc)
    if not state.is_touched[arc]:
        state.is_touched[arc] = True
        state.arcs[state.counts[ARCS]] = arc
        state.counts[ARCS] += 1
    place(network, state.solution, arc, way, days, start)


@inline
def slow_to_room(instance: Instance, state: State, arc: int) -> None:
    """Slow a shifted arc to what the others left before the move."""
    network = instance.network
    hours = state.hours
    add_hours(network, instance.capacity, hours.now, state.before, arc, -1.0)
    room = Room(hours.now, hours.limit, state.in_hand)
    slow_arc(network, state.solution, arc, room, state.solution.pace[:0])
    add_hours(network, instance.capacity, hours.now, state.before, arc, 1.0)
    state.counts[SHARES] += 4 * (state.solution.end[arc] - state.solution.start[arc])


@inline
def touch(ledger: Ledger, row: int, first: int, end: int) -> None:
    """Widen a row's touched range."""
    row = as_index(row)
    ledger.first[row] = min(ledger.first[row], first)
    ledger.end[row] = max(ledger.end[row], end)


@inline
def price_dates(instance: Instance, state: State) -> None:
    """Begin `change` with all that depends on the moved arcs' and their projects' dates."""
    network = instance.network
    objective = instance.objective
    clear(state.change)
    for arc in state.arcs[: state.counts[ARCS]]:
        score_arc(network, objective, state.before, arc, -1, state.change)
        score_arc(network, objective, state.solution, arc, 1, state.change)
        project = network.arcs[arc].project
        is_last = max(state.before.end[arc], state.solution.end[arc]) >= state.ends[project]
        if is_last and not state.new_ends[project]:
            state.projects[state.counts[PROJECTS]] = project
            state.counts[PROJECTS] += 1
            state.new_ends[project] = project_end(network, state.solution, project)
            score_project(network, objective, project, state.ends[project], -1, state.change)
            score_project(network, objective, project, state.new_ends[project], 1, state.change)


@inline
def move_hours(instance: Instance, state: State, solution: Solution, arc: int, sign: float) -> None:
    """Add an arc's hours, or take them away, and note their cells."""
    network = instance.network
    arc = as_index(arc)
    way = network.ways[as_index(solution.way[arc])]
    if way.first_use < way.end_use:
        add_hours(network, instance.capacity, state.hours.now, solution, arc, sign)
        span = solution.end[arc] - solution.start[arc]
        if span > solution.days[arc]:
            state.counts[SHARES] += span
        first = instance.capacity.cell_of[solution.start[arc]]
        end = instance.capacity.cell_of[solution.end[arc] - 1] + 1
        for use in range(way.first_use, way.end_use):
            touch(state.hours, network.uses[use].column, first, end)


@inline
def move_draws(
    instance: Instance, state: State, way: int, first: int, end: int, sign: float
) -> None:
    """Count a way's materials as drawn over some days, or no longer, and note their steps."""
    network = instance.network
    supply = instance.capacity.supply
    add_draws(network, supply, state.materials.now, way, first, end, sign)
    for draw in range(network.ways[way].first_draw, network.ways[way].end_draw):
        material = network.draws[draw].material
        touch(
            state.materials,
            material,
            supply.step_of[material, first],
            supply.step_of[material, end],
        )


@inline
def touch_holds(instance: Instance, state: State, arc: int) -> None:
    """Note the cells that an arc's holds have booked."""
    network = instance.network
    cell_of = instance.capacity.cell_of
    for position in range(network.arcs[arc].first_hold, network.arcs[arc].end_hold):
        hold = network.holds_of[position]
        if state.held[hold, 1]:
            first = cell_of[state.held[hold, 0]]
            touch(
                state.hours, network.holds[hold].column, first, cell_of[state.held[hold, 1] - 1] + 1
            )


@inline
def rebook(instance: Instance, state: State, arc: int) -> None:
    """Let an arc's holds follow the solution."""
    loading = Loading(state.solution, state.hours.now, state.materials.now, state.held)
    touch_holds(instance, state, arc)
    book_holds(instance.network, instance.capacity, loading, arc)
    touch_holds(instance, state, arc)


@inline
def move_load(instance: Instance, state: State) -> None:
    """Let the hours, materials and spaces follow the moved arcs."""
    network = instance.network
    old = state.before
    new = state.solution
    for arc in state.arcs[: state.counts[ARCS]]:
        if has_holds(network, arc):
            rebook(instance, state, arc)
        # In the same way, the draws differ only between the two starts.
        is_same_way = old.way[arc] == new.way[arc]
        end = max(old.start[arc], new.start[arc]) if is_same_way else network.horizon
        move_hours(instance, state, old, arc, -1.0)
        move_hours(instance, state, new, arc, 1.0)
        move_draws(instance, state, old.way[arc], old.start[arc], end, -1.0)
        move_draws(instance, state, new.way[arc], new.start[arc], end, 1.0)


@inline
def penalty_change(
    ledger: Ledger, row: int, cell: int, old: float, new: float
) -> tuple[float, int]:
    """What it adds to the penalties and to the broken limits if a cell's excess changes."""
    broken = int(new > 0) - int(old > 0)
    more = max(new, 0.0) - max(old, 0.0) + ledger.least_excess[row] * broken
    return ledger.penalty[row, cell] * more, broken


@inline
def narrow(ledger: Ledger, row: int) -> None:
    """Cut a row's touched range down to where its amounts have changed."""
    first = ledger.first[row]
    end = ledger.end[row]
    while first < end and not has_changed(ledger, row, first):
        first += 1
    while first < end and not has_changed(ledger, row, end - 1):
        end -= 1
    ledger.first[row] = first if first < end else NEVER
    ledger.end[row] = end if first < end else 0


@inline
def has_changed(ledger: Ledger, row: int, cell: int) -> bool:
    """Whether the move changes an amount by more than rounding does."""
    place = np.uint64(row), np.uint64(cell)
    return bool(abs(ledger.now[place] - ledger.before[place]) > ROUNDING)


@inline
def price_limits(ledger: Ledger, counts: Ints) -> tuple[float, int]:
    """What the move adds to a ledger's penalties, and to its broken limits."""
    penalties = 0.0
    broken = 0
    for row in range(len(ledger.end)):
        if not ledger.end[row]:
            continue
        counts[CELLS] += max(ledger.end[row] - ledger.first[row], 0)
        narrow(ledger, row)
        for cell in range(ledger.first[row], ledger.end[row]):
            index = np.uint64(cell)
            old = excess(ledger.before[row, index], ledger.limit[row, index])
            new = excess(ledger.now[row, index], ledger.limit[row, index])
            if max(old, new) > 0:
                penalty, more = penalty_change(ledger, row, cell, old, new)
                penalties += penalty
                broken += more
    return penalties, broken


@inline
def touched_cells(rates: Rates, hours: Ledger, skill: int) -> tuple[int, int]:
    """The range in which the move changes a skill's load in any shop."""
    first = NEVER
    end = 0
    for shop in range(rates.skills[skill].first_shop, rates.skills[skill].end_shop):
        first = min(first, hours.first[rates.shops[shop].column])
        end = max(end, hours.end[rates.shops[shop].column])
    return first, end


@inline
def premium_change(rates: Rates, state: State, number: int, cell: int) -> float:
    """What the move adds to one cell's overtime and premiums, at the state's headcount."""
    skill = rates.skills[number]
    differs = False
    for shop in range(skill.first_shop, skill.end_shop):
        differs |= has_changed(state.hours, rates.shops[np.uint64(shop)].column, cell)
    if not differs:
        return 0.0
    headcount = state.headcounts[number, rates.cells[cell].period]
    state.premiums.now[number, cell] = cell_premiums(
        rates, state.hours.now, number, cell, headcount
    )
    state.counts[CREWS] += 1
    return float(state.premiums.now[number, cell] - state.premiums.before[number, cell])


@inline
def premiums_at_stake(rates: Rates, state: State) -> float:
    """The most that the move could save in labor, at the state's headcounts."""
    total = 0.0
    for skill in range(len(rates.skills)):
        first, end = touched_cells(rates, state.hours, skill)
        for cell in range(first, end):
            total += state.premiums.before[skill, np.uint64(cell)]
    return total


@inline
def price_labor(rates: Rates, state: State) -> None:
    """Complete `change` with the cost of labor."""
    for skill in range(len(rates.skills)):
        first, end = touched_cells(rates, state.hours, skill)
        if len(state.headcounts):
            touch(state.premiums, skill, first, end)
            for cell in range(first, end):
                state.change[COST] += premium_change(rates, state, skill, cell)
        elif end:
            first_period = rates.cells[first].period
            last_period = rates.cells[end - 1].period
            cost = reprice(rates, state.payroll, state.hours.now, skill, first_period, last_period)
            state.new_labor[skill] = cost
            state.change[COST] += cost - state.labor[skill]
            state.counts[PERIODS] += last_period - first_period + 2


@inline
def overwrite(ledger: Ledger, source: Floats, target: Floats) -> None:
    """Copy a ledger's touched ranges, and forget them."""
    for row in range(len(ledger.end)):
        if ledger.end[row]:
            for cell in range(ledger.first[row], ledger.end[row]):
                target[row, np.uint64(cell)] = source[row, np.uint64(cell)]
            ledger.first[row] = NEVER
            ledger.end[row] = 0


@inline
def keep(ledger: Ledger) -> None:
    """Make a ledger's changes last."""
    overwrite(ledger, ledger.now, ledger.before)


@inline
def restore(ledger: Ledger) -> None:
    """Take a ledger's changes back."""
    overwrite(ledger, ledger.before, ledger.now)


@inline
def forget(state: State) -> None:
    """Clear the lists of what the move touched."""
    for arc in state.arcs[: state.counts[ARCS]]:
        state.is_touched[arc] = False
    for project in state.projects[: state.counts[PROJECTS]]:
        state.new_ends[project] = 0
    state.counts[ARCS] = 0
    state.counts[PROJECTS] = 0


@inline
def commit(instance: Instance, state: State) -> None:
    """Keep a move that has been priced in full."""
    rates = instance.rates
    for arc in state.arcs[: state.counts[ARCS]]:
        copy_arc(instance.network, state.solution, state.before, arc)
    for project in state.projects[: state.counts[PROJECTS]]:
        state.ends[project] = state.new_ends[project]
    for skill in range(len(rates.skills)):
        _, end = touched_cells(rates, state.hours, skill)
        if end:
            state.labor[skill] = state.new_labor[skill]
            accept_price(state.payroll, skill, rates.cells[end - 1].period)
    keep(state.hours)
    keep(state.materials)
    keep(state.premiums)
    forget(state)


@inline
def undo(instance: Instance, state: State) -> None:
    """Take a move back, however far it has been priced."""
    for arc in state.arcs[: state.counts[ARCS]]:
        copy_arc(instance.network, state.before, state.solution, arc)
    for arc in state.arcs[: state.counts[ARCS]]:
        if has_holds(instance.network, arc):
            rebook(instance, state, arc)
    restore(state.hours)
    restore(state.materials)
    restore(state.premiums)
    forget(state)
