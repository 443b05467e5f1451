"""The four planning functions, one after another."""

from threading import Event

from arcload.analysis import analyze
from arcload.labor.allocation import allocate_labor
from arcload.model.brief import Brief
from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.settings import Progress, silent
from arcload.problem import Problem
from arcload.projection import project_capacity
from arcload.scheduling import schedule_projects


def make_plan(plant: Plant, brief: Brief, progress: Progress = silent, stop: Event | None = None) -> Plan:
    progress("Projecting capacity")
    problem = Problem(plant)
    projection = project_capacity(problem)
    schedule = schedule_projects(problem, projection, brief, progress, stop)
    progress("Allocating labor")
    return analyze(problem, projection, schedule, allocate_labor(problem, schedule))
