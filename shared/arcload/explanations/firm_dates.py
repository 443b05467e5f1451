"""What a project's deadline costs the others in penalties."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from arcload.evaluation.evaluator import Evaluator
from arcload.explanations.probe import pull_all
from arcload.loading.loader import Loader
from arcload.model.reasons import Explanation
from arcload.model.stages import FirmDate
from arcload.problem.penalty import late_penalty
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution

MOST_TRIED = 5


def firm_dates(
    evaluator: Evaluator, solution: Solution, explanations: Sequence[Explanation]
) -> Iterator[FirmDate]:
    """Let each project that has a deadline, and is in a paying one's way, go after the others.

    Nothing else is searched afresh, so a deadline costs at least as much as this finds.
    """
    problem = evaluator.problem
    penalties = _penalties(problem, solution)
    paying = [number for number, penalty in penalties.items() if penalty]
    for project in _in_the_way(problem, paying, explanations)[:MOST_TRIED]:
        softened = _giving_way(problem, solution, project, paying)
        if not softened or evaluator.rank(softened).merit <= evaluator.rank(solution).merit:
            continue
        order = problem.projects[project]
        finish = problem.timeline.dates[problem.ends(softened)[project] - 1]
        after = _penalties(problem, softened)
        saved = {n: penalties[n] - after[n] for n in paying if n != project}
        costs = {problem.projects[n].id: amount for n, amount in saved.items() if amount > 0}
        if costs and finish > (order.deadline_under(problem.prices.max_days_late) or finish):
            yield FirmDate(project=order.id, finish_if_soft=finish, costs=costs)


def _penalties(problem: Problem, solution: Solution) -> dict[int, float]:
    """For each placed, booked project, as invoiced."""
    finishes = problem.elapsed(problem.ends(solution) - 1)
    penalties = {}
    for number in np.flatnonzero(problem.placed(solution)[: problem.booked]).tolist():
        project = problem.projects[number]
        days_late = finishes[number] - problem.prices.elapsed(project.due)
        penalties[number] = float(late_penalty(project, days_late))
    return penalties


def _in_the_way(
    problem: Problem, paying: list[int], explanations: Sequence[Explanation]
) -> list[int]:
    """The projects with a deadline for which paying ones wait, the most often named first."""
    names = {problem.projects[number].id for number in paying}
    reasons = (reason for each in explanations if each.project in names for reason in each.reasons)
    holders = Counter(name for reason in reasons for name in reason.holders)
    firm = {
        project.id: number
        for number, project in enumerate(problem.projects)
        if project.deadline_under(problem.prices.max_days_late)
    }
    return [firm[name] for name, _ in holders.most_common() if name in firm]


def _giving_way(
    problem: Problem, solution: Solution, project: int, paying: list[int]
) -> Solution | None:
    """A solution in which a project takes what the paying ones leave, if it then fits at all."""
    loader = Loader(problem, solution)
    behind = problem.with_waiting(project)
    loader.leave_out(project)
    network = problem.network
    for other in sorted(set(paying) - set(behind)):
        arcs = problem.arcs_of(other)
        before = loader.solution.copy()
        end = loader.end(other)
        while pull_all(
            network, loader.capacity, loader.loading, arcs[network.arcs.is_planned[arcs]]
        ):
            pass
        if loader.end(other) == end:
            loader.restore(other, before)
    arcs = problem.arcs_of_all(behind)
    left_out = loader.load(arcs[solution.is_loaded[arcs]], loader.full, solution)
    return None if len(left_out) else loader.solution
