"""Runs of annealing, from a solution or from a sketch."""

from functools import partial

import numpy as np

from arcload.evaluation.evaluator import Scored, best_of, scored
from arcload.evaluation.objective import COST, Instance
from arcload.problem.arrays import Ints, floats, ints
from arcload.problem.problem import Problem, soonest_of
from arcload.problem.solution import Solution
from arcload.search.annealing.chain import Conditions
from arcload.search.annealing.run import SAMPLES, Cooling, Run, Setup, with_ties
from arcload.search.annealing.scales import Scales, reach_of, scales_of
from arcload.search.annealing.sketch import Sketcher
from arcload.search.bounds import lower_bound
from arcload.search.budget import Budget, Task
from arcload.search.parameters import Parameters
from arcload.search.rng import Rng

MOST_VISITS = 20


class Annealer:
    """Measures a problem once, and then makes tasks that each cool a solution of it."""

    def __init__(
        self, problem: Problem, instance: Instance, start: Scored, rng: Rng, parameters: Parameters
    ) -> None:
        self._parameters = parameters
        self._bound = with_ties(parameters, lower_bound(instance))
        self._bound[COST] += parameters.later_end / 2
        soonest = soonest_of(instance.network).start
        self.is_finer_than_periods = len(instance.rates.cells) > problem.timeline.periods
        wages = floats([skill.wage for skill in problem.shops.skills if self.is_finer_than_periods])
        if self.is_finer_than_periods:
            parameters = parameters._replace(resize=parameters.resize_by_day)
        self._is_draft = len(instance.capacity.bounds) < len(problem.capacity.bounds)
        visits = _visits(problem, instance)
        self._setup = Setup(instance, soonest, visits, wages, parameters)
        self._scales, self._work_per_move = _measure(self._setup, start, rng)

    def moves_in(self, budget: Budget) -> float:
        """About how many moves a thread can make with what is left of a budget."""
        return budget.left / (1 if budget.unit == "moves" else self._work_per_move)

    def task(self, best: Scored, cooling: Cooling, start: Solution | None = None) -> Task[Scored]:
        """A run that seeks to beat a solution, from there or from a start that may break limits."""
        return partial(self._cool, best, start or best.solution, cooling)

    def sketched_task(self, best: Scored) -> Task[Scored]:
        """A run from a sketch."""
        parameters = self._parameters
        sketcher = Sketcher(self._setup.instance, self._scales, parameters)

        def draw_and_cool(budget: Budget, rng: Rng) -> Scored:
            drawn = sketcher.draw(best.solution, budget.share(parameters.sketch_share), rng)
            return self._cool(best, drawn, parameters.warm, budget, rng)

        return draw_and_cool

    def _cool(
        self, best: Scored, start: Solution, cooling: Cooling, budget: Budget, rng: Rng
    ) -> Scored:
        run = Run(self._setup, best, scored(self._setup.instance, start), rng, self._is_draft)
        parameters = self._parameters
        steps = int(self.moves_in(budget) / parameters.step_visits / len(self._setup.visits))
        steps = min(max(steps, parameters.fewest_steps), parameters.most_steps)
        run.cool(self._scales, cooling, budget.share(1), steps, self._bound)
        return best_of([best, run.best])


def _visits(problem: Problem, instance: Instance) -> Ints:
    """In a replan, the arcs of new orders get about half of the moves.

    Where all the booked work is fixed, the expected work gets them all.
    """
    arcs = instance.planned_arcs()
    is_booked = instance.network.arcs.project[arcs] < problem.booked
    is_fixed = (instance.network.arcs.release >= instance.network.arcs.latest)[arcs]
    if is_fixed[is_booked].all() and not is_booked.all():
        return ints(arcs[~is_booked])
    is_new = is_booked & ~instance.objective.anchor.is_loaded[arcs]
    times = np.clip((~is_new).sum() // max(is_new.sum(), 1), 1, MOST_VISITS)
    return ints(np.repeat(arcs, np.where(is_new, times, 1)))


def _measure(setup: Setup, start: Scored, rng: Rng) -> tuple[Scales, float]:
    """The scales, and the work of one move."""
    run = Run(setup, start, start, rng)
    reach = reach_of(setup.instance)
    work = run.step(Conditions(0.0, 0.0, False), reach, SAMPLES)
    changes = run.chain.samples[run.chain.samples > 1e-4 * reach]
    return scales_of(setup.instance, changes, setup.parameters), work / SAMPLES
