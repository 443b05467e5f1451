"""Scheduling: a start for every arc that has not begun."""

import numpy as np

from arcload.kernel import is_compiled
from arcload.loading.arcs import load_forward
from arcload.loading.loader import projected_capacity
from arcload.loading.logics import LOGICS
from arcload.loading.ranking import Judge
from arcload.model.settings import Progress, silent
from arcload.model.stages import Brief, Projection, Schedule
from arcload.problem import Problem
from arcload.problem.hopeless import hopeless_projects


def schedule_projects(problem: Problem, projection: Projection, brief: Brief, progress: Progress = silent) -> Schedule:
    if brief.keep:
        return brief.keep
    settings = brief.settings
    progress("Loading the projects" if is_compiled(load_forward) else "Compiling, on the first run only")
    judge, hopeless = Judge(problem), hopeless_projects(problem)
    loader = LOGICS[settings.method](judge, projected_capacity(problem, projection), set(hopeless))
    crowded_out = set(np.flatnonzero(judge.placed(loader.start) == 0).tolist()) - set(hopeless)
    return problem.schedule(settings.method, loader.start, hopeless | loader.obstacles(sorted(crowded_out)))
