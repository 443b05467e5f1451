"""Passing on a schedule that has been shown, or was in force, with its booked work as it is."""

import math
from threading import Event

import numpy as np

from arcload.evaluation.evaluator import Evaluator
from arcload.loading.loader import Loader, projected_capacity
from arcload.model.plan import ExpectedOrder
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Settings
from arcload.model.stages import Projection, Schedule
from arcload.pipeline.replanning.fingerprint import on_terms_of
from arcload.pipeline.replanning.repair import anchor_of, load_beside
from arcload.problem.expected import ExpectedProject
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.problem.unplaceable import unplaceable_projects
from arcload.risk.reserves import with_labor_in_reserve, with_reserves
from arcload.search.budget import Workers
from arcload.search.strategy import improve

REFITTING_SHARE = 0.25


def kept(
    evaluator: Evaluator, projection: Projection, schedule: Schedule, request: ScheduleRequest
) -> Schedule:
    """The forecast follows the order book, so expected work may have to be fitted in again."""
    problem = evaluator.problem
    settings = request.settings
    search = schedule.search and on_terms_of(problem.plant, schedule.search)
    schedule = schedule.model_copy(update={"search": search})
    if not problem.expected:
        return schedule
    shown = problem.solution(schedule)
    unplaceable = unplaceable_projects(problem)
    expected = [n for n in range(problem.booked, len(problem.projects)) if n not in unplaceable]
    booked = Loader(problem, shown.only(problem.booked_arcs))
    projected = projected_capacity(problem, projection)
    solution = load_beside(booked, anchor_of(problem, schedule), projected, expected)
    is_stale = solution.differs_from(shown).any() or _has_other_stand_ins(problem, request)
    if settings.method == "best" and is_stale:
        solution = _with_expected_searched(evaluator, solution, settings)
    left_out = dict.fromkeys(np.flatnonzero(~problem.placed(solution)).tolist(), "")
    fitted = problem.schedule(schedule.method, solution, left_out)
    return schedule.model_copy(update={"starts": fitted.starts, "modes": fitted.modes})


def _has_other_stand_ins(problem: Problem, request: ScheduleRequest) -> bool:
    """Whether a study's schedule was made for another average order than the plant now has.

    It may still fit, but a few hours more in a month that was just full would cost a hire.
    """
    if not (request.starts and request.previous):
        return False
    studied = {
        row.project: _hours_per_order(row)
        for row in request.previous.expected
        if row.kind == "forecast" and row.arcs
    }
    now = {each.id: _hours_per_order(each) for each in problem.expected if each.id in studied}
    return not all(math.isclose(hours, studied[name]) for name, hours in now.items())


def _hours_per_order(stand_in: ExpectedOrder | ExpectedProject) -> float:
    return sum(sum(arc.hours.values()) for arc in stand_in.arcs) / stand_in.orders


def _with_expected_searched(evaluator: Evaluator, start: Solution, settings: Settings) -> Solution:
    problem = evaluator.problem
    arcs = problem.network.arcs
    is_fixed = (arcs.project < problem.booked) & arcs.is_planned & start.is_loaded
    network = problem.network.with_arcs(
        release=np.where(is_fixed, start.start, arcs.release),
        latest=np.where(is_fixed, start.start, arcs.latest),
    )
    instance = evaluator.instance._replace(network=network)
    if problem.keeps_reserves:
        instance = with_reserves(problem, instance)
    instance = instance.placing(np.flatnonzero(problem.placed(start)))
    workers = Workers(settings.share(REFITTING_SHARE, 0), Event())
    best, _ = improve(with_labor_in_reserve(problem), instance, [start], workers, explore=False)
    return start if best.differs_from(start)[problem.booked_arcs].any() else best
