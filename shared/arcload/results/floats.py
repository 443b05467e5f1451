"""Latest dates and float: how late each arc may be by the links alone."""

import numpy as np

from arcload.model.stages import Allocation
from arcload.problem.arrays import NEVER, Ints, ints
from arcload.problem.building import own_day
from arcload.problem.kernel import kernel
from arcload.problem.network import Network
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.problem.timing import (
    end_of,
    schedule_early,
    schedule_late,
    successor_bounds,
    workable_from,
)
from arcload.results.critical import critical_arcs
from arcload.results.dates import Dates, Fields


@kernel
def use_spare_days(network: Network, late: Solution, ends: Ints) -> None:
    """A start one day later can cost more than a day, so the latest start may leave some spare."""
    for arc in range(len(ends)):
        way = late.way[arc]
        next_start = workable_from(network, way, late.start[arc] + 1)
        too_late = end_of(network, way, late.days[arc], next_start)
        end = min(successor_bounds(network, late, arc, ends[arc])[1], too_late - 1)
        late.end[arc] = max(late.end[arc], end)


def floats_of(dates: Dates, allocation: Allocation) -> dict[int, Fields]:
    """For each arc of the placed, booked projects."""
    problem = dates.problem
    timeline = problem.timeline
    booked = problem.booked_arcs[dates.solution.is_loaded[problem.booked_arcs]]
    due_ends = _due_ends(problem, booked)
    late = _at_planned_lengths(problem, dates.solution)
    schedule_late(problem.network, late, due_ends)
    use_spare_days(problem.network, late, due_ends)
    critical = critical_arcs(dates, allocation)
    fields = {}
    for number in booked.tolist():
        arc = problem.arcs[number]
        first, last = int(late.start[number]), int(late.end[number]) - 1
        finish = int(dates.solution.end[number]) - 1
        if remainder := dates.remainder(number):
            first, finish = first - len(remainder.pace), remainder.end - 1
        elif arc.begun:
            first -= finish + 1
        elif not arc.days:
            # One that lies on its own date is reached in the morning, so work can follow that day.
            if (shown := max(own_day(arc, problem.shops), min(finish + 1, 0))) > finish:
                finish, last = shown, min(last + 1, int(due_ends[number]) - 1)
            first = last
        fields[number] = {
            "latest_start": timeline.date_of(first),
            "latest_finish": timeline.date_of(last),
            "float_days": last - finish,
            "is_critical": number in critical,
        }
    return fields


def _due_ends(problem: Problem, arcs: Ints) -> Ints:
    """By arc: the last end that keeps its own date and its project's. Other arcs bind nothing."""
    ends = np.full(len(problem.arcs), NEVER)
    of_project = [problem.timeline.end_of(project.due) for project in problem.projects]
    ends[arcs] = ints(of_project)[problem.network.arcs.project[arcs]]
    for number in arcs.tolist():
        if own := problem.arcs[number].due or problem.arcs[number].deadline:
            ends[number] = min(ends[number], problem.timeline.end_of(own))
    return ends


def _at_planned_lengths(problem: Problem, solution: Solution) -> Solution:
    """Short days count wherever an arc may lie, and the days that others cost it go with it."""
    alone = solution.copy()
    alone.slowed[:] = 0
    schedule_early(problem.network, alone)
    alone.days[:] += np.where(
        solution.is_loaded & (solution.slowed > 0), solution.end - alone.end, 0
    )
    return alone
