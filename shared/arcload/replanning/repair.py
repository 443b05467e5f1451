"""Repairing an earlier schedule, freezing its next days, and listing what moved."""

from collections.abc import Iterator

import numpy as np

from arcload.loading.loader import Loader
from arcload.loading.ordering import by_start, least_of_successors, pinned_arcs
from arcload.model.plan import Plan
from arcload.model.stages import Move, Schedule
from arcload.problem.arrays import UNLOADED, Floats, ints
from arcload.problem.network import Network
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution

SHARE_OF_ARC_WAGES = 0.005
LEAST_MOVE_COST = 0.002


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


def repair(
    problem: Problem, network: Network, anchor: Solution, projected: Floats, projects: list[int]
) -> Solution:
    """Load each arc at its first fit from its anchor on, in that order; then the new projects.

    All booked work goes ahead of the expected.
    """
    solution = Solution.empty(network)
    for group in problem.booked_first(projects):
        solution = load_beside(Loader(problem, solution, network), anchor, projected, group)
    return solution


def load_beside(
    start: Loader, anchor: Solution, projected: Floats, projects: list[int]
) -> Solution:
    """A loader's solution with further projects, each as near its anchor as it fits."""
    network = start.network
    project_of = network.arcs.project
    known = set(project_of[anchor.is_loaded].tolist()) & set(projects)
    wishes = anchor.copy()
    np.minimum(wishes.start, network.arcs.latest, out=wishes.start)
    order = by_start(start.problem, anchor)
    while True:
        loader = Loader(start.problem, start.solution, network)
        left_out = loader.load(order[np.isin(project_of[order], list(known))], loader.full, wishes)
        if not len(left_out):
            break
        known.remove(project_of[left_out[0]])
    for project in projects:
        if project not in known:
            loader.forward(project, projected)
    return loader.solution


def freeze(problem: Problem, anchor: Solution, projected: Floats, projects: list[int]) -> Network:
    """Fix the arcs of the frozen days as near their anchors as they fit, and keep others out."""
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
    solution = repair(problem, network.with_arcs(release=release), anchor, projected, projects)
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
