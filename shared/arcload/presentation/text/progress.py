"""How much of each order is done, and the hours and cost that add up over time.

Work counts at its planned hours and at today's prices, since Arcload is not told what it took.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from arcload.model.arc import Key
from arcload.model.calendar import Workdays
from arcload.model.outline import PlannedArcs
from arcload.model.plan import Plan, PlannedArc
from arcload.model.plant import Plant
from arcload.problem.arrays import Floats, floats


class Part(NamedTuple):
    """An amount that is spread evenly over the working days from one date through another."""

    amount: float
    first: date
    last: date


class Completion(NamedTuple):
    """The share of an order's work that is done, and the share that a baseline had by today."""

    done: float | None
    planned: float | None


Measure = Callable[[PlannedArc, date], Iterator[Part]]
"""The parts of an arc, in a plan that was made on some day."""


class Progress:
    """The orders of a plan, or `only` one of them, against what a baseline had for those."""

    def __init__(
        self, plan: Plan, plant: Plant, baseline: PlannedArcs | None, only: str | None = None
    ) -> None:
        self.plan = plan
        self.baseline = baseline
        self.orders = [row for row in plan.projects if only in (None, row.project)]
        self._skills = {row.skill for row in plan.workforce}
        self._drawn: dict[Key, dict[str, float]] = {
            (project.id, arc.id): arc.materials_by(arc.open_ways[0])
            for project in plant.projects
            for arc in project.arcs
            if arc.begun
        }
        self._now = self._by_order(plan)
        self._then = self._by_order(baseline) if baseline else {}

    @property
    def new_orders(self) -> int:
        """How many of the orders the baseline does not have."""
        return sum(row.project not in self._then for row in self.orders) if self.baseline else 0

    @property
    def span(self) -> tuple[date, date]:
        """From the first start to the last finish."""
        arcs = [arc for each in (self._now, self._then) for own in each.values() for arc in own]
        starts = (arc.actual_start or arc.start for arc in arcs)
        return min([self.plan.today, *starts]), max([self.plan.today, *(a.finish for a in arcs)])

    def completion(self, project: str) -> Completion:
        """By hours; or for an order that has none, by its tasks' days."""
        has_hours = any(self._hours_of(arc) for arc in self._now[project])
        measure = self.hours if has_hours else _days
        ends = [self.plan.today - timedelta(1), date.max]
        sums = self.sums(measure, ends, project)
        shares = (
            None if each is None or not each[1] else float(each[0] / each[1]) for each in sums
        )
        return Completion(*shares)

    def sums(
        self, measure: Measure, dates: Sequence[date], project: str | None = None
    ) -> tuple[Floats, Floats | None]:
        """What has added up by the end of each date, in the plan and in the baseline."""

        def of(by_order: dict[str, list[PlannedArc]], plan: Plan | PlannedArcs) -> Floats:
            orders = by_order.values() if project is None else [by_order.get(project, [])]
            parts = [part for arcs in orders for arc in arcs for part in measure(arc, plan.today)]
            return _summed(parts, dates, plan.calendar.working_days)

        then = of(self._then, self.baseline) if self.baseline else None
        return of(self._now, self.plan), then

    def hours(self, arc: PlannedArc, today: date) -> Iterator[Part]:
        """Those of people; or in a plant without any, those of machines."""
        return _spread(self._hours_of(arc), arc, today)

    def cost(self, arc: PlannedArc, today: date) -> Iterator[Part]:
        """Straight wages as it is worked, materials at its start, and its own cost at its end."""
        rates = self.plan.rates
        wages = sum(hours * rates.wages.get(name, 0) for name, hours in arc.hours.items())
        yield from _spread(wages, arc, today)
        drawn = arc.materials or self._drawn.get((arc.project, arc.arc), {})
        materials = sum(amount * rates.unit_costs.get(name, 0) for name, amount in drawn.items())
        start = arc.actual_start or arc.start
        finish = arc.finish
        if arc.status == "finished":
            start, finish = (min(each, today - timedelta(1)) for each in (start, finish))
        yield from (Part(materials, start, start), Part(arc.cost, finish, finish))

    def _hours_of(self, arc: PlannedArc) -> float:
        counted = self._skills or arc.hours
        return sum(hours for name, hours in arc.hours.items() if name in counted)

    def _by_order(self, plan: Plan | PlannedArcs) -> dict[str, list[PlannedArc]]:
        wanted = {row.project for row in self.orders}
        by_order = defaultdict(list)
        for arc in (arc for arc in (*plan.finished, *plan.arcs) if arc.project in wanted):
            by_order[arc.project].append(arc)
        return by_order


def _summed(parts: list[Part], dates: Sequence[date], calendar: Workdays) -> Floats:
    if not parts:
        return floats(np.zeros(len(dates)))
    amounts, firsts, lasts = zip(*parts, strict=True)
    workdays = calendar.between(min(firsts), max(lasts))
    ordinals = [day.toordinal() for day in workdays]

    def rank(days: Sequence[date], after: int) -> Floats:
        return floats(np.searchsorted(ordinals, [day.toordinal() + after for day in days]))

    first, end, reached = rank(firsts, 0), rank(lasts, 1), rank(dates, 1)[:, None]
    shares = ((reached - first) / np.maximum(end - first, 1)).clip(0, 1)
    # A part that lies wholly on days off has no working day to be spread over.
    is_over = np.array([[day.toordinal()] for day in dates]) >= [d.toordinal() for d in lasts]
    return floats(np.where(is_over, 1, shares) @ np.array(amounts))


def _days(arc: PlannedArc, today: date) -> Iterator[Part]:
    return _spread(arc.days, arc, today)


def _spread(amount: float, arc: PlannedArc, today: date) -> Iterator[Part]:
    """What is done lies before today, even if it was reported this morning."""
    left = 0.0 if arc.status == "finished" else 1.0
    if arc.status == "running":
        left = min(arc.remaining_days / arc.days, 1) if arc.share_left is None else arc.share_left
    last = min(arc.finish, today - timedelta(1))
    if amount and left < 1:
        yield Part(amount * (1 - left), min(arc.actual_start or arc.start, last), last)
    if amount and left:
        yield Part(amount * left, arc.start, arc.finish)
