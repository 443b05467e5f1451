"""Repairing an earlier schedule, freezing its next days, and listing what moved."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from arcload.loading.loader import Loader
from arcload.loading.ordering import by_start, least_of_successors, pinned_arcs
from arcload.model.plan import Plan
from arcload.model.stages import Move, Schedule
from arcload.problem.arrays import NEVER, UNLOADED, Floats, ints
from arcload.problem.network import Network
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution

SHARE_OF_ARC_WAGES = 0.005
LEAST_MOVE_COST = 0.002
STUDY_FACTOR = 6
"""In a study, a move has to earn so many times the usual. With less, its answers are unsteady."""


def move_cost(problem: Problem, asked: float | None) -> float:
    """What a moved arc has to earn. It is never quite 0, so that among equals an arc stays."""
    if asked is None:
        booked = problem.arcs[: len(problem.booked_arcs)]
        planned = [arc for arc in booked if arc.is_work and not arc.begun]
        wages = sum(problem.shops.wages_for(arc.hours) for arc in planned)
        asked = SHARE_OF_ARC_WAGES * wages / max(len(planned), 1)
    return max(asked, LEAST_MOVE_COST)


def anchor_of(problem: Problem, schedule: Schedule) -> Solution:
    """An earlier schedule. A past start counts as today, and one past the horizon as none."""
    anchor = problem.wishes(schedule)
    anchor.start[anchor.start >= problem.timeline.days] = UNLOADED
    return anchor


def hours_counted_on(problem: Problem, previous: Plan | None) -> Floats:
    """By column and cell, with the people that the plan in force has for each period."""
    if not previous:
        return problem.capacity.hours
    timeline = problem.timeline
    ends = [period.end for period in previous.periods]
    then = [bisect_left(ends, timeline.dates[first]) + 1 for first in timeline.bounds[:-1]]
    planned = {(row.skill, row.period): row.headcount for row in previous.workforce}
    people = {}
    for skill, terms in problem.shops.headcounts.items():
        counted = [planned.get((skill, period), NEVER) for period in then]
        people[skill] = ints(np.clip(counted, terms.fewest, terms.most))
    return problem.hours_with(people)


def repair(empty: Loader, anchor: Solution, projected: Floats, projects: list[int]) -> Solution:
    """Load each arc at its first fit from its anchor on, in that order; then the new projects.

    All booked work goes ahead of the expected.
    """
    solution = empty.solution
    for group in empty.problem.booked_first(projects):
        solution = load_beside(empty.afresh(solution), anchor, projected, group)
    return solution


def load_beside(
    start: Loader, anchor: Solution, projected: Floats, projects: list[int]
) -> Solution:
    """A loader's solution with further projects, each as near its anchor as it fits."""
    network = start.network
    project_of = network.arcs.project
    problem = start.problem
    known = set(project_of[anchor.is_loaded].tolist()) & set(projects)
    at_hand = known | set(np.flatnonzero(problem.placed(start.solution)).tolist())
    known = {project for project in known if at_hand.issuperset(problem.with_awaited(project))}
    wishes = anchor.copy()
    np.minimum(wishes.start, network.arcs.latest, out=wishes.start)
    order = by_start(problem, anchor)
    while True:
        loader = start.afresh(start.solution)
        left_out = loader.load(order[np.isin(project_of[order], list(known))], loader.full, wishes)
        if not len(left_out):
            break
        known.difference_update(problem.with_waiting(project_of[left_out[0]]))
    for project in projects:
        if project not in known:
            loader.forward(project, projected)
    return loader.solution


def freeze(empty: Loader, anchor: Solution, projected: Floats, projects: list[int]) -> Network:
    """Fix the arcs of the frozen days as near their anchors as they fit, and keep others out."""
    problem = empty.problem
    network = problem.network
    days = problem.plant.replanning.frozen_days
    if not days:
        return network
    is_pinned = np.isin(np.arange(len(problem.arcs)), pinned_arcs(problem))
    is_frozen = anchor.is_loaded & (anchor.start < days) & ~is_pinned
    # An arc that a frozen or a pinned one waits for is let in, or it would push that one out.
    is_let_in = least_of_successors(network, ints(~(is_frozen | is_pinned))) == 0
    is_kept_out = network.arcs.is_planned & ~is_let_in
    release = np.where(is_kept_out, np.maximum(network.arcs.release, days), network.arcs.release)
    solution = repair(empty.on(network.with_arcs(release=release)), anchor, projected, projects)
    is_frozen &= solution.is_loaded
    return network.with_arcs(
        release=np.where(is_frozen, solution.start, release),
        latest=np.where(is_frozen, solution.start, network.arcs.latest),
    )


def moves(previous: Plan, schedule: Schedule) -> Iterator[Move]:
    """The arcs that start on another day than in the plan before."""
    for row in (row for row in previous.arcs if row.status == "planned"):
        start = schedule.starts.get(row.project, {}).get(row.arc, row.start)
        if start != row.start:
            days = (start - row.start).days
            yield Move(
                project=row.project, arc=row.arc, old_start=row.start, start=start, days=days
            )
