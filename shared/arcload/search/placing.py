"""Finding room for the projects that the paper's loading left out, the most important first."""

import numpy as np

from arcload.evaluation.evaluator import best_of, scored
from arcload.evaluation.objective import LEFT_OUT, Instance
from arcload.loading.loader import Loader
from arcload.problem.arrays import EPS, ints
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.problem.unplaceable import Totals
from arcload.search.bounds import enumerate_all
from arcload.search.budget import Workers
from arcload.search.genetic.evolution import evolution

SHARE_FOR_ALL = 0.5
SHARE_FOR_ONE = 0.4


class Placer:
    """Places more projects, and knows whether it has proved that no solution places more."""

    def __init__(self, problem: Problem, instance: Instance, workers: Workers) -> None:
        self._problem = problem
        self._instance = instance
        self._workers = workers
        self._reserve = workers.budget.left * (1 - workers.parameters.placing_share)
        self.is_proved = True

    def place(self, solution: Solution, candidates: list[int]) -> Solution:
        """A solution that places no less."""
        problem = self._problem
        placed = problem.placed(solution)
        fitting = {project for project in candidates if placed[project] or self._may_fit(project)}
        wanted = [each for each in candidates if fitting.issuperset(problem.with_awaited(each))]
        if placed[wanted].all():
            return solution
        if everything := self._attempt(wanted, solution, SHARE_FOR_ALL)[0]:
            return everything
        for project in wanted:
            placed = problem.placed(solution)
            if placed[project]:
                continue
            more_important = np.flatnonzero(placed[:project]).tolist()
            better, is_settled = self._attempt([*more_important, project], solution, SHARE_FOR_ONE)
            self.is_proved &= is_settled
            if better:
                solution = self._with_others(better, [other for other in wanted if other > project])
        return solution

    def _with_others(self, solution: Solution, others: list[int]) -> Solution:
        loader = Loader(self._problem, solution, self._instance.network)
        for project in others:
            loader.forward(project, loader.full)
        return loader.solution

    def _attempt(
        self, projects: list[int], start: Solution, share: float
    ) -> tuple[Solution | None, bool]:
        """A solution with all of these projects if one is found, and whether that is settled."""
        projects = sorted({each for own in projects for each in self._problem.with_awaited(own)})
        if Totals(self._problem).lack(projects):
            return None, True
        workers = self._workers
        parameters = workers.parameters
        share *= 1 - self._reserve / max(workers.budget.left, self._reserve, EPS)
        instance = self._instance.placing(ints(projects))
        if share <= 0 or not len(instance.planned_arcs()):
            return None, False
        best = scored(instance, start)
        if len(instance.planned_arcs()) <= parameters.most_arcs_to_enumerate:
            tasks = [lambda budget, _: enumerate_all(instance, best, parameters, budget)]
            ((best, is_proved),) = workers.run(share * parameters.enumeration_share, tasks)
            if is_proved or not best.score[LEFT_OUT]:
                return None if best.score[LEFT_OUT] else best.solution, True
        all_placed = np.where(np.arange(len(best.score)) == LEFT_OUT, 0, np.inf)
        task = evolution(instance, best, all_placed, parameters)
        best = best_of(workers.run(share, [task] * workers.threads))
        return (None, False) if best.score[LEFT_OUT] else (best.solution, True)

    def _may_fit(self, project: int) -> bool:
        """Whether each arc would find room, somewhere, if it had the plant to itself."""
        loader = Loader(self._problem, network=self._instance.network)
        wishes = self._problem.soonest.copy()
        for arc in self._problem.arcs_of(project).reshape(-1, 1):
            ways = self._instance.network.ways[wishes.way[arc[0]]]
            has_untried_lengths = ways.max_days - ways.min_days > 1
            if len(loader.load(arc, loader.full, wishes)) and not has_untried_lengths:
                return False
            loader.unload(arc)
        return True
