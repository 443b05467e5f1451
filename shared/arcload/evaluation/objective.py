"""What a solution is worth, and which of two is better.

A *score* is an array whose parts count in order, and less is better: the days of work left out; the
days that pinned arcs start late; the days past deadlines, one part for each priority; the cost,
which is minus the merit; the arcs not done as written; and two parts for finishing sooner.
"""

from typing import NamedTuple

import numpy as np

from arcload.labor.payroll import Payroll, labor_cost
from arcload.labor.rates import Rates
from arcload.problem.arrays import UNLOADED, Floats, Ints, Table, ints
from arcload.problem.capacity import Capacity
from arcload.problem.kernel import as_index, helper, inline, kernel
from arcload.problem.network import Network
from arcload.problem.penalty import capped_penalty
from arcload.problem.solution import Solution
from arcload.problem.timing import elapsed_days, project_end

LEFT_OUT, PINS, FIRST_PRIORITY = range(3)
COST, ALTERED, LAST_END, ENDS = range(-4, 0)
LATENESS = slice(PINS, COST)


class ArcDates(NamedTuple):
    """What hangs on an arc's own start and finish. Dates are calendar days from today."""

    has_dates: bool
    own_day: int
    """The working day before which a milestone does not count as reached."""
    work_end: int
    """Where a running arc's own work ends; 0 for any other."""
    payment: float
    penalty: float
    max_penalty: float
    """All three after the customer's payment delays."""
    due: int
    grace_days: int
    deadline: int
    pin: int


class ProjectDates(NamedTuple):
    """A project's deadline, in calendar days from today."""

    deadline: int
    part: int
    """The part of a score in which its priority's days past deadlines count."""


class Objective(NamedTuple):
    """The prices and dates that a solution is judged by."""

    arcs: Table[ArcDates]
    projects: Table[ProjectDates]
    income: Floats
    """By project and last working day."""
    incoming: Floats
    material_price: Floats
    """Both by working day."""
    anchor: Solution
    """The plan in force. An arc that leaves its place there must earn `move_cost`."""
    move_cost: float
    parts: int
    """The length of a score."""


class Instance(NamedTuple):
    """All that the kernels know of a problem, and the projects that are to be placed."""

    network: Network
    capacity: Capacity
    rates: Rates
    objective: Objective
    projects: Ints
    arcs: Ints

    def placing(self, projects: Ints) -> "Instance":
        """The same instance, for other projects."""
        arcs = np.flatnonzero(np.isin(self.network.arcs.project, projects))
        return self._replace(projects=ints(projects), arcs=ints(arcs))

    def planned_arcs(self) -> Ints:
        """Those of its arcs whose start is a choice."""
        return ints(self.arcs[self.network.arcs.is_planned[self.arcs]])


@inline
def last_day(objective: Objective, arc: int, end: int) -> int:
    """The working day on which an arc counts as finished."""
    return max(end - 1, objective.arcs[arc].own_day)


@inline
def material_cost(network: Network, objective: Objective, way: int, start: int) -> float:
    """Materials are priced on the first day."""
    amount = network.ways[way].material_cost
    return float(amount * objective.material_price[start]) if amount else 0.0


@inline
def own_cost(network: Network, objective: Objective, arc: int, way: int, end: int) -> float:
    """A way's cost is paid on its last day, which for a running arc is the last of its work."""
    amount = network.ways[way].cost
    if not amount:
        return 0.0
    work_end = objective.arcs[arc].work_end
    day = work_end - 1 if work_end else last_day(objective, arc, end)
    return float(amount * objective.material_price[day]) if day >= 0 else 0.0


@inline
def stage_flows(network: Network, objective: Objective, arc: int, end: int) -> tuple[float, float]:
    """The stage payment and the penalty that fall due at an arc's finish, unless that is past."""
    dates = objective.arcs[arc]
    day = last_day(objective, arc, end)
    if day < 0:
        return 0.0, 0.0
    days_late = elapsed_days(network, day) - dates.due
    penalty = capped_penalty(days_late, dates.penalty, dates.grace_days, dates.max_penalty)
    worth = objective.incoming[day]
    return dates.payment * worth, penalty * worth


@inline
def is_altered(network: Network, solution: Solution, arc: int) -> bool:
    """Whether an arc has another way or length than as written."""
    written = network.arcs[arc].first_way
    return bool(solution.way[arc] != written or solution.days[arc] != network.ways[written].days)


@inline
def is_moved(anchor: Solution, solution: Solution, arc: int) -> bool:
    """Whether an arc has left its place in the plan in force."""
    if anchor.start[arc] == UNLOADED:
        return False
    has_its_mode = anchor.way[arc] == solution.way[arc] and anchor.days[arc] == solution.days[arc]
    return bool(anchor.start[arc] != solution.start[arc] or not has_its_mode)


@inline
def score_lateness(
    network: Network, objective: Objective, solution: Solution, arc: int, sign: int, score: Floats
) -> None:
    """Add the days by which an arc misses its pin and its deadline."""
    dates = objective.arcs[arc]
    score[PINS] += sign * max(elapsed_days(network, solution.start[arc]) - dates.pin, 0)
    day = last_day(objective, arc, solution.end[arc])
    if day >= 0:
        part = objective.projects[network.arcs[arc].project].part
        score[part] += sign * max(elapsed_days(network, day) - dates.deadline, 0)


@inline
def score_arc(
    network: Network, objective: Objective, solution: Solution, arc: int, sign: int, score: Floats
) -> None:
    """Add all that depends on one arc's place to a score, or take it away."""
    arc = as_index(arc)
    way = as_index(solution.way[arc])
    cost = material_cost(network, objective, way, solution.start[arc])
    cost += own_cost(network, objective, arc, way, solution.end[arc])
    cost += objective.move_cost * is_moved(objective.anchor, solution, arc)
    if objective.arcs[arc].has_dates:
        payment, penalty = stage_flows(network, objective, arc, solution.end[arc])
        cost += penalty - payment
        score_lateness(network, objective, solution, arc, sign, score)
    score[COST] += sign * cost
    score[ALTERED] += sign * is_altered(network, solution, arc)


@inline
def score_project(
    network: Network, objective: Objective, project: int, end: int, sign: int, score: Floats
) -> None:
    """Add all that depends on a project's end to a score, or take it away."""
    dates = objective.projects[project]
    score[dates.part] += sign * max(elapsed_days(network, end - 1) - dates.deadline, 0)
    score[COST] -= sign * objective.income[project, end - 1]
    score[ENDS] += sign * end


@helper
def score_projects(instance: Instance, solution: Solution, score: Floats) -> None:
    """Add every project's end to a score."""
    network = instance.network
    for project in instance.projects:
        end = min(project_end(network, solution, project), network.horizon)
        score_project(network, instance.objective, project, end, 1, score)
        score[LAST_END] = max(score[LAST_END], end)


@inline
def clear(score: Floats) -> None:
    """Set every part to 0."""
    for part in range(len(score)):
        score[part] = 0


@kernel
def evaluate(
    instance: Instance, solution: Solution, load: Floats, payroll: Payroll, score: Floats
) -> None:
    """Work out a solution's whole score, given its load."""
    network = instance.network
    clear(score)
    score[COST] = labor_cost(instance.rates, payroll, load)
    for arc in instance.arcs:
        if solution.start[arc] == UNLOADED:
            score[LEFT_OUT] += max(network.ways[network.arcs[arc].first_way].days, 1)
        else:
            score_arc(network, instance.objective, solution, arc, 1, score)
    score_projects(instance, solution, score)


@inline
def is_better(score: Floats, other: Floats) -> bool:
    """Whether one score beats another, in the first part in which they differ beyond noise."""
    for part in range(len(score)):
        if abs(score[part] - other[part]) > 1e-7 + 1e-12 * abs(score[part]):
            return bool(score[part] < other[part])
    return False
