"""Scheduling: a start for every arc that has not begun."""

from functools import cache

import numpy as np

from arcload.examples import example_plant
from arcload.kernel import is_compiled
from arcload.loading.arcs import load_forward
from arcload.loading.loader import projected_capacity
from arcload.loading.logics import LOGICS
from arcload.loading.ranking import Judge
from arcload.model.settings import Method, Progress, silent
from arcload.model.stages import Brief, Projection, Schedule
from arcload.problem import Problem
from arcload.problem.hopeless import hopeless_projects


def schedule_projects(problem: Problem, projection: Projection, brief: Brief, progress: Progress = silent) -> Schedule:
    if brief.keep:
        return brief.keep
    settings = brief.settings
    warm_up(settings.method, progress)
    progress("Loading the projects")
    judge, hopeless = Judge(problem), hopeless_projects(problem)
    loader = LOGICS[settings.method](judge, projected_capacity(problem, projection), set(hopeless))
    crowded_out = set(np.flatnonzero(judge.placed(loader.start) == 0).tolist()) - set(hopeless)
    return problem.schedule(settings.method, loader.start, hopeless | loader.obstacles(sorted(crowded_out)))


def warm_up(method: Method, progress: Progress) -> None:
    """Load the kernels that a method needs, so that no plan's clock runs while they compile."""
    if not is_compiled(load_forward):
        progress("Compiling, on the first run only")
    _exercise(method)


@cache
def _exercise(method: Method) -> None:
    problem = Problem(example_plant())
    LOGICS[method](Judge(problem), problem.shops.capacity, set())
