"""The search under `confidence`: rounds of searching and simulating, in turn."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from arcload.evaluation.evaluator import Evaluator, best_of, scored
from arcload.evaluation.objective import COST, Instance
from arcload.evaluation.usage import Loading
from arcload.labor.payroll import Payroll, best_headcounts
from arcload.model.risk import Margins
from arcload.problem.arrays import Floats
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.risk.assessment import runs_for
from arcload.risk.history import outcomes_of
from arcload.risk.margins import Deadlines, Delays, sure_deadlines, with_expected_prices
from arcload.risk.simulation import Simulation
from arcload.risk.spreads import Spreads
from arcload.search.budget import Workers
from arcload.search.strategy import improve

SEED = 1
"""Every candidate meets the same luck, and the published risk meets other luck."""


class Candidate(NamedTuple):
    """A solution, judged by its runs."""

    solution: Solution
    delays: Delays
    score: Floats
    """With deadlines as they are kept at the plant's confidence, and the expected cost."""
    merit: float
    expected_merit: float


class ConfidentSearch:
    """Seeks the greatest expected merit, with deadlines kept in a share of the runs."""

    def __init__(
        self, problem: Problem, instance: Instance, workers: Workers, given_up: set[str]
    ) -> None:
        """No margin is sought for the projects that are `given_up`, or for their arcs."""
        self._problem = problem
        self._plain = Evaluator(problem)
        self._instance = instance
        self._workers = workers
        self._spreads = Spreads(outcomes_of(problem.plant))
        projects = np.array([project.id in given_up for project in problem.projects], dtype=bool)
        self._given_up = projects[problem.network.arcs.project], projects

    def run(self, starts: list[Solution], explore: bool) -> tuple[Solution, Margins | None]:
        """The best solution, and for a first plan what its margins do."""
        parameters = self._workers.parameters
        is_first_plan = explore and not self._instance.objective.move_cost
        if is_first_plan:
            starts = [self._improve(self._instance, starts, parameters.scouting_share, True)]
        candidates = [self._judge(start) for start in starts[: parameters.most_starts_judged]]
        rounds = [parameters.scouting_share, *parameters.margin_shares]
        if not is_first_plan:
            rounds[-1] = 1
        candidates += self._rounds(best_of(candidates), starts, rounds, explore)
        best = best_of(candidates)
        if not is_first_plan:
            return best.solution, None
        plain = self._judge(self._improve(self._instance, [best.solution, *starts], 1, False))
        best = best_of([best, plain])
        cost = plain.merit - best.merit
        saving = best.expected_merit - plain.expected_merit + cost
        return best.solution, Margins(cost=cost, saving=saving)

    def _rounds(
        self, latest: Candidate, starts: list[Solution], shares: Sequence[float], explore: bool
    ) -> Iterator[Candidate]:
        """Each round searches with the delays of the last one's solution.

        A margin that a round could not win is given up, since a day nearer to it keeps nothing.
        """
        problem = self._problem
        true = Deadlines.of(self._instance)
        given_up = [np.zeros(len(limits), dtype=bool) for limits in true]
        for number, share in enumerate(shares):
            sure = self._sure(latest.delays)
            asked = Deadlines(*map(np.where, given_up, true, sure))
            instance = asked.given_to(with_expected_prices(problem, self._instance, latest.delays))
            given = [*starts, latest.solution]
            is_last = number + 1 == len(shares)
            latest = self._judge(self._improve(instance, given, share, explore and not is_last))
            eves = Deadlines.just_missed_by(problem, latest.solution)
            given_up = list(map(np.greater_equal, eves, asked))
            yield latest

    def _sure(self, delays: Delays) -> Deadlines:
        sure = sure_deadlines(self._problem, self._instance, delays)
        return Deadlines(*map(np.where, self._given_up, Deadlines.of(self._instance), sure))

    def _improve(
        self, instance: Instance, starts: list[Solution], share: float, explore: bool
    ) -> Solution:
        with self._workers.limited_to(share):
            return improve(self._problem, instance, starts, self._workers, explore)[0]

    def _judge(self, solution: Solution) -> Candidate:
        problem = self._problem
        instance = self._instance
        rates = instance.rates
        solution = solution.only(instance.arcs)
        load = Loading.of(problem.network, problem.capacity, solution).load
        headcounts = np.zeros((len(rates.skills), problem.timeline.periods), dtype=np.int64)
        best_headcounts(rates, Payroll.blank(rates), load, headcounts)
        simulation = Simulation(problem, instance, solution, headcounts, self._spreads)
        parameters = self._workers.parameters
        runs = simulation.run(runs_for(problem, parameters.judging_runs), SEED)
        self._workers.budget.spend(0, 1e-9 * parameters.run_work * runs.ends.size)
        delays = Delays.of(problem, solution, runs)
        # Whatever the objective adds to the merit, such as the cost of moves, counts here too.
        merit = self._plain.rank(solution, load).merit
        expected = float(runs.merits.mean())
        score = scored(self._as_kept(solution, delays).given_to(instance), solution).score
        score[COST] = scored(instance, solution).score[COST] + merit - expected
        return Candidate(solution, delays, score, merit, expected)

    def _as_kept(self, solution: Solution, delays: Delays) -> Deadlines:
        """The true deadlines, but one that is not kept at the confidence is missed by a day."""
        true = Deadlines.of(self._instance)
        eves = Deadlines.just_missed_by(self._problem, solution)
        is_unsure = map(np.greater_equal, eves, self._sure(delays))
        return Deadlines(*map(np.where, is_unsure, map(np.minimum, true, eves), true))
