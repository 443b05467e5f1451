"""Kernels that try an arc at its earliest fit, with every other planned arc left where it is."""

from arcload.evaluation.objective import COST, Instance, clear, score_arc, score_project
from arcload.evaluation.usage import Loading, unload_arc
from arcload.labor.payroll import Payroll, reprice, reset
from arcload.loading.fitting import earliest_fit
from arcload.loading.passes import move_back, move_to
from arcload.problem.arrays import UNLOADED, Floats, Ints
from arcload.problem.capacity import Capacity
from arcload.problem.kernel import helper, kernel
from arcload.problem.network import Network
from arcload.problem.solution import Solution
from arcload.problem.timing import members_of, project_end

LABOR, DATES = range(2)


@helper
def pull(network: Network, capacity: Capacity, loading: Loading, arc: int) -> bool:
    """Move a planned arc to its earliest fit, and say whether that is sooner."""
    solution = loading.solution
    old = solution.start[arc]
    first = 0
    while True:
        unload_arc(network, capacity, loading, arc)
        way = solution.way[arc]
        start = earliest_fit(network, capacity, loading, arc, way, solution.days[arc], first)
        start = old if start == UNLOADED else min(start, old)
        if move_to(network, capacity, loading, arc, start) or start == old:
            return bool(start < old)
        first = start + 1


@kernel
def pull_all(network: Network, capacity: Capacity, loading: Loading, arcs: Ints) -> int:
    """Move each arc in turn to its earliest fit, and say how many moved."""
    moved = 0
    for arc in arcs:
        moved += pull(network, capacity, loading, arc)
    return moved


@helper
def cost_around(
    instance: Instance, loading: Loading, payroll: Payroll, arc: int, days: range, score: Floats
) -> tuple[float, float]:
    """The costs that an arc's move within some days can change: of labor, and of dates."""
    network = instance.network
    rates = instance.rates
    solution = loading.solution
    first = rates.cells[instance.capacity.cell_of[days.start]].period
    last = rates.cells[instance.capacity.cell_of[days.stop - 1]].period
    way = network.ways[solution.way[arc]]
    labor = 0.0
    for use in range(way.first_use, way.end_use):
        skill = network.uses[use].column - rates.skills[0].pool if len(rates.skills) else -1
        if skill >= 0:
            labor += reprice(rates, payroll, loading.load, skill, first, last)
    project = network.arcs[arc].project
    clear(score)
    score_project(
        network, instance.objective, project, project_end(network, solution, project), 1, score
    )
    for other in network.members[members_of(network, project)]:
        if other == arc or (other > arc and not network.arcs[other].is_planned):
            score_arc(network, instance.objective, solution, other, 1, score)
    return labor, score[COST]


@kernel
def probe(
    instance: Instance,
    loading: Loading,
    planned: Solution,
    payroll: Payroll,
    arcs: Ints,
    soonest: Ints,
    costs: Floats,
    score: Floats,
) -> None:
    """For each arc: its earliest fit, and what more labor and dates would cost with it there."""
    network = instance.network
    solution = loading.solution
    reset(instance.rates, payroll)
    for arc in arcs:
        is_sooner = pull(network, instance.capacity, loading, arc)
        soonest[arc] = solution.start[arc]
        days = range(soonest[arc], planned.end[arc])
        for sign in (1, -1):
            if is_sooner:
                labor, dates = cost_around(instance, loading, payroll, arc, days, score)
                costs[arc, LABOR] += sign * labor
                costs[arc, DATES] += sign * dates
            if sign > 0 and (is_sooner or planned.slowed[arc]):
                move_back(network, instance.capacity, loading, arc, planned)
