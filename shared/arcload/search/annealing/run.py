"""One run of simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from arcload.evaluation.evaluator import Scored, best_of, scored
from arcload.evaluation.incremental import CELLS, CREWS, PERIODS, SHARES, Ledger, State
from arcload.evaluation.objective import ALTERED, COST, LATENESS, Instance, is_better
from arcload.evaluation.usage import Loading
from arcload.loading.ordering import least_of_successors
from arcload.loading.passes import load_forward
from arcload.problem.arrays import EPS, Floats, Ints, ints
from arcload.problem.solution import Solution
from arcload.search.annealing.chain import (
    ARCS_PRICED,
    BROKEN,
    Chain,
    Conditions,
    anneal,
    lateness,
    ties,
)
from arcload.search.annealing.headcounts import with_headcounts
from arcload.search.annealing.moves import Neighborhood
from arcload.search.annealing.penalties import HIGHEST_FACTOR, Penalties, rise_and_fall
from arcload.search.annealing.scales import Scales
from arcload.search.budget import Budget
from arcload.search.parameters import Parameters
from arcload.search.rng import Rng

Cooling = tuple[float, float]
"""The first temperature of a run, and the last."""

QUENCH: Cooling = (0.0, 0.0)
SAMPLES = 2_048


class Setup(NamedTuple):
    """What the runs on one instance have in common."""

    instance: Instance
    soonest: Ints
    visits: Ints
    """The planned arcs. One that is listed twice gets twice the moves."""
    wages: Floats
    """By skill, if headcounts are part of the state. Otherwise each move gets the best ones."""
    parameters: Parameters


class Run:
    """One chain, with the best solution that it has met."""

    def __init__(
        self, setup: Setup, best: Scored, start: Scored, rng: Rng, is_draft: bool = False
    ) -> None:
        """A draft is by period for a plant that is by day, which serial loading cannot handle."""
        self._is_draft = is_draft
        self._setup = setup
        self._rng = rng
        instance = setup.instance
        self.chain = Chain(
            score=start.score.copy(),
            best=best.solution.copy(),
            best_score=with_ties(setup.parameters, best.score),
            weights=_lateness_weights(best.score, setup.parameters),
            counters=np.zeros(4, dtype=np.int64),
            planned=setup.visits,
            counts=np.zeros(instance.network.horizon, dtype=np.int64),
            samples=np.zeros(SAMPLES),
        )
        self._order = self.chain.planned.copy()
        self._restart(start)

    @property
    def best(self) -> Scored:
        """The best solution, with its exact score. A draft may still break a few limits."""
        found = [self.chain.best, self.state.solution] if self._is_draft else [self.chain.best]
        return best_of(scored(self._setup.instance, each) for each in found)

    def cool(
        self, scales: Scales, cooling: Cooling, budget: Budget, steps: int, bound: Floats
    ) -> None:
        """Spend a budget, and end inside every limit. Stop early at the `bound`."""
        parameters = self._setup.parameters
        penalties = self._penalties(scales)
        is_cold = cooling[0] <= parameters.cool[0]
        pool_penalty = parameters.cold_pool_penalty if is_cold else parameters.least_pool_penalty
        late_factor = 1.0
        is_strict = False
        for progress, moves in budget.steps(steps):
            if not is_strict and (cooling == QUENCH or progress > parameters.strict_from):
                is_strict = True
                self._become_feasible()
            self._bound_pool_penalties(pool_penalty)
            heat = _heat(cooling, progress)
            temperature = scales.cost * heat or parameters.later_end / 100
            reach = math.ceil(scales.reach * min(max(20 * heat, 0.3), 1)) + 1
            now = Conditions(temperature, late_factor * scales.cost, is_strict)
            budget.spend(moves, self.step(now, reach, moves))
            for each, ledger in zip(penalties, self._ledgers, strict=True):
                each.adjust(ledger, progress)
            late_factor = self._adjusted(late_factor, bound, progress)
            if self._is_draft:
                continue
            budget.report(self.chain.best_score)
            if not is_better(bound[:ALTERED], self.chain.best_score):
                budget.end_round()
                return

    def step(self, now: Conditions, reach: int, moves: int) -> float:
        """Try so many moves, and return their work."""
        instance, soonest, _, _, parameters = self._setup
        around = Neighborhood(soonest, self._order, reach)
        anneal(instance, self.state, self.chain, around, self._rng, parameters, now, moves)
        counts = self.state.counts
        work = parameters.step_work + parameters.move_work * moves
        work += parameters.arc_work * self.chain.counters[ARCS_PRICED]
        work += parameters.cell_work * counts[CELLS] + parameters.crew_work * counts[CREWS]
        work += parameters.period_work * counts[PERIODS] + parameters.share_work * counts[SHARES]
        counts[CELLS:] = 0
        return float(work) * 1e-9

    @property
    def _ledgers(self) -> tuple[Ledger, Ledger]:
        return self.state.hours, self.state.materials

    def _is_later_than(self, score: Floats) -> bool:
        return lateness(self.chain, self.chain.score) > lateness(self.chain, score)

    def _adjusted(self, late_factor: float, bound: Floats, progress: float) -> float:
        """Lateness that is known to be needless gets ever dearer; any other only up to a point."""
        parameters = self._setup.parameters
        rise, fall = rise_and_fall(parameters, progress)
        if self._is_later_than(self.chain.best_score):
            return min(late_factor * rise, HIGHEST_FACTOR)
        if self._is_later_than(bound) and late_factor < parameters.most_late_penalty:
            return late_factor * parameters.row_rise
        return max(late_factor * fall, 1)

    def _penalties(self, scales: Scales) -> list[Penalties]:
        instance = self._setup.instance
        parameters = self._setup.parameters
        step_days = np.diff(instance.capacity.supply.first_day, append=0).clip(1)
        cell_days = np.ones_like(self.state.hours.now)
        penalties = []
        for ledger, per_unit, days in zip(
            self._ledgers,
            (scales.hour_penalty, scales.unit_penalty),
            (cell_days, step_days),
            strict=True,
        ):
            typical = scales.cost * parameters.least_penalty / per_unit
            penalties.append(Penalties(typical, per_unit[:, None] * days, parameters))
            penalties[-1].apply(ledger)
        return penalties

    def _bound_pool_penalties(self, least: float) -> None:
        """Where people can still be hired, an hour too many has about their price, and no more.

        A higher one would throw arcs about in search of room that one more person provides.
        """
        instance, _, _, wages, parameters = self._setup
        if not len(wages):
            return
        hours = self.state.hours
        pools = instance.rates.skills.pool
        paid = wages[:, None]
        can_hire = (hours.limit[pools] < instance.capacity.hours[pools] - EPS) & (paid > 0)
        most = np.where(can_hire, parameters.most_pool_penalty * paid, np.inf)
        hours.penalty[pools] = hours.penalty[pools].clip(least * paid, most)

    def _restart(self, start: Scored) -> None:
        """Go on from another solution, with no penalties."""
        instance, _, _, wages, parameters = self._setup
        self.state = State.of(instance, start.solution)
        if len(wages):
            self.state = with_headcounts(instance.rates, self.state)
        self.chain.score[:] = with_ties(parameters, start.score)
        self.chain.counters[BROKEN] = sum(ledger.is_broken.sum() for ledger in self._ledgers)

    def _become_feasible(self) -> None:
        """Load a state that breaks a limit afresh in its order, or go back to the best one."""
        is_later = self._is_later_than(self.chain.best_score)
        if not self._is_draft and (self.chain.counters[BROKEN] or is_later):
            self._restart(best_of([self.best, reloaded(self._setup.instance, self.state.solution)]))


def reloaded(instance: Instance, wishes: Solution) -> Scored:
    """Each arc at its first fit from its wished start on, in the order of those starts."""
    network = instance.network
    capacity = instance.capacity
    key = least_of_successors(network, wishes.start)[instance.arcs]
    order = ints(instance.arcs[np.argsort(key, kind="stable")])
    loading = Loading.of(network, capacity)
    load_forward(network, capacity, loading, wishes, capacity.hours, order)
    return scored(instance, loading.solution)


def with_ties(parameters: Parameters, score: Floats) -> Floats:
    """A score as a chain keeps it."""
    score = score.copy()
    score[COST] += ties(parameters, score)
    return score


def _heat(cooling: Cooling, progress: float) -> float:
    first, last = cooling
    return float(first * (last / first) ** progress) if first else 0.0


def _lateness_weights(score: Floats, parameters: Parameters) -> Floats:
    """The parts count in order, so a day weighs more for each later part that is late."""
    weights = np.zeros(len(score))
    is_late = score[LATENESS] > 0
    late_behind = is_late[::-1].cumsum()[::-1] - is_late
    weights[LATENESS] = parameters.priority_ratio ** late_behind.clip(max=6)
    return weights
