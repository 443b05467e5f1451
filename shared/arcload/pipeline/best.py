"""The method `best`: choose where the search starts, run it, and say how it went."""

from collections.abc import Callable
from threading import Event

import numpy as np

from arcload.evaluation.evaluator import Evaluator
from arcload.evaluation.objective import COST, Instance, is_better
from arcload.loading.loader import Loader
from arcload.model import stages
from arcload.model.request import ScheduleRequest
from arcload.model.risk import Margins
from arcload.model.settings import Progress
from arcload.model.words import money
from arcload.pipeline.confidence import ConfidentSearch, has_margins_to_seek
from arcload.pipeline.replanning.effort import (
    asks_for_surer_dates,
    for_mending,
    has_first_wages,
    has_new_work,
)
from arcload.pipeline.replanning.fingerprint import on_terms_of
from arcload.pipeline.replanning.news import News
from arcload.pipeline.replanning.repair import (
    STUDY_FACTOR,
    anchor_of,
    freeze,
    hours_counted_on,
    load_beside,
    move_cost,
    repair,
)
from arcload.problem.arrays import Floats
from arcload.problem.network import Network
from arcload.problem.solution import Solution
from arcload.risk.margins import GivenUp
from arcload.risk.reserves import with_labor_in_reserve, with_reserves
from arcload.search.budget import Signals, Workers
from arcload.search.placing import Placer
from arcload.search.strategy import improve, keep_deadlines


class BestMethod:
    """Searches from the paper's solution, from the plan in force, and from any others given."""

    def __init__(
        self,
        evaluator: Evaluator,
        projected: Floats,
        projects: list[int],
        request: ScheduleRequest,
        progress: Progress,
        stop: Event,
        has_news: Callable[[], bool],
    ) -> None:
        self._evaluator = evaluator
        self._problem = evaluator.problem
        self._projected = projected
        self._projects = projects
        self._request = request
        self._progress = progress
        self._stop = stop
        self._has_news = has_news
        self._workers = Workers(request.settings, stop, self._watch)
        self.margins: Margins | None = None
        """Once it has solved for a confidence, what the margins do."""
        self._counted_on = hours_counted_on(self._problem, request.previous)
        self._in_force = Solution.empty(self._problem.network)
        if request.previous:
            self._in_force = anchor_of(self._problem, request.previous.schedule)
        self._anchor = self._worth_keeping()

    def _worth_keeping(self) -> Solution:
        """The part of the plan in force that moves only for a gain."""
        request = self._request
        if request.is_trial:
            return self._in_force
        if request.previous and has_first_wages(self._problem, request.previous):
            return Solution.empty(self._problem.network)
        # Nobody works from the dates of expected work, so outside a study that moves freely.
        return self._in_force.only(self._problem.booked_arcs)

    def solve(self, paper: Solution) -> tuple[Solution, stages.Search]:
        """The best solution found, and the record of the search."""
        solution, ending = self._solve(paper)
        request = self._request
        record = stages.Search(
            ended=ending,
            seed=request.settings.seed,
            moves=self._workers.moves,
            paper_merit=self._evaluator.rank(paper).merit,
            fingerprint="",
            is_replan=bool(self._anchor.is_loaded.any()),
            gain_per_move=self._move_cost(),
        )
        return solution, record if request.is_trial else on_terms_of(self._problem.plant, record)

    def _solve(self, paper: Solution) -> tuple[Solution, stages.Ending]:
        network = self._problem.network
        empty = Loader(self._problem, in_hand=self._counted_on)
        if self._request.previous:
            booked = self._in_force.only(self._problem.booked_arcs)
            network = freeze(empty, booked, self._projected, self._projects)
        starts = self._repaired_starts(empty.on(network))
        news = self._news_if_plan_stands(starts)
        if news and not news.has_new_room():
            return starts[0], "unchanged"
        if starts and self._needs_only_mending(starts[0]):
            # A fresh loading that kept one pin a day better would win, and could not be mended.
            settings = for_mending(self._request.settings, len(self._problem.arcs))
            self._workers = Workers(settings, self._stop, self._watch, only_mends=True)
        elif _keeps_to(network, paper):
            starts.append(paper)
        elif all(self._placed(start) < self._placed(paper) for start in starts):
            network = self._problem.network  # No project is dropped for the sake of frozen days.
            starts.append(paper)
        best, is_proved = self._search(network, starts)
        if self._request.is_trial and self._request.is_live:
            best = self._without_dear_margins(best, starts[0])
        if news and self._gains_only_money(best, starts[0]) and not news.uses_new_room(best):
            return starts[0], "unchanged"
        if is_proved:
            return best, "proved"
        if self._stop.is_set():
            return best, "interrupted"
        return best, "limit" if self._workers.moves else "skipped"

    def _needs_only_mending(self, repaired: Solution) -> bool:
        """Whether a live plan has no new work to place, and has lost no order in its repair."""
        previous = self._request.previous
        if not (previous and self._request.is_live) or has_new_work(self._problem, previous):
            return False
        was_placed = {row.project for row in previous.projects}
        now = zip(self._problem.projects, self._placed(repaired), strict=False)
        return all(is_placed for project, is_placed in now if project.id in was_placed)

    def _repaired_starts(self, empty: Loader) -> list[Solution]:
        """The plan in force first, if there is one."""
        given = [anchor_of(self._problem, schedule) for schedule in self._request.starts]
        if self._request.previous:
            given.insert(0, self._in_force)
        starts = [repair(empty, each, self._projected, self._projects) for each in given]
        return starts + self._with_new_orders_in_gaps(empty)

    def _with_new_orders_in_gaps(self, empty: Loader) -> list[Solution]:
        """New orders in the room that the plan in force leaves, as early and as late as they can.

        A calm search cannot carry an order far, nor bring back expected work that it has displaced.
        """
        problem = self._problem
        if not (previous := self._request.previous):
            return []
        known = {row.project for row in previous.projects}
        booked = problem.booked_first(self._projects)[0]
        new = [each for each in booked if problem.projects[each].id not in known]
        if not new:
            return []
        early = load_beside(empty, self._in_force, empty.full, self._projects)
        late = empty.afresh(early)
        for project in np.intersect1d(new, np.flatnonzero(problem.placed(early))).tolist():
            late.adjust_early(project, late.full)
        return [early, late.solution]

    def _news_if_plan_stands(self, starts: list[Solution]) -> News | None:
        """A plan stands if it still fits as it is, and all has gone as it said."""
        previous = self._request.previous
        if not previous or (self._request.is_trial and not self._request.is_live):
            return None
        is_planned = self._problem.network.arcs.is_planned
        is_in_either = starts[0].is_loaded | self._in_force.is_loaded
        if (starts[0].differs_from(self._in_force) & is_planned & is_in_either).any():
            return None
        news = News(self._problem, previous)
        return news if news.is_as_planned() else None

    def _search(self, network: Network, starts: list[Solution]) -> tuple[Solution, bool]:
        problem = self._problem
        instance = self._instance(network)
        placer = Placer(problem, instance, self._workers)
        booked, *expected = problem.booked_first(self._projects)
        fullest = placer.place(max(starts, key=self._placed), booked)
        placed = self._placed(fullest)
        starts = [start for start in starts if self._placed(start) == placed] or [fullest]
        if expected:
            starts = self._with_expected(instance, starts, *expected)
        instance = instance.placing(np.flatnonzero(problem.placed(starts[0])))
        explore = self._request.explore and not self._workers.only_mends
        if has_margins_to_seek(problem, instance):
            search = ConfidentSearch(problem, instance, self._workers, self._margins_given_up())
            best, self.margins = search.run(starts, explore)
            return best, False
        cautious = with_labor_in_reserve(problem)
        best, is_proved = improve(cautious, instance, starts, self._workers, explore)
        return best, is_proved and placer.is_proved and not problem.keeps_reserves

    def _with_expected(
        self, instance: Instance, starts: list[Solution], expected: list[int]
    ) -> list[Solution]:
        """Starts that all place the expected work for which the booked deadlines leave room."""
        problem = self._problem
        alone = instance.placing(np.flatnonzero(self._placed(starts[0])))
        first = starts[0]
        if not self._workers.only_mends:
            first = keep_deadlines(problem, alone, starts, self._workers)
        loader = Loader(problem, first.only(alone.arcs), instance.network, self._counted_on)
        first = load_beside(loader, starts[0], self._projected, expected)
        is_placed = problem.placed(first)
        others = [start for start in starts if problem.placed(start)[is_placed].all()]
        return [first, *(start for start in others if start.differs_from(first).any())]

    def _margins_given_up(self) -> GivenUp:
        """Margins outrank money, so to seek a lost one again would upset the plan at every slip."""
        previous = self._request.previous
        seeks_anew = asks_for_surer_dates if self._request.is_trial else has_new_work
        if not previous or seeks_anew(self._problem, previous):
            return GivenUp(set(), set())
        return GivenUp.by(self._problem.plant, previous)

    def _instance(self, network: Network) -> Instance:
        instance = self._evaluator.instance._replace(network=network)
        if self._problem.keeps_reserves:
            instance = with_reserves(self._problem, instance)
        if not self._anchor.is_loaded.any():
            return instance
        objective = instance.objective._replace(anchor=self._anchor, move_cost=self._move_cost())
        return instance._replace(objective=objective)

    def _move_cost(self) -> float:
        problem = self._problem
        usual = move_cost(problem, problem.plant.replanning.gain_per_move)
        in_a_study = STUDY_FACTOR * move_cost(problem, None) * self._request.is_trial
        return float(max(usual, in_a_study, self._request.gain_per_move))

    def _placed(self, solution: Solution) -> list[bool]:
        """For each booked project."""
        return list(self._problem.placed(solution)[: self._problem.booked].tolist())

    def _without_dear_margins(self, found: Solution, repaired: Solution) -> Solution:
        """A quick what-if says what a change costs, and not what safer dates would cost as well."""
        after, before = map(self._evaluator.rank, (found, repaired))
        is_worse = after.placed == before.placed and is_better(before.score, after.score)
        return repaired if is_worse else found

    def _gains_only_money(self, new: Solution, old: Solution) -> bool:
        after = self._evaluator.rank(new)
        before = self._evaluator.rank(old)
        return after.placed == before.placed and not is_better(after.score[:COST], before.score)

    def _watch(self, signals: Signals) -> None:
        if not self._workers.only_mends and self._has_news():
            self._workers.hurry()
        cost = signals.best[-1]
        so_far = f": the best worth so far is {money(-cost)}" if np.isfinite(cost) else ""
        self._progress(f"Searching{so_far}")


def _keeps_to(network: Network, solution: Solution) -> bool:
    is_inside = (network.arcs.release <= solution.start) & (solution.start <= network.arcs.latest)
    return bool(is_inside[solution.is_loaded].all())
