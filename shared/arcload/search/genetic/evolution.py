"""Runs of the genetic algorithm."""

from functools import partial

import numpy as np

from arcload.evaluation.evaluator import Scored
from arcload.evaluation.objective import LEFT_OUT, Instance, is_better
from arcload.problem.arrays import Floats, Ints, ints
from arcload.problem.problem import soonest_of
from arcload.problem.solution import Solution
from arcload.problem.timing import schedule_late
from arcload.search.budget import Budget, Task
from arcload.search.genetic.population import Guidance, Population, breed, member
from arcload.search.genetic.serial import Workspace
from arcload.search.parameters import Parameters
from arcload.search.rng import Rng

ARCS_PER_MOVE = 4
"""A child counts as one move for so many arcs."""


def evolution(
    instance: Instance, start: Scored, enough: Floats, parameters: Parameters
) -> Task[Scored]:
    """A task that searches from a solution until its budget is spent, or a score is `enough`."""
    return partial(_evolve, instance, _guidance(instance), start, enough, parameters)


def _evolve(
    instance: Instance,
    guidance: Guidance,
    best: Scored,
    enough: Floats,
    parameters: Parameters,
    budget: Budget,
    rng: Rng,
) -> Scored:
    moves_each = len(instance.arcs) // ARCS_PER_MOVE + 1
    work_each = _work_of_a_child(instance, parameters)
    expected = budget.amount / (moves_each if budget.unit == "moves" else work_each)
    size = int(
        np.clip(expected**0.5 / 2, parameters.smallest_population, parameters.largest_population)
    )
    population = _population(best, size)
    space = Workspace.of(instance)
    made = 0
    for progress, children in budget.steps(parameters.genetic_steps, moves_each):
        too_alike = guidance.reach * len(instance.arcs) * (1 - progress)
        is_founding = made < 2 * size
        breed(
            instance, space, population, guidance, rng, parameters, too_alike, children, is_founding
        )
        budget.spend(children * moves_each, children * work_each + 1e-9 * parameters.step_work)
        made += children
        leader = int(np.lexsort(population.scores[: population.size[0]].T[::-1])[0])
        if is_better(population.scores[leader], best.score):
            best = Scored(member(population, leader).copy(), population.scores[leader].copy())
        if not best.score[LEFT_OUT]:
            budget.report(best.score)
        if not is_better(enough, best.score):
            budget.end_round()
            break
    return best


def _population(first: Scored, size: int) -> Population:
    *by_arc, pace = first.solution
    scores = np.zeros((size + 1, len(first.score)))
    scores[0] = first.score
    members = np.tile(by_arc, (size, 1, 1))
    return Population(members, np.tile(pace, (size, 1)), scores, np.ones(1, dtype=np.int64))


def _guidance(instance: Instance) -> Guidance:
    network = instance.network
    arcs = network.arcs
    written = network.ways[arcs.first_way]
    free_ends = _free_ends(instance)
    late = Solution.empty(network)
    schedule_late(network, late, free_ends[arcs.project])
    has_choice = (arcs.end_way - arcs.first_way > 1) | (written.min_days < written.max_days)
    return Guidance(
        soonest=ints(soonest_of(network).start.clip(0, network.horizon)),
        urgency=ints(np.minimum(late.start - late.start.min(initial=0), 2 * network.horizon)),
        free_ends=free_ends,
        open_arcs=ints(instance.arcs[has_choice[instance.arcs]]),
        reach=int(written.days[instance.planned_arcs()].mean() + 1),
    )


def _free_ends(instance: Instance) -> Ints:
    """For each project, the last end that earns as much as the first, and keeps its deadline."""
    network = instance.network
    objective = instance.objective
    elapsed = network.elapsed[network.today : network.today + network.horizon]
    is_free = objective.income >= objective.income[:, :1]
    is_free &= elapsed <= objective.projects.deadline[:, None]
    return ints(np.logical_and.accumulate(is_free, axis=1).sum(axis=1))


def _work_of_a_child(instance: Instance, parameters: Parameters) -> float:
    """Three passes over the arcs' links and cells, and the price of labor."""
    network = instance.network
    written = network.ways[network.arcs.first_way[instance.arcs]]
    cells = 1 + written.days / np.diff(instance.capacity.bounds).mean()
    walks = np.where(written.calendar > 0, parameters.pace_walks, 1)
    touched = ((written.end_use - written.first_use) * cells * walks).sum()
    passes = 3 * (parameters.loading_work * len(instance.arcs) + parameters.use_work * touched)
    labor = parameters.period_work * len(instance.rates.skills) * len(instance.rates.cells) / 4
    return float(passes + labor) * 1e-9
