"""Scheduling: a start for every arc that has not begun."""

from functools import cache
from threading import Event

import numpy as np

from arcload import replanning
from arcload.examples import example_plant
from arcload.kernel import is_compiled
from arcload.loading.arcs import load_forward
from arcload.loading.loader import Loader, projected_capacity
from arcload.loading.logics import LOGICS
from arcload.loading.ranking import Judge
from arcload.model.brief import Brief
from arcload.model.settings import Method, Progress, silent
from arcload.model.stages import Projection, Schedule
from arcload.problem import Problem
from arcload.problem.hopeless import hopeless_projects
from arcload.search.annealing import wander
from arcload.search.best import exercise, search_from


def schedule_projects(
    problem: Problem, projection: Projection, brief: Brief, progress: Progress = silent, stop: Event | None = None
) -> Schedule:
    if brief.keep:
        return brief.keep
    method, search = brief.settings.method, None
    warm_up(method, progress)
    progress("Loading the projects")
    judge, hopeless = Judge(problem, brief.open_due), hopeless_projects(problem)
    projected = projected_capacity(problem, projection)
    start = LOGICS[method](judge, projected, set(hopeless)).start
    if method == "best":
        start, search = search_from(start, judge, projected, set(hopeless), brief, progress, stop or Event())
    crowded_out = set(np.flatnonzero(judge.placed(start) == 0).tolist()) - set(hopeless)
    schedule = problem.schedule(method, start, hopeless | Loader(problem, start).obstacles(sorted(crowded_out)))
    moved = replanning.moves(brief.previous, schedule) if brief.previous else ()
    return schedule.model_copy(update={"search": search, "moved": moved})


def warm_up(method: Method, progress: Progress) -> None:
    """Load the kernels that a method needs, so that no plan's clock runs while they compile."""
    if not is_compiled(wander if method == "best" else load_forward):
        progress("Compiling, on the first run only; this can take a minute")
    _exercise(method == "best")


@cache
def _exercise(search: bool) -> None:
    judge = Judge(Problem(example_plant()))
    start = LOGICS["logic-2"](judge, judge.problem.shops.capacity, set()).start
    if search:
        exercise(judge, start)
