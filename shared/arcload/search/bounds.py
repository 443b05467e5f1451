"""What no solution can beat, and for a tiny plant the proof by branch and bound that none does."""

import numpy as np

from arcload.evaluation.evaluator import Scored, scored
from arcload.evaluation.objective import (
    COST,
    LEFT_OUT,
    Instance,
    clear,
    is_better,
    material_cost,
    own_cost,
    score_arc,
    score_lateness,
    score_projects,
    stage_flows,
)
from arcload.evaluation.usage import Loading, unload_arc
from arcload.labor.payroll import Payroll, labor_cost
from arcload.loading.fitting import earliest_fit, overbooking
from arcload.loading.passes import reload_arc
from arcload.problem.arrays import EPS, UNLOADED, Floats, Ints, floats, ints, with_columns
from arcload.problem.kernel import helper, inline, kernel
from arcload.problem.network import Network
from arcload.problem.problem import owners, soonest_of
from arcload.problem.solution import Solution, copy_arc, copy_solution
from arcload.problem.timing import end_of, place_soonest, ready_day, schedule_late
from arcload.search.budget import Budget
from arcload.search.parameters import Parameters
from arcload.search.sorting import copy

MOST_CUTS = 40
STEPS = 50


def optimistic(instance: Instance) -> Instance:
    """A relaxation: a later end never earns more, and no project ends before its hours allow."""
    objective = instance.objective
    best_ahead = floats(np.maximum.accumulate(objective.income[:, ::-1], axis=1)[:, ::-1])
    projects = with_columns(instance.network.projects, least_end=_least_ends(instance))
    return instance._replace(
        network=instance.network._replace(projects=projects),
        objective=objective._replace(income=best_ahead),
    )


def _least_ends(instance: Instance) -> Ints:
    """Arcs that start no sooner than a day need so long for their hours, and then their tails."""
    network = instance.network
    capacity = instance.capacity
    ends = network.projects.least_end.copy()
    if len(instance.projects) > MOST_CUTS or not _is_plain(network):
        return ends
    late = Solution.empty(network)
    schedule_late(network, late, np.zeros_like(late.end))
    tails = -late.end
    heads = soonest_of(network).start.clip(max=network.horizon - 1)
    room = np.pad(capacity.hours - capacity.fixed + EPS, ((0, 0), (1, 0))).cumsum(axis=1)
    user = owners(network.ways.first_use, network.ways.end_use)
    kinds = network.arcs.project[user] * len(room) + network.uses.column
    for kind in np.unique(kinds[np.isin(user, instance.arcs)]).tolist():
        project, column = divmod(kind, len(room))
        uses = np.flatnonzero(kinds == kind)
        uses = uses[np.argsort(-tails[user[uses]])]
        for head in np.unique(heads[user[uses]])[:MOST_CUTS]:
            later = uses[heads[user[uses]] >= head]
            needed = room[column, capacity.cell_of[head]] + network.uses.hours[later].cumsum()
            cells = room[column].searchsorted(needed * (1 - 1e-12)).clip(1, room.shape[1] - 1) - 1
            ends[project] = max(
                ends[project], (capacity.bounds[cells] + 1 + tails[user[later]]).max()
            )
    return ints(np.minimum(ends, network.horizon))


def _is_plain(network: Network) -> bool:
    """Whether each arc has one length, and no link joins two projects."""
    arcs = network.arcs
    successor = owners(arcs.first_predecessor, arcs.end_predecessor)
    if (arcs.project[successor] != arcs.project[network.predecessors.arc]).any():
        return False
    ways = network.ways
    varies = (ways.min_days < ways.max_days) | ways.is_wait | (ways.calendar > 0)
    return len(ways) == len(network.arcs) and not varies.any()


@inline
def score_at_best(instance: Instance, soonest: Solution, arc: int, score: Floats) -> None:
    """Add what no place of an arc beats. Each price is least at its soonest, or at the horizon."""
    network = instance.network
    objective = instance.objective
    horizon = network.horizon
    start = min(max(soonest.start[arc], 0), horizon - 1)
    end = min(soonest.end[arc], horizon)
    least = np.inf
    for way in range(network.arcs[arc].first_way, network.arcs[arc].end_way):
        materials = material_cost(network, objective, way, start)
        materials = min(materials, material_cost(network, objective, way, horizon - 1))
        own = own_cost(network, objective, arc, way, end)
        least = min(least, materials + min(own, own_cost(network, objective, arc, way, horizon)))
    score[COST] += least
    if objective.arcs[arc].has_dates:
        score_lateness(network, objective, soonest, arc, 1, score)
        least = np.inf
        for day in (end, max(end, 1), horizon):
            payment, penalty = stage_flows(network, objective, arc, day)
            least = min(least, penalty - payment)
        score[COST] += least


@kernel
def bound(
    instance: Instance, loading: Loading, guess: Solution, payroll: Payroll, score: Floats
) -> None:
    """A score that nothing beats which keeps the loaded arcs. More load never costs less."""
    network = instance.network
    clear(score)
    score[COST] = labor_cost(instance.rates, payroll, loading.load)
    for arc in instance.arcs:
        if loading.solution.start[arc] != UNLOADED:
            copy_arc(network, loading.solution, guess, arc)
            score_arc(network, instance.objective, guess, arc, 1, score)
        else:
            place_soonest(network, guess, arc)
            score[LEFT_OUT] += guess.end[arc] > network.horizon
            score_at_best(instance, guess, arc, score)
    score_projects(instance, guess, score)


def lower_bound(instance: Instance) -> Floats:
    """A score that no solution beats."""
    score = np.zeros(instance.objective.parts)
    empty = Loading.of(instance.network, instance.capacity)
    guess = Solution.empty(instance.network)
    bound(optimistic(instance), empty, guess, Payroll.blank(instance.rates), score)
    return score


@helper
def next_start(instance: Instance, loading: Loading, arc: int) -> int:
    """Unload an arc, and find its next place: by way, then by length, then by start."""
    network = instance.network
    solution = loading.solution
    row = network.arcs[arc]
    is_first = solution.start[arc] == UNLOADED
    first = solution.start[arc] + 1
    unload_arc(network, instance.capacity, loading, arc)
    way = row.first_way if is_first else solution.way[arc]
    days = network.ways[way].min_days if is_first else solution.days[arc]
    if not row.is_planned:
        start = ready_day(network, solution, arc, way, days)
        return (
            start if is_first and end_of(network, way, days, start) <= network.horizon else UNLOADED
        )
    while True:
        start = earliest_fit(network, instance.capacity, loading, arc, way, days, first)
        if start != UNLOADED:
            solution.way[arc] = way
            solution.days[arc] = days
            return start
        first = 0
        days += 1
        if days > min(network.ways[way].max_days, network.horizon):
            way += 1
            if way == row.end_way:
                return UNLOADED
            days = network.ways[way].min_days


@kernel
def branch(
    instance: Instance,
    relaxed: Instance,
    loading: Loading,
    payroll: Payroll,
    guess: Scored,
    best: Scored,
    depth: int,
    nodes: int,
) -> int:
    """Go on, depth first, through every solution that could be better. Return the depth, or -1."""
    while nodes and depth >= 0:
        nodes -= 1
        arc = instance.arcs[depth]
        start = next_start(instance, loading, arc)
        if start == UNLOADED:
            depth -= 1
            continue
        reload_arc(
            instance.network, instance.capacity, loading, instance.capacity.hours, arc, start
        )
        if overbooking(instance.network, instance.capacity, loading, arc)[0] >= 0:
            continue
        is_whole = depth + 1 == len(instance.arcs)
        bound(instance if is_whole else relaxed, loading, guess.solution, payroll, guess.score)
        if guess.score[LEFT_OUT] or not is_better(guess.score, best.score):
            continue
        if is_whole:
            copy_solution(instance.network, loading.solution, best.solution)
            copy(guess.score, best.score)
        else:
            depth += 1
    return depth


def enumerate_all(
    instance: Instance, start: Scored, parameters: Parameters, budget: Budget
) -> tuple[Scored, bool]:
    """The best solution met, and whether it is proved the best.

    It tries only one order in which arcs share a short day, so it proves nothing where they can.
    """
    relaxed = optimistic(instance)
    loading = Loading.of(instance.network, instance.capacity)
    payroll = Payroll.blank(instance.rates)
    guess, best = (Scored(start.solution.copy(), start.score.copy()) for _ in range(2))
    size = 2 * len(instance.arcs) + len(instance.rates.skills) * len(instance.rates.cells)
    depth = 0
    for _, nodes in budget.steps(STEPS):
        depth = branch(instance, relaxed, loading, payroll, guess, best, depth, nodes)
        budget.spend(nodes, 1e-9 * (parameters.step_work + nodes * size * parameters.node_work))
        if depth < 0:
            break
    is_proved = depth < 0 and not _may_share_days(instance)
    return start if best.score[LEFT_OUT] else scored(instance, best.solution), is_proved


def _may_share_days(instance: Instance) -> bool:
    arcs = instance.network.arcs[instance.planned_arcs()]
    return bool((arcs.first_share < arcs.end_share).any())
