"""The search under `confidence`: rounds of searching and simulating, in turn."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from arcload.evaluation.evaluator import Evaluator, best_of, scored
from arcload.evaluation.objective import COST, Instance
from arcload.evaluation.usage import Loading
from arcload.labor.payroll import cheapest_headcounts
from arcload.model.risk import Margins
from arcload.problem.arrays import NEVER, Floats
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.risk.assessment import runs_for
from arcload.risk.history import outcomes_of
from arcload.risk.margins import (
    Deadlines,
    Delays,
    GivenUp,
    sure_deadlines,
    sure_due_dates,
    with_expected_prices,
)
from arcload.risk.reserves import with_labor_in_reserve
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


def has_margins_to_seek(problem: Problem, instance: Instance) -> bool:
    """Under a confidence. Reserves allow for delays already, so they leave only firm dates."""
    policy = problem.plant.policy
    if not (policy.confidence and len(instance.planned_arcs())):
        return False
    has_deadlines = any((limits != NEVER).any() for limits in Deadlines.of(instance))
    return has_deadlines or policy.sure_due_dates or not problem.keeps_reserves


class ConfidentSearch:
    """Seeks the greatest expected merit, with deadlines kept in a share of the runs."""

    def __init__(
        self, problem: Problem, instance: Instance, workers: Workers, given_up: GivenUp
    ) -> None:
        """Where a project's deadline is `given_up`, so are those of its arcs."""
        self._problem = problem
        self._plain = Evaluator(problem)
        self._instance = instance
        self._workers = workers
        self._spreads = Spreads(outcomes_of(problem.plant))
        names = [project.id for project in problem.projects]
        projects = np.array([name in given_up.deadlines for name in names], bool)
        self._dues_given_up = np.array([name in given_up.due_dates for name in names], bool)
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
        dues_given_up = self._dues_given_up
        for number, share in enumerate(shares):
            sure = self._sure(latest.delays)
            asked = Deadlines(*map(np.where, given_up, true, sure))
            dues = np.where(dues_given_up, NEVER, sure_due_dates(problem, latest.delays))
            both = asked._replace(projects=np.minimum(asked.projects, dues))
            instance = both.given_to(self._priced(latest.delays))
            given = [*starts, latest.solution]
            is_last = number + 1 == len(shares)
            latest = self._judge(self._improve(instance, given, share, explore and not is_last))
            eves = Deadlines.just_missed_by(problem, latest.solution)
            given_up = list(map(np.greater_equal, eves, asked))
            dues_given_up = self._dues_given_up | (eves.projects >= dues)
            yield latest

    def _priced(self, delays: Delays) -> Instance:
        if self._problem.keeps_reserves:
            return self._instance
        return with_expected_prices(self._problem, self._instance, delays)

    def _sure(self, delays: Delays) -> Deadlines:
        sure = sure_deadlines(self._problem, self._instance, delays)
        return Deadlines(*map(np.where, self._given_up, Deadlines.of(self._instance), sure))

    def _improve(
        self, instance: Instance, starts: list[Solution], share: float, explore: bool
    ) -> Solution:
        with self._workers.limited_to(share):
            problem = with_labor_in_reserve(self._problem)
            return improve(problem, instance, starts, self._workers, explore)[0]

    def _judge(self, solution: Solution) -> Candidate:
        problem = self._problem
        instance = self._instance
        solution = solution.only(instance.arcs)
        load = Loading.of(problem.network, problem.capacity, solution).load
        headcounts = cheapest_headcounts(instance.rates, load)
        plain = self._plain.instance
        true = instance._replace(rates=plain.rates, objective=plain.objective)
        simulation = Simulation(problem, true, solution, headcounts, self._spreads)
        parameters = self._workers.parameters
        runs = simulation.run(runs_for(problem, parameters.judging_runs), SEED)
        self._workers.budget.spend(0, 1e-9 * parameters.run_work * runs.ends.size)
        delays = Delays.of(problem, solution, runs)
        # Whatever the objective adds to the merit, such as the cost of moves, counts here too.
        merit = self._plain.rank(solution, load).merit
        expected = float(runs.merits.mean())
        as_planned = scored(instance, solution).score
        score = scored(self._as_kept(solution, delays).given_to(instance), solution).score
        score[COST] = (
            as_planned[COST] if problem.keeps_reserves else as_planned[COST] + merit - expected
        )
        if problem.plant.policy.sure_due_dates:  # No number of sure due dates is worth a deadline.
            score = np.append(as_planned[:COST], score)
        return Candidate(solution, delays, score, merit, expected)

    def _as_kept(self, solution: Solution, delays: Delays) -> Deadlines:
        """The true deadlines, but missed by a day for each date that is less sure than asked."""
        true = Deadlines.of(self._instance)
        eves = Deadlines.just_missed_by(self._problem, solution)
        is_unsure = map(np.greater_equal, eves, self._sure(delays))
        kept = Deadlines(*map(np.where, is_unsure, map(np.minimum, true, eves), true))
        dues = np.where(self._dues_given_up, NEVER, sure_due_dates(self._problem, delays))
        sooner = np.minimum(kept.projects - 1, eves.projects)
        return kept._replace(projects=np.where(eves.projects >= dues, sooner, kept.projects))
