"""Scoring and ranking the solutions of one problem."""

from collections.abc import Iterable
from datetime import date
from functools import reduce
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from arcload.evaluation.objective import (
    COST,
    FIRST_PRIORITY,
    ArcDates,
    Instance,
    Objective,
    ProjectDates,
    evaluate,
    is_better,
)
from arcload.evaluation.usage import Loading
from arcload.labor.payroll import Payroll
from arcload.labor.rates import rates_of
from arcload.model.project import Project, Proposal
from arcload.problem.arrays import NEVER, Floats, floats, ints, table
from arcload.problem.building import own_day
from arcload.problem.penalty import cap_of
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution

MOST_DUE_DATES = 500
"""So many of a proposal's due dates are priced for each finish."""


class Scored(NamedTuple):
    """A solution with its score."""

    solution: Solution
    score: Floats

    def beats(self, other: "Scored") -> bool:
        """Whether it ranks better. Both are to place the same projects."""
        return is_better(self.score, other.score)


class Rank(NamedTuple):
    """How good a solution is, among those that may place other projects."""

    placed: tuple[bool, ...]
    """For each project, the most important first."""
    score: Floats

    @property
    def merit(self) -> float:
        """Income less labor and materials, at present value."""
        return float(-self.score[COST])

    def beats(self, other: "Rank") -> bool:
        """The projects placed count first, and then the score."""
        if self.placed != other.placed:
            return self.placed > other.placed
        return is_better(self.score, other.score)


class Evaluator:
    """A problem with its prices. With `open_due`, that proposal picks its own due date."""

    def __init__(self, problem: Problem, open_due: Proposal | None = None) -> None:
        self.problem = problem
        self.instance = Instance(
            network=problem.network,
            capacity=problem.capacity,
            rates=rates_of(problem, problem.capacity.bounds),
            objective=_objective(problem, open_due),
            projects=np.arange(len(problem.projects)),
            arcs=np.arange(len(problem.arcs)),
        )
        self._payroll = Payroll.blank(self.instance.rates)

    def loading(self, solution: Solution | None = None) -> Loading:
        """What a solution uses."""
        return Loading.of(self.problem.network, self.problem.capacity, solution)

    def rank(self, solution: Solution, load: Floats | None = None) -> Rank:
        """A solution's rank. Its load is worked out, unless it is given."""
        placed = self.problem.placed(solution)
        arcs = np.flatnonzero(placed[self.problem.network.arcs.project])
        instance = self.instance._replace(projects=np.flatnonzero(placed), arcs=arcs)
        score = np.zeros(instance.objective.parts)
        load = self.loading(solution).load if load is None else load
        evaluate(instance, solution, load, self._payroll, score)
        return Rank(tuple(placed.tolist()), score)


def scored(instance: Instance, solution: Solution) -> Scored:
    """The part of a solution that an instance is to place, with its score."""
    loading = Loading.of(instance.network, instance.capacity, solution.only(instance.arcs))
    score = np.zeros(instance.objective.parts)
    evaluate(instance, loading.solution, loading.load, Payroll.blank(instance.rates), score)
    return Scored(loading.solution, score)


class HasScore(Protocol):
    """Whatever has a place in the ranking."""

    @property
    def score(self) -> Floats:
        """Its parts count in order."""


S = TypeVar("S", bound=HasScore)


def best_of(candidates: Iterable[S]) -> S:
    """The first among equals."""
    return reduce(
        lambda best, other: other if is_better(other.score, best.score) else best, candidates
    )


def ranked(candidates: Iterable[Scored]) -> list[Scored]:
    """The best first."""
    return sorted(candidates, key=lambda candidate: candidate.score.tolist())


def _objective(problem: Problem, open_due: Proposal | None) -> Objective:
    prices = problem.prices
    priorities = sorted({project.importance[0] for project in problem.projects})
    parts = {priority: part for part, priority in enumerate(priorities, FIRST_PRIORITY)}
    projects = []
    arcs: dict[int, ArcDates] = {}
    income = np.zeros((len(problem.projects), problem.timeline.days))
    for number, project in enumerate(problem.projects):
        deadline = _elapsed(problem, project.deadline_under(prices.max_days_late))
        projects.append(ProjectDates(deadline, parts[project.importance[0]]))
        arcs |= zip(problem.arcs_of(number).tolist(), _arc_dates(problem, number), strict=True)
        income[number] = prices.income(project, problem.timeline.elapsed)
        if open_due and project.id == open_due.id:
            income[number] = np.maximum(income[number], _best_offers(problem, project, open_due))
    return Objective(
        arcs=table(ArcDates, map(arcs.__getitem__, range(len(arcs)))),
        projects=table(ProjectDates, projects),
        income=floats(income),
        incoming=prices.incoming,
        material_price=prices.materials,
        anchor=Solution.empty(problem.network),
        move_cost=0.0,
        parts=FIRST_PRIORITY + len(parts) - COST,
    )


def _elapsed(problem: Problem, day: date | None) -> int:
    return problem.prices.elapsed(day) if day else NEVER


def _arc_dates(problem: Problem, number: int) -> Iterable[ArcDates]:
    project = problem.projects[number]
    delay = problem.prices.delay(project)
    for arc in (problem.arcs[n] for n in problem.arcs_of(number)):
        share = sum(sorted(payment.share for payment in project.payments if payment.arc == arc.id))
        pin = None if arc.begun else arc.start_on
        remainder = problem.running.remainders.get((project.id, arc.id))
        yield ArcDates(
            has_dates=bool(share or pin or arc.due or arc.deadline),
            own_day=own_day(arc, problem.shops),
            work_end=remainder.end if remainder else 0,
            payment=share * project.income * delay,
            penalty=arc.late_penalty_per_day * delay,
            max_penalty=cap_of(arc) * delay,
            due=_elapsed(problem, arc.due),
            grace_days=arc.grace_days,
            deadline=_elapsed(problem, arc.firm_deadline),
            pin=_elapsed(problem, pin),
        )


def _best_offers(problem: Problem, project: Project, proposal: Proposal) -> Floats:
    """For each finish, what the best due date that it keeps would pay."""
    prices = problem.prices
    finishes = problem.timeline.elapsed
    first = prices.elapsed(proposal.earliest_due)
    spread = np.linspace(first, prices.elapsed(project.due), MOST_DUE_DATES)
    dues = ints(np.unique(spread.round()))[:, None]
    # The arcs earn their stages at the project's price, so only the difference counts here.
    by_arc = prices.delay(project) * sum(each.share for each in project.payments if each.arc)
    share = prices.stage_share(project, {}) + by_arc
    offers = prices.offer(proposal, dues, finishes, share) - project.income * by_arc
    return floats(np.where(dues >= finishes, offers, -np.inf).max(axis=0))
