"""The four planning functions, one after another."""

from threading import Event

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Progress, silent
from arcload.pipeline.compiling import warm_up
from arcload.pipeline.scheduling import schedule_projects
from arcload.pipeline.staffing import allocate_labor
from arcload.problem.problem import Problem
from arcload.projection import project_capacity
from arcload.results.plan import analyze


def make_plan(
    plant: Plant, request: ScheduleRequest, progress: Progress = silent, stop: Event | None = None
) -> Plan:
    """Project capacity, schedule the projects, allocate labor, and price the result."""
    warm_up(request.settings.method, progress)
    progress("Projecting capacity")
    problem = Problem(plant)
    projection = project_capacity(problem)
    schedule = schedule_projects(problem, projection, request, progress, stop)
    progress("Allocating labor")
    return analyze(problem, projection, schedule, allocate_labor(problem, schedule))
