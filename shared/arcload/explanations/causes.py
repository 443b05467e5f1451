"""The explanations of one solution."""

from collections.abc import Iterator

import numpy as np

from arcload.evaluation.evaluator import Evaluator
from arcload.explanations.obstacles import Obstacles
from arcload.explanations.probe import DATES, LABOR, probe, pull_all
from arcload.labor.payroll import Payroll
from arcload.loading.loader import Loader
from arcload.model.labels import sentence
from arcload.model.reasons import Explanation, Reason
from arcload.model.words import listed, money, roughly
from arcload.problem.arrays import Ints, ints
from arcload.problem.solution import Solution


class Causes:
    """Explains each late project, and each arc that starts later than its links allow."""

    def __init__(self, evaluator: Evaluator, solution: Solution, is_replan: bool) -> None:
        self._evaluator = evaluator
        self._problem = problem = evaluator.problem
        self._planned = solution
        self._is_replan = is_replan
        arcs = problem.network.arcs
        frozen = np.minimum(solution.start, problem.plant.replanning.frozen_days * is_replan)
        release = np.where(arcs.is_planned, np.maximum(arcs.release, frozen), arcs.release)
        self._loader = Loader(problem, solution, problem.network.with_arcs(release=release))
        self._obstacles = Obstacles(self._loader, solution)

    def explanations(self) -> tuple[Explanation, ...]:
        """Those of the arcs, and then those of the projects."""
        problem = self._problem
        is_late = problem.placed(self._planned) & (problem.ends(self._planned) > problem.due_ends)
        merit = self._merit()
        booked = np.flatnonzero(is_late[: problem.booked]).tolist()
        late = (self._of_project(project, merit) for project in booked)
        return (*self._of_arcs(), *late)

    def _merit(self) -> float:
        return self._evaluator.rank(self._loader.solution, self._loader.loading.load).merit

    def _held_arcs(self) -> Ints:
        """Those that start later than they might, and those with dates of their own."""
        start = self._planned.start
        is_held = start > self._problem.soonest.start
        is_milestone = [not arc.days or arc.begun for arc in self._problem.arcs]
        has_dates = [bool(arc.due or arc.deadline or arc.start_on) for arc in self._problem.arcs]
        is_explained = (is_held & ~np.array(is_milestone, bool)) | np.array(has_dates, bool)
        is_explained &= self._planned.end > 0
        return ints(np.flatnonzero(is_explained[self._problem.booked_arcs]))

    def _of_arcs(self) -> Iterator[Explanation]:
        problem = self._problem
        instance = self._evaluator.instance._replace(network=self._loader.network)
        start = self._planned.start
        held = self._held_arcs()
        movable = held[problem.network.arcs.is_planned[held]]
        by_time = ints(movable[np.argsort(start[movable], kind="stable")])
        soonest = start.copy()
        costs = np.zeros((len(start), 2))
        payroll = Payroll.blank(instance.rates)
        score = np.zeros(instance.objective.parts)
        probe(
            instance, self._loader.loading, self._planned, payroll, by_time, soonest, costs, score
        )
        for arc, project in zip(held.tolist(), problem.network.arcs.project[held], strict=True):
            if soonest[arc] < start[arc]:
                reasons = [
                    self._not_worth_it(arc, soonest[arc], costs[arc, LABOR], costs[arc, DATES])
                ]
            else:
                reasons = self._obstacles.of(arc)
            name = problem.projects[project].id
            yield Explanation(project=name, arc=problem.arcs[arc].id, reasons=tuple(reasons))

    def _not_worth_it(self, arc: int, soonest: int, labor: float, dates: float) -> Reason:
        cost = round(labor + dates)
        if cost > 0:
            how = "in labor" if labor >= dates else "by paying for materials sooner"
            outcome = f"but that would cost {money(cost)} more, {how}"
        elif cost:
            outcome = f"which would save {money(-cost)}; {self._excuse()}"
        else:
            outcome = "but nothing would be gained"
        given = self._problem.arcs[arc]
        text = f"{given.label} could start on {self._obstacles.date(soonest)}, {outcome}."
        return Reason(kind="money", text=sentence(text), arc=given.id)

    def _excuse(self) -> str:
        if self._is_replan:
            return "a replan moves a task only if that saves enough"
        return "the search did not find that"

    def _of_project(self, project: int, merit: float) -> Explanation:
        """Pull a project as far forward as the others let it.

        Money explains that part of its lateness, and obstacles explain the rest.
        """
        loader = self._loader
        arcs = self._problem.arcs_of(project)
        movable = arcs[loader.network.arcs.is_planned[arcs]]
        due = self._problem.due_ends[project]
        end = loader.end(project)
        self._pull(movable)
        soonest = loader.end(project)
        reasons = list(self._chain(arcs, soonest, due)) if soonest > due else []
        if soonest < end:
            is_the_greater_part = end - soonest >= soonest - due
            place = 0 if is_the_greater_part else len(reasons)
            reasons.insert(place, self._price_of_speed(project, end, merit))
        loader.restore(project, self._planned)
        reasons += self._expected_work(project, movable)
        name = self._problem.projects[project].id
        return Explanation(project=name, arc=None, reasons=tuple(reasons))

    def _pull(self, arcs: Ints) -> None:
        loader = self._loader
        while pull_all(loader.network, loader.capacity, loader.loading, arcs):
            pass

    def _expected_work(self, project: int, movable: Ints) -> Iterator[Reason]:
        """The tenders and stand-ins that have the hours with which it would ship sooner."""
        problem = self._problem
        loader = self._loader
        if not problem.expected:
            return
        end = loader.end(project)
        expected = np.setdiff1d(np.flatnonzero(self._planned.is_loaded), problem.booked_arcs)
        loader.unload(expected)
        self._pull(movable)
        pulled = loader.solution.copy()
        soonest = loader.end(project)
        loader.restore(project, self._planned)
        loader.move(expected, self._planned)
        moved = movable[pulled.start[movable] < self._planned.start[movable]]
        holders = self._obstacles.rivals(moved, pulled, expected) if soonest < end else ()
        if holders:
            names = listed(list(dict.fromkeys(problem.labels[name] for name in holders)))
            text = (
                f"It waits for work that is not booked yet. Without {names} using the same people "
                f"or machines, it could ship on {self._obstacles.date(soonest - 1)}."
            )
            yield Reason(kind="capacity", text=text, holders=holders)

    def _price_of_speed(self, project: int, end: int, merit: float) -> Reason:
        loader = self._loader
        due = int(self._problem.due_ends[project])
        target = max(loader.end(project), due)
        rushed = self._merit(), loader.end(project)
        loader.relax(project, target, loader.full)
        relaxed = self._merit(), loader.end(project)
        best, new_end = max(rushed, relaxed)
        income = self._evaluator.instance.objective.income[project]
        saved = income[new_end - 1] - income[end - 1]
        cost = merit - best + saved
        goal = "Being on time"
        if target > due:
            goal = f"Shipping by {self._obstacles.date(target - 1)}, the earliest possible date,"
        text = f"{goal} would cost about {roughly(max(cost, 0))} more in labor and materials"
        excuse = "" if cost >= saved else f"; {self._excuse()}"
        gain = self._gain(project, end, new_end, saved)
        return Reason(kind="money", text=f"{text}, and {gain}, all in today's money{excuse}.")

    def _gain(self, project: int, end: int, new_end: int, saved: float) -> str:
        """What shipping sooner earns: the penalty that the overview names, and the interest."""
        problem = self._problem
        order = problem.projects[project]
        days = problem.timeline.elapsed[[new_end - 1, end - 1]]
        sooner, later = problem.prices.on_delivery(
            order, 0.0, problem.prices.elapsed(order.due), days
        )
        text = f"save {money(sooner - later)} in penalties"
        interest = round(saved - sooner + later)
        return f"{text} and {money(interest)} by being paid sooner" if interest > 0 else text

    def _chain(self, arcs: Ints, end: int, due: int) -> Iterator[Reason]:
        """From the arc that ends the project, back through its predecessors to the first cause.

        The first reason is read as the main one, so short days that cost little come last.
        """
        numbers = {self._problem.arcs[arc].id: arc for arc in arcs.tolist()}
        last = arcs[self._loader.solution.end[arcs] >= end].tolist()
        if not last:
            text = f"One of its milestones is on {self._obstacles.date(end - 1)}."
            yield Reason(kind="release", text=text)
        minor = []
        while last:
            for lost, reason in self._obstacles.slowing(last[0]):
                if 2 * lost >= end - due:
                    yield reason
                else:
                    minor.append(reason)
            reasons = self._obstacles.of(last[0])
            links = [each for each in reasons if each.kind == "predecessor" and not each.project]
            last = [numbers[each.subject] for each in links if each.subject]
            yield from links[:1] or reasons
        yield from minor
