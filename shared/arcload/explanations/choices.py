"""What each way that the plan chooses is good for."""

from collections.abc import Iterator

import numpy as np

from arcload.loading.loader import Loader
from arcload.model.arc import way_id
from arcload.model.stages import Choice
from arcload.problem.arrays import UNLOADED
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution


def choices(problem: Problem, solution: Solution) -> Iterator[Choice]:
    """The arcs that are done in another way than their own, though nobody has decided that yet."""
    loader = Loader(problem, solution.only(problem.booked_arcs))  # Expected work would give way.
    arcs = problem.network.arcs
    is_chosen = solution.is_loaded & (solution.way != arcs.first_way)
    for arc in np.flatnonzero(is_chosen[problem.booked_arcs]).tolist():
        way = problem.ways[solution.way[arc]]
        yield Choice(
            project=problem.projects[arcs.project[arc]].id,
            arc=problem.arcs[arc].id,
            way=way_id(way),
            decide_by=problem.timeline.dates[solution.start[arc]],
            cost=way.cost,
            days_saved=_days_saved(loader, solution, arc),
        )


def _days_saved(loader: Loader, solution: Solution, arc: int) -> int | None:
    """Do the arc its own way at its earliest fit, and let the rest of its project follow."""
    problem = loader.problem
    row = problem.network.arcs[arc]
    arcs = problem.arcs_of(row.project)
    end = loader.end(row.project)
    wishes = solution.copy()
    wishes.start[arc] = UNLOADED
    wishes.way[arc] = row.first_way
    wishes.days[arc] = problem.network.ways[row.first_way].days
    loader.unload(arcs)
    left_out = loader.load(arcs, loader.full, wishes)
    fits = not len(left_out) and loader.solution.way[arc] == row.first_way
    own_end = loader.end(row.project)
    loader.move(arcs, solution)
    elapsed = problem.timeline.elapsed
    return max(int(elapsed[own_end - 1] - elapsed[end - 1]), 0) if fits else None
