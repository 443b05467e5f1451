"""From keys and modes to a solution: serial generation, and forward-backward improvement."""

from typing import NamedTuple

import numpy as np

from arcload.evaluation.objective import Instance
from arcload.evaluation.usage import Loading, add_hours, empty
from arcload.labor.payroll import Payroll
from arcload.loading.fitting import SOONER, fit, slow_to_fit
from arcload.loading.passes import load_forward
from arcload.problem.arrays import UNLOADED, Bools, Floats, Ints
from arcload.problem.kernel import helper, inline
from arcload.problem.network import Network
from arcload.problem.solution import Solution
from arcload.problem.timing import last_start, place, project_end
from arcload.search.genetic.ways import change_way, is_affordable
from arcload.search.rng import Rng, uniform
from arcload.search.sorting import sort_by_key

SIDES = 3
"""Keys run over so many horizons: a crossover sorts the arcs into three stretches."""


class Workspace(NamedTuple):
    """What one thread loads on."""

    loading: Loading
    wishes: Solution
    """The modes to load the arcs in."""
    key: Ints
    """Arcs are taken by their keys, but never before the arcs that they wait for."""
    arcs: Ints
    by_key: Ints
    order: Ints
    counts: Ints
    waiting: Ints
    is_listed: Bools
    ends: Ints
    used: Ints
    """The end of the days that have any load."""
    left: Floats
    """By limited material, what the wished ways leave of all its supply."""
    payroll: Payroll

    @classmethod
    def of(cls, instance: Instance) -> "Workspace":
        """An empty workspace."""
        network = instance.network
        by_arc = np.zeros(len(network.arcs), dtype=np.int64)
        return cls(
            loading=Loading.of(network, instance.capacity),
            wishes=Solution.empty(network),
            key=by_arc.copy(),
            arcs=instance.arcs.copy(),
            by_key=instance.arcs.copy(),
            order=instance.arcs.copy(),
            counts=np.zeros(SIDES * (network.horizon + 1), dtype=np.int64),
            waiting=by_arc.copy(),
            is_listed=np.ones(len(by_arc), dtype=bool),
            ends=np.zeros(len(network.projects), dtype=np.int64),
            used=np.ones(1, dtype=np.int64),
            left=np.zeros(len(instance.capacity.supply.steps)),
            payroll=Payroll.blank(instance.rates),
        )


@inline
def unlisted_neighbor(network: Network, space: Workspace, arc: int, backward: bool) -> int:
    """A predecessor that is not yet in the order, or going backward a successor; or -1."""
    row = network.arcs[arc]
    links = network.successors if backward else network.predecessors
    first = row.first_successor if backward else row.first_predecessor
    for position in range(first, row.end_successor if backward else row.end_predecessor):
        if not space.is_listed[links[position].arc]:
            return links[position].arc
    return -1


@helper
def begin_pass(instance: Instance, space: Workspace, backward: bool) -> None:
    """Empty the workspace, and put the arcs in the order of their keys as far as links allow."""
    empty(instance.capacity, space.loading, instance.capacity.cell_of[space.used[0] - 1] + 1)
    for arc in space.arcs:
        space.wishes.start[arc] = UNLOADED
        space.is_listed[arc] = False
    sort_by_key(space.arcs, space.key, space.counts, space.by_key)
    listed = 0
    for wanted in space.by_key:
        space.waiting[0] = wanted
        depth = int(not space.is_listed[wanted])
        while depth:
            arc = space.waiting[depth - 1]
            neighbor = unlisted_neighbor(instance.network, space, arc, backward)
            if neighbor >= 0:
                space.waiting[depth] = neighbor
                depth += 1
                continue
            space.is_listed[arc] = True
            space.order[listed] = arc
            listed += 1
            depth -= 1


@inline
def note_used(space: Workspace, horizon: int) -> None:
    """Note how far the load reaches, so that the next pass clears no more."""
    space.used[0] = 1
    for arc in space.arcs:
        space.used[0] = max(space.used[0], min(space.loading.solution.end[arc], horizon))


@helper
def forward_pass(instance: Instance, space: Workspace) -> None:
    """Load each arc at its earliest fit."""
    capacity = instance.capacity
    begin_pass(instance, space, False)
    load_forward(
        instance.network, capacity, space.loading, space.wishes, capacity.hours, space.order
    )
    note_used(space, instance.network.horizon)


@inline
def latest_place(
    instance: Instance, space: Workspace, arc: int, tries_others: bool
) -> tuple[int, int, int]:
    """The way, days and start of an arc's latest fit, perhaps in another way that starts later."""
    network = instance.network
    capacity = instance.capacity
    row = network.arcs[arc]
    wished = space.wishes.way[arc]
    best = wished, space.wishes.days[arc], UNLOADED
    ways = row.end_way - row.first_way
    for turn in range(ways if tries_others else 1):
        way = row.first_way + (wished - row.first_way + turn) % ways if turn else wished
        days = network.ways[way].days if turn else best[1]
        if turn and not is_affordable(network, space.left, wished, way):
            continue
        last = last_start(network, space.loading.solution, arc, way, days, space.ends[row.project])
        if row.is_planned:
            path = range(last, max(row.release - 1, best[2]), SOONER)
            last = fit(network, capacity, space.loading, capacity.hours, arc, (way, days), path)
        if last != UNLOADED:
            best = way, days, last
    return best


@helper
def backward_pass(instance: Instance, space: Workspace, rng: Rng, way_improvement: float) -> None:
    """Load each arc at its latest fit before its project's end.

    Only the order and the ways that this gives are used. So it leaves out the days of materials and
    spaces, and lets an arc that finds no room overlap the others.
    """
    network = instance.network
    capacity = instance.capacity
    solution = space.loading.solution
    begin_pass(instance, space, True)
    for arc in space.order:
        row = network.arcs[arc]
        tries_others = row.end_way - row.first_way > 1 and uniform(rng) < way_improvement
        way, days, start = latest_place(instance, space, arc, tries_others)
        if way != space.wishes.way[arc]:
            change_way(network, space.wishes, space.left, arc, way)
        place(network, solution, arc, way, days, max(start, 0))
        if start != UNLOADED and row.is_planned:
            slow_to_fit(network, capacity, space.loading, capacity.hours, arc, space.wishes)
            add_hours(network, capacity, space.loading.load, solution, arc, 1.0)
    note_used(space, network.horizon)


@inline
def justify(
    instance: Instance, space: Workspace, free_ends: Ints, rng: Rng, way_improvement: float
) -> None:
    """Load the workspace's solution backward and then forward again, which closes its gaps."""
    network = instance.network
    solution = space.loading.solution
    for project in instance.projects:
        space.ends[project] = max(project_end(network, solution, project), free_ends[project])
    for arc in space.arcs:
        is_out = solution.start[arc] == UNLOADED
        if is_out:
            space.ends[network.arcs[arc].project] = network.horizon
        space.key[arc] = 0 if is_out else network.horizon - max(solution.end[arc], 0)
    backward_pass(instance, space, rng, way_improvement)
    for arc in space.arcs:
        space.key[arc] = solution.start[arc]
    forward_pass(instance, space)
