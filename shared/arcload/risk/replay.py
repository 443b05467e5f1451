"""One run: follow a plan as a shop would, with other lengths and by the loading's own rules."""

from typing import NamedTuple

from arcload.evaluation.objective import COST, Instance, clear, score_arc
from arcload.evaluation.usage import (
    Loading,
    add_hours,
    empty,
    has_holds,
    is_daily,
    load_arc,
    move_arc,
)
from arcload.labor.payroll import gather_demands, period_cost, turnover_cost
from arcload.labor.rates import Rates
from arcload.loading.fitting import fit, open_starts, slow_to_fit
from arcload.loading.passes import clear_spaces
from arcload.problem.arrays import NEVER, UNLOADED, Floats, Ints, Table
from arcload.problem.kernel import helper, inline, kernel
from arcload.problem.network import Network
from arcload.problem.solution import Solution
from arcload.problem.timing import end_of, place, ready_day, start_to_end_by


class RunningRow(NamedTuple):
    """The rest of a running arc."""

    arc: int
    way: int
    """A way with the hours that are left."""
    resumes: int
    least_end: int
    """What its links from other begun arcs ask."""


class Script(NamedTuple):
    """The plan, as a run follows it."""

    plan: Solution
    keeps: Ints
    """By arc: the day that it keeps, or `UNLOADED` if it follows its predecessors forward."""
    order: Ints
    running: Table[RunningRow]
    headcounts: Ints
    available: Ints
    """By skill and period: the planned people, and those who stay while work is left."""
    hours: Floats
    """By use, as planned."""


class Draws(NamedTuple):
    """What is left to chance, by run first."""

    lengths: Ints
    """By arc."""
    sizes: Floats
    """By project, against the plan's. Only expected work comes in other sizes."""


class Scratch(NamedTuple):
    """What one thread works on."""

    loading: Loading
    wishes: Solution
    employed: Ints
    demands: Floats
    score: Floats


@inline
def starts_from(
    instance: Instance, loading: Loading, arc: int, way: int, days: int, first: int
) -> range:
    """The starts that are open from a day on. The rest of a running arc waits for nothing else."""
    network = instance.network
    if network.arcs[arc].is_planned:
        return open_starts(network, instance.capacity.supply, loading, arc, way, days, first)
    return range(first, start_to_end_by(network, way, days, network.horizon) + 1)


@helper
def soonest_finish(
    instance: Instance, plan: Solution, loading: Loading, arc: int, way: int, drawn: int, first: int
) -> tuple[int, int]:
    """The length and the start that finish an arc soonest; `UNLOADED` if none fits the horizon.

    The hours stay as they are, so a short draw needs more of them a day. Where those are not to be
    had, the work takes its planned length. Late work that may stretch goes on with fewer people,
    if that finishes it sooner than waiting for them all; other work only if it fits nowhere.
    """
    network = instance.network
    capacity = instance.capacity
    best = drawn, UNLOADED
    best_end = NEVER
    days = drawn
    while days <= network.horizon:
        starts = starts_from(instance, loading, arc, way, days, first)
        if starts.start + days >= best_end:
            break
        start = fit(network, capacity, loading, capacity.hours, arc, (way, days), starts)
        if start != UNLOADED and end_of(network, way, days, start) < best_end:
            best = days, start
            best_end = end_of(network, way, days, start)
        may_stretch = network.ways[way].max_days > network.ways[way].days
        gains_by_stretching = may_stretch and best_end > plan.end[arc]
        if days >= plan.days[arc] and best_end < NEVER and not gains_by_stretching:
            break
        days = plan.days[arc] if days < plan.days[arc] else days + days // 2 + 1
    return best


@inline
def resume(
    instance: Instance, script: Script, loading: Loading, row: RunningRow, drawn: int
) -> None:
    """Work the rest of a running arc, and tell its successors when that ends."""
    network = instance.network
    solution = loading.solution
    days = drawn
    start = row.resumes
    if is_daily(instance.capacity):
        days, start = soonest_finish(instance, script.plan, loading, row.arc, row.way, drawn, start)
    if start == UNLOADED:
        start = max(start_to_end_by(network, row.way, days, network.horizon) + 1, row.resumes)
    place(network, solution, row.arc, row.way, days, start)
    slow_to_fit(network, instance.capacity, loading, instance.capacity.hours, row.arc, script.plan)
    network.arcs.release[row.arc] = max(solution.end[row.arc], row.least_end)
    if start < network.horizon:
        solution.end[row.arc] = min(solution.end[row.arc], network.horizon)
        add_hours(network, instance.capacity, loading.load, solution, row.arc, 1.0)
    solution.start[row.arc] = UNLOADED
    solution.end[row.arc] = UNLOADED


@helper
def begin_run(instance: Instance, script: Script, loading: Loading, lengths: Ints) -> None:
    """Empty the plant of all but its running arcs."""
    empty(instance.capacity, loading, len(instance.capacity.bounds) - 1)
    for row in script.running:
        resume(instance, script, loading, row, lengths[row.arc])


@kernel
def find_followers(instance: Instance, script: Script, scratch: Scratch) -> None:
    """Let each arc that the plan starts as soon as it can follow its predecessors forward."""
    plan = script.plan
    loading = scratch.loading
    begin_run(instance, script, loading, plan.days)
    for arc in script.order:
        if instance.network.arcs[arc].is_planned:
            way = plan.way[arc]
            days = plan.days[arc]
            if soonest_finish(instance, plan, loading, arc, way, days, 0)[1] == plan.start[arc]:
                script.keeps[arc] = UNLOADED
        move_arc(instance.network, instance.capacity, loading, arc, plan)


@inline
def catching_up(
    instance: Instance, plan: Solution, loading: Loading, arc: int, drawn: int, first: int
) -> tuple[int, int]:
    """Like `soonest_finish`, but an arc that starts late gets more people, if it may and can."""
    network = instance.network
    way = plan.way[arc]
    days, start = soonest_finish(instance, plan, loading, arc, way, drawn, first)
    shortest = max(plan.days[arc] - (start - plan.start[arc]), network.ways[way].min_days)
    if start == UNLOADED or shortest >= plan.days[arc]:
        return days, start
    quicker = max((drawn * shortest + plan.days[arc] // 2) // plan.days[arc], 1)
    first = max(first, plan.start[arc])
    sooner, when = soonest_finish(instance, plan, loading, arc, way, quicker, first)
    if when != UNLOADED and end_of(network, way, sooner, when) < end_of(network, way, days, start):
        return sooner, when
    return days, start


@inline
def follow(instance: Instance, script: Script, scratch: Scratch, arc: int, drawn: int) -> None:
    """Load an arc at its earliest fit from the day that it keeps."""
    network = instance.network
    loading = scratch.loading
    way = script.plan.way[arc]
    if not network.arcs[arc].is_planned:
        days = drawn if network.ways[way].is_wait else 0
        start = ready_day(network, loading.solution, arc, way, days)
    else:
        first = scratch.wishes.start[arc]
        days, start = catching_up(instance, script.plan, loading, arc, drawn, first)
    if start == UNLOADED:  # The plan knows no limits past its horizon.
        start = max(ready_day(network, loading.solution, arc, way, days), network.horizon)
    place(network, loading.solution, arc, way, days, start)
    slow_to_fit(network, instance.capacity, loading, instance.capacity.hours, arc, script.plan)
    load_arc(network, instance.capacity, loading, arc)


@helper
def labor_as_worked(rates: Rates, script: Script, scratch: Scratch) -> float:
    """The cost of the planned people, of those who had to stay longer, and of their overtime."""
    cost = 0.0
    periods = script.headcounts.shape[1]
    for skill in range(len(rates.skills)):
        needed = 0
        for period in range(periods - 1, -1, -1):
            fewest = gather_demands(rates, scratch.loading.load, skill, period, scratch.demands)
            if fewest > script.headcounts[skill, period]:
                needed = max(needed, fewest)
            staying = min(needed, script.available[skill, period])
            people = max(script.headcounts[skill, period], staying)
            scratch.employed[skill, period] = people
            cost += period_cost(rates, skill, period, scratch.demands, people)
        for period in range(periods):
            cost += turnover_cost(rates, scratch.employed, skill, period, 0)
    return cost


@inline
def cost_of_run(instance: Instance, script: Script, scratch: Scratch) -> float:
    """Minus the merit, without the income on delivery. Prices past the horizon are those at it."""
    horizon = instance.network.horizon
    solution = scratch.loading.solution
    clear(scratch.score)
    for arc in script.order:
        solution.start[arc] = min(solution.start[arc], horizon - 1)
        solution.end[arc] = min(solution.end[arc], horizon)
        score_arc(instance.network, instance.objective, solution, arc, 1, scratch.score)
    return float(scratch.score[COST] + labor_as_worked(instance.rates, script, scratch))


@inline
def size_projects(network: Network, script: Script, sizes: Floats) -> None:
    """Give each project's arcs so many times their planned hours."""
    for arc in script.order:
        way = network.ways[script.plan.way[arc]]
        for use in range(way.first_use, way.end_use):
            network.uses.hours[use] = script.hours[use] * sizes[network.arcs[arc].project]


@kernel
def replay(
    instance: Instance, script: Script, scratch: Scratch, draws: Draws, ends: Ints, costs: Floats
) -> None:
    """For each run that is drawn, fill in each arc's end, and the cost."""
    network = instance.network
    loading = scratch.loading
    lengths = draws.lengths
    for run in range(len(lengths)):
        size_projects(network, script, draws.sizes[run])
        begin_run(instance, script, loading, lengths[run])
        for arc in script.order:
            scratch.wishes.start[arc] = script.keeps[arc]
        position = 0
        while position < len(script.order):
            arc = script.order[position]
            position += 1
            follow(instance, script, scratch, arc, lengths[run, arc])
            if has_holds(network, arc):
                loaded = script.order[:position]
                done = clear_spaces(network, instance.capacity, loading, scratch.wishes, loaded)
                position = position if done < 0 else done  # A run can leave nothing out.
        for arc in script.order:
            ends[run, arc] = loading.solution.end[arc]
        costs[run] = cost_of_run(instance, script, scratch)
