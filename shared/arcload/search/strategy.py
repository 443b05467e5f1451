"""How the search spends its budget: which method gets how much, in what order."""

from functools import partial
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
        """Then annealing gets the first try at a deadline, since breeding moves every arc.

        Mending never breeds: it has no budget to bring the arcs back, or to win back the money.
        """
        return bool(self._instance.objective.move_cost)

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
        """Spend the budget on runs of annealing, each colder than the one before."""
        parameters = self._parameters
        rng = self._workers.rng()
        self._annealer = Annealer(self._problem, self._instance, self.best, rng, parameters)
        if self._workers.only_mends:
            self._cool(0.96, parameters.mending, [self.best])
        else:
            self._search_widely(explore)
        self._cool(1, QUENCH, [self.best])

    def _search_widely(self, explore: bool) -> None:
        parameters = self._parameters
        if parameters.race_share and not _needs_people(self._instance):
            self._race(explore)
        if self._is_calm:
            self._cool(parameters.mending_share, parameters.cool, ranked(self._starts)[:2])
        nearest = self.best
        if self._is_calm:
            self.keep_deadlines()
        can_return = not self._is_calm or self._room_for(parameters.moves_to_return)
        if not (explore and can_return):
            tasks = [self._annealer.task(each, parameters.warm) for each in ranked(self._pool)[:2]]
        elif self._annealer.is_finer_than_periods:
            tasks = self._from_drafts(nearest)
        else:
            tasks = self._from_afar(self._annealer, self.best)
            tasks += [self._annealer.task(self.best, parameters.warm)] if self._is_calm else []
        runs = self._room_for(parameters.moves_per_arc)
        refining = parameters.refining_share if runs > 2 else 0
        self._pool += self._run(parameters.main_share - refining, tasks, runs)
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

    def _room_for(self, moves_per_arc: int) -> int:
        """How many runs of such a length each thread has room for."""
        moves = self._annealer.moves_in(self._workers.budget)
        runs = int(moves / moves_per_arc / len(self._instance.planned_arcs()))
        return min(runs, self._parameters.most_runs)

    def _from_afar(self, annealer: Annealer, start: Scored) -> list[Task[Scored]]:
        """Runs that forget a solution, by heat or by a sketch. A replan forgets only part of it."""
        parameters = self._parameters
        if self._is_calm:
            return [annealer.task(start, parameters.calm_hot)]
        hot = annealer.task(start, parameters.hot)
        sketched = annealer.sketched_task(start)
        has_few = len(self._instance.projects) <= parameters.few_projects
        return [hot, sketched, hot] if has_few else [sketched]

    def _from_drafts(self, start: Scored) -> list[Task[Scored]]:
        """Runs from solutions for each period's average load, which are far quicker to find."""
        parameters = self._parameters
        by_period = averaged(self._problem, self._instance, parameters.draft_move_factor)
        rough = scored(by_period, start.solution)
        drafter = Annealer(self._problem, by_period, rough, self._workers.rng(), parameters)
        share = parameters.calm_draft_share if self._is_calm else parameters.draft_share
        runs = max(self._room_for(parameters.moves_per_arc), 1)
        drafts = ranked(self._run(share, self._from_afar(drafter, rough), runs))
        task = partial(self._annealer.task, self.best)
        if self._is_calm:  # Loading a draft afresh would move the arcs that it has left alone.
            return [task(parameters.calm_warm, each.solution) for each in drafts]
        return [task(parameters.warm, self._by_day(each.solution)) for each in drafts[:runs]]

    def _by_day(self, draft: Solution) -> Solution:
        loaded = reloaded(self._instance, draft)
        return draft if loaded.score[LEFT_OUT] else loaded.solution

    def _cool(self, share: float, cooling: Cooling, parents: list[Scored]) -> None:
        self._pool += self._run(share, [self._annealer.task(each, cooling) for each in parents], 1)

    def _run(self, share: float, tasks: list[Task[Scored]], runs: int) -> list[Scored]:
        """Give each thread so many runs, from the tasks in rotation."""
        if self.is_proved:
            return []
        count = max(runs, 1) * self._workers.threads
        return self._workers.run(share, list(islice(cycle(tasks), count)))


def averaged(problem: Problem, instance: Instance, move_factor: float) -> Instance:
    """The instance with its load averaged over each period, and with dearer moves."""
    capacity = problem.capacity_by(problem.plant.calendar.period)
    rates = rates_of(problem, capacity.bounds)
    objective = instance.objective._replace(move_cost=move_factor * instance.objective.move_cost)
    return instance._replace(capacity=capacity, rates=rates, objective=objective)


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
