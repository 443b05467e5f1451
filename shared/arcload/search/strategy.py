"""How the search spends its budget: which method gets how much, in what order."""

from itertools import cycle, islice

import numpy as np

from arcload.evaluation.evaluator import Scored, best_of, ranked, scored
from arcload.evaluation.objective import COST, Instance, is_better
from arcload.evaluation.usage import is_daily
from arcload.problem.arrays import Floats
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.search.annealing.annealer import Annealer, has_headcounts
from arcload.search.annealing.run import QUENCH, Cooling
from arcload.search.bounds import enumerate_all, lower_bound
from arcload.search.budget import Task, Workers
from arcload.search.genetic.evolution import evolution


def improve(
    problem: Problem, instance: Instance, starts: list[Solution], workers: Workers, explore: bool
) -> tuple[Solution, bool]:
    """The best solution found from some starts, and whether it is proved to be the best."""
    search = Search(problem, instance, [scored(instance, start) for start in starts], workers)
    search.run(explore)
    return search.best.solution, search.is_proved


def keep_deadlines(
    problem: Problem, instance: Instance, starts: list[Solution], workers: Workers
) -> Solution:
    """The first start, unless a short search finds that it need not miss so many deadlines."""
    search = Search(problem, instance, [scored(instance, start) for start in starts], workers)
    search.keep_deadlines()
    first = scored(instance, starts[0])
    return search.best.solution if is_better(search.best.score[:COST], first.score) else starts[0]


class Search:
    """Improves solutions that all place the instance's projects."""

    def __init__(
        self, problem: Problem, instance: Instance, starts: list[Scored], workers: Workers
    ) -> None:
        self._instance = instance
        self._problem = problem
        self._workers = workers
        self._has_headcounts = has_headcounts(problem, instance)
        parameters = workers.parameters
        self._parameters = parameters.by_day() if self._has_headcounts else parameters
        self._starts = starts
        self._pool = list(starts)
        self._bound = lower_bound(instance)
        self._is_enumerated = False

    @property
    def best(self) -> Scored:
        """The best solution so far."""
        return best_of(self._pool)

    @property
    def is_proved(self) -> bool:
        """Whether no solution is better than `best`."""
        has_no_choice = not len(self._instance.planned_arcs())
        return has_no_choice or self._is_enumerated or not is_better(self._bound, self.best.score)

    def run(self, explore: bool) -> None:
        """Spend the budget. Without `explore`, it stays near the solutions that it was given."""
        self._workers.budget.report(self.best.score)
        self._enumerate()
        if self.is_proved:
            return
        if _only_ends_count(self._instance):
            self._evolve(1, self._bound)
            return
        self.keep_deadlines()
        self._anneal(explore)

    def _enumerate(self) -> None:
        parameters = self._parameters
        if self.is_proved or len(self._instance.planned_arcs()) > parameters.most_arcs_to_enumerate:
            return
        tasks = [lambda budget, _: enumerate_all(self._instance, self.best, parameters, budget)]
        ((best, self._is_enumerated),) = self._workers.run(parameters.enumeration_share, tasks)
        self._pool.append(best)

    def _evolve(self, share: float, enough: Floats) -> None:
        task = evolution(self._instance, self.best, enough, self._parameters)
        self._pool += self._workers.run(share, [task] * self._workers.threads)

    def keep_deadlines(self) -> None:
        """Spend a share of the budget on pins and deadlines, while any is missed in vain."""
        if is_better(self._bound[:COST], self.best.score):
            on_time = self._bound.copy()
            on_time[COST:] = np.inf
            self._evolve(self._parameters.deadline_share, on_time)

    def _anneal(self, explore: bool) -> None:
        parameters = self._parameters
        self._annealer = Annealer(
            self._problem, self._instance, self.best, self._bound, self._workers.rng(), parameters
        )
        if self._workers.only_mends:
            self._cool(0.96, parameters.mending, [self.best])
        else:
            self._search_widely(explore)
        self._cool(1, QUENCH, [self.best])

    def _search_widely(self, explore: bool) -> None:
        parameters = self._parameters
        if not self._has_headcounts:  # Serial loading cannot level people by day.
            self._race(explore)
        runs = self._room_for_runs()
        if self._instance.objective.move_cost:
            self._cool(parameters.mending_share, parameters.cool, ranked(self._starts)[:2])
            explore &= runs >= parameters.runs_to_start_afresh or not self._problem.expected
        if explore:
            self._explore(runs)
        if runs or not explore:
            self._refine(runs)
        self._cool(0.96, parameters.cool, [self.best])

    def _race(self, explore: bool) -> None:
        """Try both methods, and let the genetic one go on if it wins."""
        parameters = self._parameters
        annealing = self._annealer.task(self.best, parameters.warm if explore else parameters.cool)
        breeding = evolution(self._instance, self.best, self._bound, parameters)
        annealed, bred = self._workers.run(parameters.race_share, [annealing, breeding])
        self._pool += [annealed, bred]
        if bred.beats(annealed):
            self._evolve(parameters.genetic_share, self._bound)

    def _room_for_runs(self) -> int:
        """How many full runs of annealing each thread has room for."""
        parameters = self._parameters
        budget = self._workers.budget
        moves = budget.left / (1 if budget.unit == "moves" else self._annealer.work_per_move)
        moves_per_run = parameters.moves_per_arc * len(self._instance.planned_arcs())
        return min(int(moves / moves_per_run), parameters.most_runs)

    def _explore(self, runs: int) -> None:
        parameters = self._parameters
        hot = self._annealer.task(self.best, parameters.hot)
        sketched = self._annealer.task(self.best, parameters.after_sketch, sketched=True)
        if len(self._instance.projects) <= parameters.few_projects:
            tasks = [hot, sketched, hot]
        else:
            tasks = [sketched, sketched, hot] if runs > 4 else [sketched]
        self._run(parameters.exploring_share if runs else 0.85, tasks, runs)

    def _refine(self, runs: int) -> None:
        """Warm and cool the best third again, round after round."""
        while True:
            runs //= 3
            parents = ranked(self._pool)[: max(runs, 1) * self._workers.threads]
            self._cool(self._parameters.refining_share, self._parameters.warm, parents, runs)
            if not runs:
                return

    def _cool(self, share: float, cooling: Cooling, parents: list[Scored], runs: int = 1) -> None:
        self._run(share, [self._annealer.task(parent, cooling) for parent in parents], runs)

    def _run(self, share: float, tasks: list[Task[Scored]], runs: int) -> None:
        """Give each thread so many runs, from the tasks in rotation."""
        if not self.is_proved:
            count = max(runs, 1) * self._workers.threads
            self._pool += self._workers.run(share, list(islice(cycle(tasks), count)))


def _only_ends_count(instance: Instance) -> bool:
    """Then no arc gains by starting later than it fits, and serial loading can reach the best."""
    network = instance.network
    ways = network.ways
    has_prices = ways.cost.any() or ways.material_cost.any()
    prices_move = has_prices and np.ptp(instance.objective.material_price) > 0
    has_people = np.isin(network.uses.column, instance.rates.skills.pool).any()
    has_money = prices_move or has_people or instance.objective.move_cost
    return is_daily(instance.capacity) and not (has_money or len(network.holds))
