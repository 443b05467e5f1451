"""Whether anything has happened that a plan did not foresee.

If not, the plan stands. More search would find a little more, and move hundreds of arcs to get it.
"""

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property

import numpy as np

from arcload.evaluation.usage import Loading
from arcload.model.arc import Arc, Key, way_id
from arcload.model.plan import Plan, PlannedArc
from arcload.model.resources import Delivery, Material, Skill
from arcload.model.stages import Workforce
from arcload.pipeline.replanning.fingerprint import fingerprint
from arcload.pipeline.replanning.repair import move_cost
from arcload.problem.arrays import EPS, Floats
from arcload.problem.capacity import supplied_by_day
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.problem.timeline import sum_within

SUPPLY_NOISE = 1e3 * EPS


class News:
    """A problem, held against the plan in force."""

    def __init__(self, problem: Problem, previous: Plan) -> None:
        self._problem = problem
        self._previous = previous
        self._rows = {(row.project, row.arc): row for row in previous.arcs}
        self._workforce: dict[str, list[Workforce]] = defaultdict(list)
        for row in previous.workforce:
            self._workforce[row.skill].append(row)

    def is_as_planned(self) -> bool:
        """The terms are the same, and work and headcounts have gone as the plan said."""
        search = self._previous.search
        if not search or search.ended in ("interrupted", "skipped"):
            return False
        return (
            self._problem.timeline.today >= self._previous.today
            and search.fingerprint
            == fingerprint(self._problem.plant, self._old_headcounts(), self._pinned_as_planned())
            and not self._is_held_less()
            and self._expects_no_more()
            and all(map(self._people_as_planned, self._problem.shops.skills))
            and self._work_as_planned()
            and self._has_the_stations()
        )

    def has_new_room(self) -> bool:
        """Whether there are hours or materials that the plan could not count on."""
        limited = {material.id for material in self._problem.limited}
        if any(row.material not in limited for row in self._previous.supply):
            return True
        for material in self._problem.limited:
            supplied = supplied_by_day(material, self._problem.timeline)
            if (supplied > self._old_supply(material) + SUPPLY_NOISE).any():
                return True
        return bool((self._capacity > self._old_capacity + EPS).any())

    def uses_new_room(self, solution: Solution) -> bool:
        """If it does not, what a solution gains is only the search's own progress."""
        return self._uses_new_hours(solution) or self._uses_new_supply(solution)

    def _old_headcounts(self) -> dict[str, int]:
        first = (rows[0] for rows in self._workforce.values())
        return {row.skill: row.headcount - row.hired + row.laid_off - row.agreed for row in first}

    def _pinned_as_planned(self) -> set[Key]:
        """The arcs that have since been pinned to the very day that the plan gave them."""
        free = {(key, row.start) for key, row in self._rows.items() if not row.start_on}
        orders = self._problem.plant.projects
        pins = (((each.id, arc.id), arc.start_on) for each in orders for arc in each.arcs)
        return {pin[0] for pin in pins if pin in free}

    def _expects_no_more(self) -> bool:
        """A stand-in that lapses is no news. The next search closes the gap that it leaves."""
        known = {row.project for row in self._previous.expected}
        return all(project.id in known for project in self._problem.expected)

    def _is_held_less(self) -> bool:
        """Whether the frozen days have been cut, or a move has been made cheaper."""
        then = self._previous.search
        now = self._problem.plant.replanning
        if not then or then.frozen_days is None:
            return False
        if now.frozen_days < then.frozen_days:
            return True
        costs = [move_cost(self._problem, each.gain_per_move) for each in (now, then)]
        return costs[0] < costs[1]

    def _people_as_planned(self, skill: Skill) -> bool:
        """Each change that is now settled is one that the plan counted on, or asked for."""
        timeline = self._problem.timeline
        ends = [period.end for period in self._previous.periods]
        terms = self._problem.shops.headcounts[skill.id]
        employed = skill.headcount + terms.agreed
        for period, first in enumerate(timeline.bounds[:-1]):
            row = self._workforce[skill.id][bisect_left(ends, timeline.dates[first])]
            asked = row.hired - row.laid_off
            if period < terms.lead:
                still_open = 0
                missing = row.headcount - employed[period]
            else:
                still_open = asked
                settled = employed[period] - employed[period - 1]
                missing = asked + row.agreed - settled if period else row.headcount - employed[0]
            if not min(still_open, 0) <= missing <= max(still_open, 0):
                return False
        return True

    def _work_as_planned(self) -> bool:
        problem = self._problem
        left_out = {row.project for row in self._previous.unplaced}
        shipped = (project for project, _ in problem.shipped.values())
        for project in (*problem.projects[: problem.booked], *shipped):
            work = (arc for arc in project.arcs if arc.is_work and project.id not in left_out)
            if not all(self._arc_as_planned(project.id, arc) for arc in work):
                return False
        return all(map(self._wait_as_planned, range(len(problem.arcs))))

    def _arc_as_planned(self, project: str, arc: Arc) -> bool:
        timeline = self._problem.timeline
        row = self._rows.get((project, arc.id))
        remainder = self._problem.running.remainders.get((project, arc.id))
        if not row:
            return arc.begun and not remainder
        if not _is_decided_as_planned(arc, row):
            return False
        if remainder:
            return timeline.date_of(remainder.end - 1) == row.finish
        if arc.begun:
            return row.finish < timeline.today or row.finish == arc.actual_finish
        return row.status == "planned" and row.start >= timeline.today

    def _wait_as_planned(self, number: int) -> bool:
        """A report on a wait may end it sooner than the plan did."""
        problem = self._problem
        arc = problem.arcs[number]
        if not (arc.elapsed and arc.begun):
            return True
        row = self._rows.get((problem.projects[problem.network.arcs.project[number]].id, arc.id))
        return not row or problem.timeline.number(row.finish) <= max(problem.soonest.end[number], 0)

    def _has_the_stations(self) -> bool:
        """Fewer stations make the same schedule dearer, even where it still fits."""
        columns = self._problem.shops.columns_of.values()
        return all((self._capacity[own] >= self._old_capacity[own] - EPS).all() for own in columns)

    @cached_property
    def _capacity(self) -> Floats:
        return self._problem.timeline.by_period(self._problem.shops.capacity)

    @cached_property
    def _old_capacity(self) -> Floats:
        """A period that has been cut short, or a machine that is new, counts as it is now."""
        timeline = self._problem.timeline
        capacity = self._capacity.copy()
        numbers = {period.start: period.period - 1 for period in self._previous.periods}
        starts = [timeline.dates[first] for first in timeline.bounds[:-1]]
        now = [period for period, start in enumerate(starts) if start in numbers]
        then = [numbers[starts[period]] for period in now]
        for row in self._previous.load:
            column = self._problem.shops.column.get((row.shop, row.resource))
            if column is not None:
                capacity[column, now] = np.array(row.capacity)[then]
        return capacity

    @cached_property
    def _drawn_since(self) -> dict[str, float]:
        drawn: dict[str, float] = defaultdict(float)
        for project in self._problem.plant.projects:
            for arc in (arc for arc in project.arcs if arc.begun):
                row = self._rows.get((project.id, arc.id))
                if row and row.status == "planned":
                    for name, quantity in arc.materials_by(arc.open_ways[0]).items():
                        drawn[name] += quantity
        return drawn

    def _old_supply(self, material: Material) -> Floats:
        """By day, less what has been drawn since."""
        row = next((row for row in self._previous.supply if row.material == material.id), None)
        if not row:
            return np.full(self._problem.timeline.days, np.inf)
        deliveries = tuple(
            Delivery(date=each.date, quantity=each.quantity) for each in row.deliveries
        )
        old = material.model_copy(update={"supply": deliveries, "lead_days": row.lead_days})
        supplied = supplied_by_day(old, self._problem.timeline)
        return np.maximum(supplied - self._drawn_since[material.id], 0)

    def _uses_new_hours(self, solution: Solution) -> bool:
        problem = self._problem
        shops = problem.shops
        load = Loading.of(problem.network, problem.capacity, solution).load - problem.capacity.fixed
        first_cells = problem.capacity.bounds.searchsorted(problem.timeline.bounds)
        has_grown = self._capacity > self._old_capacity + EPS
        if problem.by_day:  # The plan knows its capacity only by period, so any load there may.
            return bool((has_grown & (sum_within(load, first_cells) > EPS)).any())
        old = self._old_capacity.copy()
        # More stations pay as soon as the load passes one shift's straight hours at the old number.
        for skill in shops.skills:
            for column in shops.columns_of[skill.id]:
                hours_a_day = shops.longest_day(skill) * shops.shifts[shops.resources[column][0]]
                old[column, has_grown[column]] *= shops.presence[skill.id].shift / hours_a_day
        return bool((load + problem.capacity.fixed > old + 2 * EPS).any())

    def _uses_new_supply(self, solution: Solution) -> bool:
        problem = self._problem
        drawn = {row.material: np.zeros(problem.timeline.days) for row in self._previous.supply}
        for arc in np.flatnonzero(solution.is_loaded & problem.network.arcs.is_planned).tolist():
            materials = problem.arcs[arc].materials_by(problem.ways[solution.way[arc]])
            for name in materials.keys() & drawn.keys():
                drawn[name][solution.start[arc] :] += materials[name]
        materials_now = (each for each in problem.plant.materials if each.id in drawn)
        return any((drawn[m.id] > self._old_supply(m) + SUPPLY_NOISE).any() for m in materials_now)


def _is_decided_as_planned(arc: Arc, row: PlannedArc) -> bool:
    """The plan's way is still open to the arc, and no choice is open that was not before."""
    ways = [way_id(way) for way in arc.open_ways]
    return row.way in ways and (row.is_open or len(ways) == 1)
