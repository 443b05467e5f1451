"""How the search spends its budget: which method gets how much, in what order."""

from itertools import cycle, islice

import numpy as np

from arcload.evaluation.evaluator import Scored, best_of, ranked, scored
from arcload.evaluation.objective import COST, LEFT_OUT, Instance, is_better
from arcload.evaluation.usage import is_daily
from arcload.labor.rates import rates_of
from arcload.problem.arrays import Floats
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.search.annealing.annealer import Annealer
from arcload.search.annealing.run import QUENCH, Cooling, reloaded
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
        self._parameters = workers.parameters
        self._starts = starts
        self._pool = list(starts)
        self._bound = lower_bound(instance)
        self._is_enumerated = False
        self.may_breed = True

    @property
    def best(self) -> Scored:
        """The best solution so far."""
        return best_of(self._pool)

    @property
    def is_proved(self) -> bool:
        """Whether no solution is better than `best`."""
        has_no_choice = not len(self._instance.planned_arcs())
        return has_no_choice or self._is_enumerated or not is_better(self._bound, self.best.score)

    @property
    def _is_calm(self) -> bool:
        """Then annealing gets the first try at a deadline, since breeding moves every arc."""
        return bool(self._instance.objective.move_cost) and not self._workers.only_mends

    def run(self, explore: bool) -> None:
        """Spend the budget. Without `explore`, it stays near the solutions that it was given."""
        self._workers.budget.report(self.best.score)
        self._enumerate()
        if self.is_proved:
            return
        if _only_ends_count(self._instance):
            self._evolve(1, self._bound)
            return
        if not self._is_calm:
            self.keep_deadlines()
        self.anneal(explore)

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
        if self.may_breed and is_better(self._bound[:COST], self.best.score):
            on_time = self._bound.copy()
            on_time[COST:] = np.inf
            self._evolve(self._parameters.deadline_share, on_time)

    def anneal(self, explore: bool) -> None:
        """Spend the budget on runs of annealing, each colder than the one before."""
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
        if self.may_breed and parameters.race_share and not _needs_people(self._instance):
            self._race(explore)
        if self._is_calm:
            self._cool(parameters.mending_share, parameters.cool, ranked(self._starts)[:2])
            self.keep_deadlines()
        # Without room for a full run, a replan with expected work does better to stay near.
        stays_near = self._is_calm and self._problem.expected and not self._room_for_runs()
        if stays_near or not explore:
            tasks = [self._annealer.task(each, parameters.warm) for each in ranked(self._pool)[:2]]
        elif self._annealer.is_finer_than_periods:
            tasks = self._from_periods()
        else:
            tasks = self._from_afar()
        runs = self._room_for_runs()
        refining = parameters.refining_share if runs > 2 else 0
        self._run(parameters.main_share - refining, tasks, runs)
        if refining:
            self._cool(0.9, parameters.warm, ranked(self._pool)[:2])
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
        moves = self._annealer.moves_in(self._workers.budget)
        moves_per_run = parameters.moves_per_arc * len(self._instance.planned_arcs())
        return min(int(moves / moves_per_run), parameters.most_runs)

    def _from_afar(self) -> list[Task[Scored]]:
        """Runs that forget the best solution: by heat, or by drawing a sketch."""
        parameters = self._parameters
        hot = self._annealer.task(self.best, parameters.hot)
        sketched = self._annealer.sketched_task(self.best)
        has_few = len(self._instance.projects) <= parameters.few_projects
        return [hot, sketched, hot] if has_few else [sketched]

    def _from_periods(self) -> list[Task[Scored]]:
        """Runs from the best solution for each period's average load, which is far quicker found.

        In a replan, every other run stays with the plan in force.
        """
        problem = self._problem
        parameters = self._parameters
        by_period = averaged(problem, self._instance)
        rough = Search(problem, by_period, [scored(by_period, self.best.solution)], self._workers)
        rough.may_breed = False  # Serial loading reads short days and spaces by the day.
        with self._workers.limited_to(parameters.period_share, is_reported=False):
            rough.anneal(explore=True)
        start = reloaded(self._instance, rough.best.solution)
        if start.score[LEFT_OUT]:
            start = scored(self._instance, rough.best.solution)
        tasks = [self._annealer.task(self.best, parameters.warm, start)]
        if self._is_calm:
            tasks.append(self._annealer.task(self.best, parameters.warm))
        return tasks

    def _cool(self, share: float, cooling: Cooling, parents: list[Scored]) -> None:
        self._run(share, [self._annealer.task(parent, cooling) for parent in parents], 1)

    def _run(self, share: float, tasks: list[Task[Scored]], runs: int) -> None:
        """Give each thread so many runs, from the tasks in rotation."""
        if not self.is_proved:
            count = max(runs, 1) * self._workers.threads
            self._pool += self._workers.run(share, list(islice(cycle(tasks), count)))


def averaged(problem: Problem, instance: Instance) -> Instance:
    """The instance with its load averaged over each period."""
    capacity = problem.capacity_by(problem.plant.calendar.period)
    return instance._replace(capacity=capacity, rates=rates_of(problem, capacity.bounds))


def _needs_people(instance: Instance) -> bool:
    """Then serial loading is no match for annealing, since it cannot level their work."""
    return bool(np.isin(instance.network.uses.column, instance.rates.skills.pool).any())


def _only_ends_count(instance: Instance) -> bool:
    """Then no arc gains by starting later than it fits, and serial loading can reach the best."""
    network = instance.network
    ways = network.ways
    has_prices = ways.cost.any() or ways.material_cost.any()
    prices_move = has_prices and np.ptp(instance.objective.material_price) > 0
    has_money = prices_move or _needs_people(instance) or instance.objective.move_cost
    return is_daily(instance.capacity) and not (has_money or len(network.holds))
