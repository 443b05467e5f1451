"""What the plant has on each day, as one *column* of hours for each resource of each shop.

After those come one *pool* for each skill, and one column for each space. An arc's hours count in
its shop's column, where stations limit them, and again in the pool, where the headcount does. So
one test covers machines, stations, people and spaces alike.
"""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from arcload.model import limits
from arcload.model.arc import Arc, Way
from arcload.model.faults import quoted
from arcload.model.plant import Plant
from arcload.model.resources import Skill
from arcload.problem.arrays import Floats, Ints, floats, ints
from arcload.problem.timeline import Timeline


class Headcounts(NamedTuple):
    """What a skill's terms allow, by period."""

    agreed: Ints
    """Joiners less leavers so far."""
    fewest: Ints
    most: Ints
    decide_by: list[date]
    """The last day on which a change at the period's start can be made."""
    lead: int
    """For so many periods, that day has passed."""


class Shops:
    """The columns, and their arrays by column and day."""

    def __init__(self, plant: Plant, timeline: Timeline) -> None:
        self.timeline = timeline
        self.hours_per_shift = plant.calendar.hours_per_shift
        self.skills = sorted(plant.skills, key=lambda skill: skill.id)
        self.spaces = sorted(plant.spaces, key=lambda space: space.id)
        self.shifts = {shop.id: shop.shifts for shop in plant.shops}
        usual = {}
        for shop in plant.shops:
            for name, level in (shop.stations | shop.equipment).items():
                usual[shop.id, name] = level
        self.resources = sorted(usual)
        self.column = {resource: n for n, resource in enumerate(self.resources)}
        self._wage = {skill.id: skill.wage for skill in self.skills}
        self.pool = {skill.id: n for n, skill in enumerate(self.skills, len(self.resources))}
        first_space = len(self.resources) + len(self.skills)
        self.space_column = {space.id: n for n, space in enumerate(self.spaces, first_space)}
        self.columns = first_space + len(self.spaces)
        self.columns_of = {skill.id: self._columns_named(skill.id) for skill in self.skills}
        self.headcounts = {skill.id: _headcounts(skill, timeline) for skill in self.skills}

        self.levels = self._levels(plant, usual)
        """Stations, or a machine's hours."""
        self.capacity = self._capacity()
        """With every station and shift in use, the most people, and full overtime."""
        self.committed = self._commitments(plant)

    def wages_for(self, hours: Mapping[str, float]) -> float:
        """What some hours cost at today's first-shift wages. A machine's cost nothing."""
        return sum(self._wage.get(name, 0) * amount for name, amount in sorted(hours.items()))

    def longest_day(self, skill: Skill) -> float:
        """One person's hours on a day of full overtime."""
        return self.hours_per_shift + skill.max_overtime_hours

    def uses(self, way: Arc | Way) -> list[tuple[int, float]]:
        """A way's hours by column: those of its shop, and then the pools."""
        if not way.shop:
            return []
        hours = sorted((name, amount) for name, amount in way.hours.items() if amount)
        in_shop = [(self.column[way.shop, name], amount) for name, amount in hours]
        return in_shop + [(self.pool[name], amount) for name, amount in hours if name in self.pool]

    def workable(self, load: Floats, capacity: Floats) -> Floats:
        """The part of a fixed load that can be worked, with the pools filled in."""
        load = np.minimum(load, capacity)
        for skill, pool in self.pool.items():
            wanted = load[self.columns_of[skill]].sum(axis=0)
            load[pool] = np.minimum(wanted, capacity[pool])
            share = np.divide(load[pool], wanted, out=np.ones_like(wanted), where=wanted > 0)
            load[self.columns_of[skill]] *= share
        return load

    def capacity_with(self, headcounts: dict[str, Ints]) -> Floats:
        """The capacity by day, with each skill's pool at a given headcount for each period."""
        capacity = self.capacity.copy()
        for skill in self.skills:
            people = headcounts[skill.id][self.timeline.period_of]
            capacity[self.pool[skill.id]] = people * self.longest_day(skill)
        return capacity

    def describe(self, column: int) -> str:
        """A column as a message names it."""
        if column < len(self.resources):
            shop, name = self.resources[column]
            return f"{quoted(name)} in shop {quoted(shop)}"
        if column in self.pool.values():
            return f"the {quoted(self.name_of(column))} workforce"
        return f"the space {quoted(self.name_of(column))}"

    def name_of(self, column: int) -> str:
        """The id of a column's machine, skill or space."""
        return [*(name for _, name in self.resources), *self.pool, *self.space_column][column]

    def _columns_named(self, skill: str) -> list[int]:
        return [column for (_, name), column in self.column.items() if name == skill]

    def _levels(self, plant: Plant, usual: dict[tuple[str, str], float]) -> Floats:
        levels = np.zeros((self.columns, self.timeline.days))
        for resource, column in self.column.items():
            levels[column] = usual[resource]
        for change in plant.capacity_changes:
            days = self.timeline.between(change.from_, change.to)
            levels[self.column[change.shop, change.resource], days] = change.capacity
        return levels

    def _capacity(self) -> Floats:
        capacity = self.levels.copy()
        for skill in self.skills:
            for column in self.columns_of[skill.id]:
                shop, _ = self.resources[column]
                capacity[column] *= self.shifts[shop] * self.longest_day(skill)
            most = self.headcounts[skill.id].most[self.timeline.period_of]
            capacity[self.pool[skill.id]] = most * self.longest_day(skill)
        for space in self.spaces:
            capacity[self.space_column[space.id]] = space.units
        return floats(capacity)

    def _commitments(self, plant: Plant) -> Floats:
        load = np.zeros_like(self.levels)
        for row in sorted(plant.commitments, key=lambda row: row.hours_per_day):
            days = self.timeline.between(row.from_, row.to)
            load[self.column[row.shop, row.resource], days] += row.hours_per_day
        return load


def _headcounts(skill: Skill, timeline: Timeline) -> Headcounts:
    agreed = np.zeros(timeline.periods, dtype=np.int64)
    for change in skill.changes:
        edges = timeline.bounds[:-1] if change.people > 0 else timeline.bounds[1:] - 1
        agreed[edges >= timeline.days_before(change.date)] += change.people
    employed = np.maximum(skill.headcount + agreed, 0)
    period = np.arange(timeline.periods)
    decide_by = _last_days_to_decide(skill, timeline)
    is_lead = np.array([day < timeline.today for day in decide_by])
    is_final = period >= timeline.periods_of_interest - 1
    fewest = np.maximum(
        [skill.fewest_of(people) for people in employed], is_final * skill.final_min
    )
    most = np.full(timeline.periods, max(limits.HEADCOUNT, employed.max()))
    if skill.final_max is not None:
        most[is_final] = skill.final_max
    return Headcounts(
        agreed=ints(employed - skill.headcount),
        fewest=ints(np.where(is_lead, employed, fewest)),
        most=ints(np.where(is_lead, employed, most)),
        decide_by=decide_by,
        lead=int(is_lead.sum()),
    )


def _last_days_to_decide(skill: Skill, timeline: Timeline) -> list[date]:
    starts = [timeline.dates[first] for first in timeline.bounds[:-1]]
    if skill.notice_days is not None or not skill.lead_periods:
        return [start - timedelta(skill.notice_days or 0) for start in starts]
    ends = [timeline.dates[end - 1] for end in timeline.bounds[1:]]
    return ([date.min] * skill.lead_periods + ends)[: timeline.periods]
