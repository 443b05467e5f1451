"""What the plant has on each day, as one *column* of hours for each resource of each shop.

After those come one *pool* for each skill, and one column for each space. An arc's hours count in
its shop's column, where stations limit them, and again in the pool, where the headcount does. So
one test covers machines, stations, people and spaces alike.
"""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from arcload.model import limits
from arcload.model.arc import Arc, Way
from arcload.model.faults import quoted
from arcload.model.plant import Plant
from arcload.model.resources import Skill
from arcload.problem.arrays import Bools, Floats, Ints, floats, ints
from arcload.problem.network import UseRow
from arcload.problem.timeline import Timeline, sum_within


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


class Presence(NamedTuple):
    """When the people of a skill are at work."""

    shift: float
    """One person's straight hours on a day."""
    works: Bools
    absent: Floats
    """Both by day."""

    @property
    def straight(self) -> Floats:
        """By day, one person's straight hours."""
        return floats(self.shift * self.works)


class Shops:
    """The columns, and their arrays by column and day."""

    def __init__(self, plant: Plant, timeline: Timeline) -> None:
        self.timeline = timeline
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
        self.presence = {skill.id: self._presence(plant, skill) for skill in self.skills}

        self.levels, highest = self._levels(plant, usual)
        """Stations, or a machine's hours."""
        self.capacity = self._capacity(self.levels, self.presence)
        """With every station and shift in use, the most people, and full overtime."""
        everyone = {
            name: Presence(shift, works | True, absent * 0)
            for name, (shift, works, absent) in self.presence.items()
        }
        self.usual = self._capacity(highest, everyone)
        """The same if no day were short."""
        self.committed = self._commitments(plant)

    def wages_for(self, hours: Mapping[str, float]) -> float:
        """What some hours cost at today's first-shift wages. A machine's cost nothing."""
        return sum(self._wage.get(name, 0) * amount for name, amount in sorted(hours.items()))

    def longest_day(self, skill: Skill) -> float:
        """One person's hours on a day of full overtime."""
        return self.presence[skill.id].shift + skill.max_overtime_hours

    def paid_hours(self, skill: Skill) -> Floats:
        """By period, one person's straight hours."""
        return self.timeline.by_period(self.presence[skill.id].straight)

    def mean_per_shift(self, skill: Skill, daily: Floats, bounds: Ints) -> Floats:
        """Some figures by day, averaged over the days of each span on which a skill works."""
        works = self.presence[skill.id].works
        return floats(sum_within(daily * works, bounds) / sum_within(floats(works), bounds).clip(1))

    def uses(self, way: Arc | Way) -> list[UseRow]:
        """A way's hours by column: those of its shop, and then the pools."""
        if not way.shop:
            return []
        hours = sorted((name, amount) for name, amount in way.hours.items() if amount)
        in_shop = [UseRow(self.column[way.shop, name], amount) for name, amount in hours]
        return in_shop + [UseRow(self.pool[name], n) for name, n in hours if name in self.pool]

    def workable(self, load: Floats, capacity: Floats) -> Floats:
        """The part of a fixed load that can be worked, with the pools filled in."""
        load = np.minimum(load, capacity)
        for skill, pool in self.pool.items():
            wanted = load[self.columns_of[skill]].sum(axis=0)
            load[pool] = np.minimum(wanted, capacity[pool])
            share = np.divide(load[pool], wanted, out=np.ones_like(wanted), where=wanted > 0)
            load[self.columns_of[skill]] *= share
        return load

    def capacity_with(self, headcounts: Mapping[str, ArrayLike], agency: bool = True) -> Floats:
        """The capacity by day, with each skill's pool at a given headcount for each period."""
        capacity = self.capacity.copy()
        for skill in self.skills:
            people = ints(headcounts[skill.id])[self.timeline.period_of]
            presence = self.presence[skill.id]
            capacity[self.pool[skill.id]] = _pool_hours(skill, presence, people, agency)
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

    def _presence(self, plant: Plant, skill: Skill) -> Presence:
        timeline = self.timeline
        absent = np.zeros(timeline.days)
        for row in sorted(skill.absences, key=lambda row: row.people):
            absent[timeline.covered_by(row)] += row.people
        absent = np.minimum(absent, self.headcounts[skill.id].most[timeline.period_of])
        works = timeline.falls_on(skill.workdays)
        return Presence(
            skill.hours_per_shift or plant.calendar.hours_per_shift, works, absent * works
        )

    def _levels(self, plant: Plant, usual: dict[tuple[str, str], float]) -> tuple[Floats, Floats]:
        """As the last row has them, and as the highest does: a rise is usual while it lasts."""
        levels = np.zeros((self.columns, self.timeline.days))
        for resource, column in self.column.items():
            levels[column] = usual[resource]
        highest = levels.copy()
        for change in plant.capacity_changes:
            cells = self.column[change.shop, change.resource], self.timeline.covered_by(change)
            levels[cells] = change.capacity
            highest[cells] = np.maximum(highest[cells], change.capacity)
        return levels, highest

    def _capacity(self, levels: Floats, presence: dict[str, Presence]) -> Floats:
        capacity = levels.copy()
        for skill in self.skills:
            own = presence[skill.id]
            most = self.headcounts[skill.id].most[self.timeline.period_of]
            for column in self.columns_of[skill.id]:
                places = levels[column] * self.shifts[self.resources[column][0]]
                on_overtime = (
                    np.minimum(places, _present(own, most)) if skill.agency_people else places
                )
                hours = places * own.shift + on_overtime * skill.max_overtime_hours
                capacity[column] = hours * own.works
            capacity[self.pool[skill.id]] = _pool_hours(skill, own, most, agency=True)
        for space in self.spaces:
            capacity[self.space_column[space.id]] = space.units
        return floats(capacity)

    def _commitments(self, plant: Plant) -> Floats:
        load = np.zeros_like(self.levels)
        for row in sorted(plant.commitments, key=lambda row: row.hours_per_day):
            days = self.timeline.covered_by(row)
            load[self.column[row.shop, row.resource], days] += row.hours_per_day
        return load


def _present(presence: Presence, employed: Ints) -> Floats:
    return np.maximum(employed - presence.absent, 0)


def _pool_hours(skill: Skill, presence: Presence, employed: Ints, agency: bool) -> Floats:
    """By day. Agency people work no overtime."""
    hours = _present(presence, employed) * (presence.shift + skill.max_overtime_hours)
    return floats((hours + agency * skill.agency_people * presence.shift) * presence.works)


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
