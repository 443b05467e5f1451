"""A sketch of a solution: only a window for each project, with each arc smeared over its slack.

Which project goes when decides most of the merit, but moves of single arcs settle that badly: any
project that they move lands among arcs fitted to its old place. A sketch has no such detail, so its
annealing can reorder the projects. It works on each period's average load.
"""

from typing import NamedTuple

import numpy as np

from arcload.evaluation.objective import (
    COST,
    PINS,
    Instance,
    clear,
    score_arc,
    score_project,
)
from arcload.evaluation.usage import add_daily
from arcload.labor.payroll import Payroll, reprice, reset
from arcload.problem.arrays import LONG_AGO, NEVER, Floats, Ints, ints
from arcload.problem.kernel import helper, inline, kernel
from arcload.problem.problem import project_ends
from arcload.problem.room import excess
from arcload.problem.solution import Solution
from arcload.problem.timing import members_of, schedule_early, schedule_late
from arcload.search.annealing.scales import Scales
from arcload.search.budget import Budget
from arcload.search.parameters import Parameters
from arcload.search.rng import Rng, below, random_step, tolerance
from arcload.search.sorting import copy_columns

SWAP, END_ONLY, START_ONLY = range(3)
KINDS_OF_MOVE = 6


class Shape(NamedTuple):
    """What the links say of each project's arcs, as written."""

    early: Solution
    late: Ints
    """By arc: the early places, and the last start that the horizon allows."""
    head: Ints
    tail: Ints
    """By arc: the least days from its project's start to its own, and from there to the end."""
    length: Ints
    soonest: Ints
    """By project: its least length, and its earliest end."""
    supplied: Floats
    """By material and period."""


class Sketch(NamedTuple):
    """Each project's window, and what the windows use."""

    first: Ints
    end: Ints
    middle: Solution
    """Each arc in the middle of its slack."""
    load: Floats
    """By period: the columns' hours, and after them each limited material's draws."""
    old_load: Floats
    payroll: Payroll
    score: Floats


@inline
def slack(shape: Shape, sketch: Sketch, project: int, arc: int) -> tuple[int, int]:
    """An arc's first and last start inside its project's window."""
    last = min(sketch.end[project] - shape.tail[arc], shape.late[arc])
    last = max(last, shape.early.start[arc])
    first = max(sketch.first[project] + shape.head[arc], shape.early.start[arc])
    return min(first, last), last


@inline
def smear(instance: Instance, load: Floats, row: int, amount: float, first: int, end: int) -> None:
    """Spread an amount evenly over some days."""
    span = range(max(first, 0), min(max(end, 1), instance.network.horizon))
    if span.start < span.stop:
        daily = amount / (span.stop - span.start)
        add_daily(instance.capacity, load, row, daily, span)


@inline
def smear_arc(instance: Instance, shape: Shape, sketch: Sketch, arc: int, sign: int) -> None:
    """Add an arc's hours, materials and holds over its slack, and its score from the middle."""
    network = instance.network
    row = network.arcs[arc]
    way = network.ways[row.first_way]
    first, last = slack(shape, sketch, row.project, arc)
    days = shape.early.end[arc] - shape.early.start[arc]
    middle = (first + last) // 2 if row.is_planned else last
    for use in network.uses[way.first_use : way.end_use]:
        smear(instance, sketch.load, use.column, sign * use.hours, first, last + days)
    # An arc will wait for a material that is short, so it draws in the later half of its slack.
    for draw in network.draws[way.first_draw : way.end_draw]:
        drawn = len(instance.capacity.hours) + draw.material
        smear(instance, sketch.load, drawn, sign * draw.quantity, middle, last + 1)
    for number in network.holds_of[row.first_hold : row.end_hold]:
        hold = network.holds[number]
        if hold.until == arc:
            opened = (
                hold.fixed_end if hold.is_fixed else slack(shape, sketch, row.project, hold.arc)[1]
            )
            units = sign * hold.units * max(last + days - opened, 0)
            smear(instance, sketch.load, hold.column, units, opened - last + middle, last + days)
    sketch.middle.start[arc] = middle
    sketch.middle.end[arc] = min(middle + days, network.horizon)
    score_arc(network, instance.objective, sketch.middle, arc, sign, sketch.score)


@helper
def smear_project(
    instance: Instance, shape: Shape, sketch: Sketch, project: int, sign: int
) -> None:
    """Add a project's load and score, or take them away."""
    network = instance.network
    score_project(network, instance.objective, project, sketch.end[project], sign, sketch.score)
    for arc in network.members[members_of(network, project)]:
        smear_arc(instance, shape, sketch, arc, sign)


@helper
def shared_cost(
    instance: Instance, shape: Shape, sketch: Sketch, scales: Scales, first: int, last: int
) -> float:
    """Labor and penalties, where the load has changed only from period `first` to `last`."""
    capacity = instance.capacity
    load = sketch.load
    cost = 0.0
    for skill in range(len(instance.rates.skills)):
        cost += reprice(instance.rates, sketch.payroll, load, skill, first, last)
        sketch.payroll.ahead_from[skill] = last + 1
    for column in range(len(capacity.hours)):
        for period in range(load.shape[1]):
            over = excess(load[column, period], capacity.hours[column, period])
            cost += scales.hour_penalty[column] * max(over, 0.0)
    for material in range(len(shape.supplied)):
        drawn = 0.0
        for period in range(load.shape[1]):
            drawn += load[len(capacity.hours) + material, period]
            short = max(excess(drawn, shape.supplied[material, period]), 0.0)
            days = capacity.bounds[period + 1] - capacity.bounds[period]
            cost += scales.unit_penalty[material] * short * days
    return cost


@inline
def reframe(
    instance: Instance, shape: Shape, sketch: Sketch, project: int, first_by: int, end_by: int
) -> None:
    """Shift the two edges of a project's window."""
    smear_project(instance, shape, sketch, project, -1)
    end = min(max(sketch.end[project] + end_by, shape.soonest[project]), instance.network.horizon)
    sketch.end[project] = end
    sketch.first[project] = max(
        min(sketch.first[project] + first_by, end - shape.length[project]), 0
    )
    smear_project(instance, shape, sketch, project, 1)


@inline
def move_windows(
    instance: Instance, shape: Shape, sketch: Sketch, rng: Rng, reach: int, one: int, other: int
) -> None:
    """Shift one window's start, its end or both; or let it change places with another."""
    kind = below(rng, KINDS_OF_MOVE)
    days = random_step(rng, reach * (1 + 4 * below(rng, 2)))
    if one != other:
        days = sketch.end[other] - sketch.end[one] + random_step(rng, reach)
        back = random_step(rng, reach) - days
        reframe(instance, shape, sketch, other, back, back)
        kind = SWAP
    reframe(instance, shape, sketch, one, days * (kind != END_ONLY), days * (kind != START_ONLY))


@kernel
def redraw(
    instance: Instance,
    shape: Shape,
    sketch: Sketch,
    scales: Scales,
    rng: Rng,
    temperature: float,
    moves: int,
) -> None:
    """Try so many moves of windows."""
    projects = instance.projects
    cell_of = instance.capacity.cell_of
    periods = sketch.load.shape[1]
    copy_columns(sketch.old_load, sketch.load, 0, periods)
    reset(instance.rates, sketch.payroll)
    shared = shared_cost(instance, shape, sketch, scales, 0, periods - 1)
    for _ in range(moves):
        one = projects[below(rng, len(projects))]
        other = projects[below(rng, len(projects))] if below(rng, KINDS_OF_MOVE) == SWAP else one
        before = sketch.first[one], sketch.end[one], sketch.first[other], sketch.end[other]
        clear(sketch.score)
        move_windows(instance, shape, sketch, rng, scales.reach, one, other)
        first = cell_of[min(before[0], before[2], sketch.first[one], sketch.first[other])]
        last = cell_of[max(before[1], before[3], sketch.end[one], sketch.end[other]) - 1]
        new = shared_cost(instance, shape, sketch, scales, first, last)
        change = new - shared + sketch.score[COST]
        for days_late in sketch.score[PINS:COST]:
            change += scales.cost * days_late
        if change <= tolerance(rng, temperature):
            shared = new
            copy_columns(sketch.load, sketch.old_load, 0, periods)
        else:
            sketch.first[one], sketch.end[one], sketch.first[other], sketch.end[other] = before
            copy_columns(sketch.old_load, sketch.load, 0, periods)


@kernel
def smear_all(instance: Instance, shape: Shape, sketch: Sketch) -> None:
    """Add every project to a blank sketch."""
    for project in instance.projects:
        smear_project(instance, shape, sketch, project, 1)
    copy_columns(sketch.load, sketch.old_load, 0, sketch.load.shape[1])


class Sketcher:
    """Draws sketches of an instance whose cells are its periods."""

    def __init__(self, instance: Instance, scales: Scales, parameters: Parameters) -> None:
        self._instance = instance
        self._scales = scales
        self._parameters = parameters
        self._shape = _shape_of(instance)

    def draw(self, start: Solution, budget: Budget, rng: Rng) -> Solution:
        """A solution that keeps the links and suits the best windows found. It may break limits."""
        instance = self._instance
        parameters = self._parameters
        if (self._shape.soonest[instance.projects] > instance.network.horizon).any():
            return start  # Only other ways or lengths fit the horizon.
        sketch = self._blank(start)
        smear_all(instance, self._shape, sketch)
        arcs_each = len(instance.arcs) / len(instance.projects)
        moves_each = int(arcs_each / 5) + 2
        work_each = 1e-9 * (arcs_each * parameters.arc_work + 2 * sketch.load.size)
        work_each += 1e-9 * parameters.period_work * len(instance.rates.skills) * 10
        hottest, coldest = parameters.sketch
        for progress, moves in budget.steps(parameters.sketch_steps, moves_each):
            temperature = self._scales.cost * hottest * (coldest / hottest) ** progress
            redraw(instance, self._shape, sketch, self._scales, rng, temperature, moves)
            budget.spend(moves * moves_each, moves * work_each)
        return self._solution(sketch) or start

    def _blank(self, start: Solution) -> Sketch:
        instance = self._instance
        shape = self._shape
        end = np.maximum(project_ends(instance.network, start), shape.soonest)
        load = np.vstack([instance.capacity.fixed, np.zeros_like(shape.supplied)])
        return Sketch(
            first=ints(np.maximum(end - shape.length, 0)),
            end=ints(end),
            middle=shape.early.copy(),
            load=load,
            old_load=load.copy(),
            payroll=Payroll.blank(instance.rates),
            score=np.zeros(instance.objective.parts),
        )

    def _solution(self, sketch: Sketch) -> Solution | None:
        network = self._instance.network
        smear_all(
            self._instance, self._shape, sketch
        )  # A move that was taken back leaves `middle` behind.
        solution = sketch.middle
        schedule_early(network, solution)
        arcs = self._instance.arcs
        is_inside = (solution.end <= network.horizon) & (solution.start <= network.arcs.latest)
        return solution if is_inside[arcs].all() else None


def _shape_of(instance: Instance) -> Shape:
    network = instance.network
    arcs = len(network.arcs)
    horizons = np.full(arcs, network.horizon)
    today = np.zeros(arcs, dtype=np.int64)
    free = network.with_arcs(release=today, least_end=today + LONG_AGO, latest=today + NEVER)
    early, heads, late, tails = (Solution.empty(network) for _ in range(4))
    schedule_early(network, early)
    schedule_early(free, heads)
    schedule_late(network, late, horizons)
    schedule_late(free, tails, horizons)
    length = np.ones(len(network.projects), dtype=np.int64)
    np.maximum.at(length, network.arcs.project, heads.end)
    supply = instance.capacity.supply
    steps = supply.step_of[:, instance.capacity.bounds[1:] - 1]
    supplied = np.take_along_axis(supply.total, steps, axis=1)
    return Shape(
        early=early,
        late=np.maximum(late.start, early.start),
        head=heads.start,
        tail=network.horizon - tails.start,
        length=length,
        soonest=project_ends(network, early),
        supplied=np.ascontiguousarray(np.where(steps < supply.steps[:, None], supplied, NEVER)),
    )
