"""Scheduling: a start, a way and a length for every arc that has not begun."""

from collections.abc import Callable
from threading import Event

from arcload.evaluation.evaluator import Evaluator
from arcload.explanations.causes import Causes
from arcload.explanations.choices import choices
from arcload.explanations.firm_dates import firm_dates
from arcload.explanations.unplaced import why_crowded_out
from arcload.labor.payroll import cheapest_headcounts
from arcload.labor.rates import rates_of
from arcload.loading.loader import Loader, projected_capacity
from arcload.loading.logics import load_by
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Method, Progress, silent
from arcload.model.stages import Projection, Schedule
from arcload.pipeline.best import BestMethod
from arcload.pipeline.keeping import kept
from arcload.pipeline.replanning.repair import moves
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.problem.unplaceable import unplaceable_projects
from arcload.risk.reserves import with_labor_in_reserve

MOST_SPEED_UPS = 20
"""An arc that ends sooner leaves room for the next to, so it takes some rounds."""


def schedule_projects(
    problem: Problem,
    projection: Projection,
    request: ScheduleRequest,
    progress: Progress = silent,
    stop: Event | None = None,
    has_news: Callable[[], bool] = lambda: False,
) -> Schedule:
    """Make the schedule that a request asks for, and unless it is a trial, explain it.

    A long search asks `has_news` now and then, and hurries to its end if there is any.
    """
    evaluator = Evaluator(problem, request.open_due)
    if request.keep:
        schedule = kept(evaluator, projection, request.keep, request)
    else:
        schedule = _schedule(evaluator, projection, request, progress, stop or Event(), has_news)
    if request.is_trial:
        return schedule
    solution = problem.solution(schedule)
    causes = Causes(evaluator, solution, is_replan=bool(request.previous and schedule.search))
    explanations = causes.explanations()
    reasons = {
        "explanations": explanations,
        "choices": tuple(choices(problem, solution)),
        "firm_dates": tuple(firm_dates(evaluator, solution, explanations)),
    }
    if request.keep and request.previous:
        schedule = schedule.model_copy(update={"moved": tuple(moves(request.previous, schedule))})
    if request.previous and request.previous.risk:
        chances = {row.project: row.chance_on_time for row in request.previous.risk.projects}
        schedule = schedule.model_copy(update={"chances_before": chances})
    return schedule.model_copy(update=reasons)


def _schedule(
    evaluator: Evaluator,
    projection: Projection,
    request: ScheduleRequest,
    progress: Progress,
    stop: Event,
    has_news: Callable[[], bool],
) -> Schedule:
    progress("Loading the orders")
    problem = evaluator.problem
    method = request.settings.method
    unplaced = unplaceable_projects(problem)
    projects = [project for project in range(len(problem.projects)) if project not in unplaced]
    projected = projected_capacity(problem, projection)
    solution = _at_full_pace(problem, method, load_by(method, evaluator, projected, projects))
    search = None
    margins = None
    if method == "best":
        best = BestMethod(evaluator, projected, projects, request, progress, stop, has_news)
        solution, search = best.solve(solution)
        margins = best.margins
        if search.ended != "unchanged":
            solution = _at_full_pace(problem, method, solution)
    placed = problem.placed(solution)
    loader = Loader(problem, solution)
    unplaced |= {each: why_crowded_out(loader, each) for each in projects if not placed[each]}
    schedule = problem.schedule(method, solution, unplaced)
    moved = tuple(moves(request.previous, schedule)) if request.previous else ()
    return schedule.model_copy(update={"search": search, "moved": moved, "margins": margins})


def _at_full_pace(problem: Problem, method: Method, solution: Solution) -> Solution:
    """A solution in which no arc is slower than its machines and the people employed make it."""
    if not solution.slowed.any():
        return solution
    staffed = with_labor_in_reserve(problem) if method == "best" else problem
    rates = rates_of(staffed, problem.capacity.bounds)
    loader = Loader(problem, solution)
    for _ in range(MOST_SPEED_UPS):
        people = zip(
            problem.shops.pool, cheapest_headcounts(rates, loader.loading.load), strict=True
        )
        loader = Loader(
            problem, loader.solution, in_hand=problem.hours_with(dict(people), agency=False)
        )
        if not loader.speed_up():
            break
    return loader.solution
