"""What the plant has on each day: stations, machines, people, and the load that is promised."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from math import inf

from arcload.model.arc import Arc, Way
from arcload.model.plant import Plant
from arcload.model.resources import Skill, Span
from harness.rules.days import Days

TOLERANCE = 1e-4

Resource = tuple[str, str]
"""A shop, and a skill or a machine in it."""

Cell = tuple[date, ...]
"""The days over which load is averaged: one day, or one period."""

Load = defaultdict[tuple[Resource, date], float]
"""Hours by resource and the first day of a cell."""


def needs(way: Arc | Way, share: float = 1) -> dict[Resource, float]:
    """The hours of a way, or of a share of it."""
    hours = way.hours.items()
    return {(way.shop or "", name): total * share for name, total in hours if total * share}


class Floor:
    """The limits on hours."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.days = Days(plant.calendar)
        usual_leveling = "day" if plant.format == "arcload.plant/2" else "period"
        self.by_day = (plant.calendar.leveling or usual_leveling) == "day"
        self.skills = {skill.id: skill for skill in plant.skills}
        self.shifts = {shop.id: shop.shifts for shop in plant.shops}
        self.cell_of: dict[date, Cell] = {}
        for days in map(tuple, self.days.periods.values()):
            self.cell_of |= {day: (day,) if self.by_day else days for day in days}
        self.cells = list(dict.fromkeys(self.cell_of.values()))
        self.level: dict[Resource, dict[date, float]] = {}
        for shop in plant.shops:
            for name, level in (shop.stations | shop.equipment).items():
                self.level[shop.id, name] = dict.fromkeys(self.days.horizon, level)
        for change in plant.capacity_changes:
            changed = dict.fromkeys(self._days_of(change), change.capacity)
            self.level[change.shop, change.resource] |= changed
        self.promised: Load = defaultdict(float)
        for row in plant.commitments:
            for day in self._days_of(row):
                self.promised[(row.shop, row.resource), self.cell_of[day][0]] += row.hours_per_day

    def _days_of(self, span: Span) -> list[date]:
        return [day for day in self.days.horizon if (span.from_ or day) <= day <= (span.to or day)]

    def places(self, skill: str) -> list[Resource]:
        """The shops in which a skill has stations."""
        return [resource for resource in self.level if resource[1] == skill]

    def longest_day(self, skill: str) -> float:
        """One person's hours with full overtime."""
        return self.plant.calendar.hours_per_shift + self.skills[skill].max_overtime_hours

    def capacity(self, resource: Resource, cell: Cell) -> float:
        """A machine's hours, or those of all stations and shifts on full overtime."""
        shop, name = resource
        level = sum(self.level[resource][day] for day in cell)
        return level * self.shifts[shop] * self.longest_day(name) if name in self.skills else level

    def agreed(self, skill: Skill, period: int) -> int:
        """Joiners less leavers, up to and including a period. Nobody can leave twice."""
        if not period:
            return 0
        days = self.days.periods[period]
        joined = sum(row.people for row in skill.changes if row.people > 0 and row.date <= days[0])
        left = sum(row.people for row in skill.changes if row.people < 0 and row.date <= days[-1])
        return max(joined + left, -skill.headcount)

    def headcount_limits(self, skill: Skill, period: int) -> tuple[float, float]:
        """The fewest people, and the most."""
        employed = skill.headcount + self.agreed(skill, period)
        notice = (self.days.periods[period][0] - self.days.today).days
        if (
            period <= skill.lead_periods
            if skill.notice_days is None
            else notice < skill.notice_days
        ):
            return employed, employed
        final_max = inf if skill.final_max is None else skill.final_max
        fewest: float | None = skill.min_headcount
        if fewest is None:
            fewest = min(employed, final_max) if skill.layoff_cost is None else 0
        if period < self.days.last_of_interest:
            return fewest, inf
        return max(fewest, skill.final_min), final_max

    def most_hours(self, skill: str, cell: Cell, people: float = inf) -> float:
        """What the greatest allowed headcount could work, if it is no more than `people`."""
        _, most = self.headcount_limits(self.skills[skill], self.days.period_of[cell[0]])
        return min(most, people) * self.longest_day(skill) * len(cell)

    def workable(self, load: Load) -> Load:
        """A fixed load, less what cannot be worked. Too few people are shared out in proportion."""
        cut: Load = defaultdict(float)
        for (resource, day), hours in load.items():
            cut[resource, day] = min(hours, self.capacity(resource, self.cell_of[day]))
        for skill, day in {(name, day) for (_, name), day in load if name in self.skills}:
            wanted = self.pooled(cut, skill, day)
            most = self.most_hours(skill, self.cell_of[day])
            for resource in self.places(skill) if wanted > most else ():
                cut[resource, day] *= most / wanted
        return cut

    def pooled(self, load: Load, skill: str, day: date) -> float:
        """A skill's hours in all shops."""
        return sum(load.get((resource, day), 0) for resource in self.places(skill))

    def add(self, load: Load, hours: dict[Resource, float], days: Iterable[date], of: int) -> None:
        """Add some of the days over which hours are spread."""
        for day in filter(self.cell_of.__contains__, days):
            for resource, total in hours.items():
                load[resource, self.cell_of[day][0]] += total / of

    def worked_days(self, hours: dict[Resource, float], first: int) -> Iterator[date]:
        """The days from a morning on, without the pauses. They go on past the horizon."""
        while True:
            day = self.days.date_of(first)
            is_down = any(self.level[resource].get(day) == 0 for resource in hours)
            if not (self.by_day and is_down):
                yield day
            first += 1

    def has_room(
        self, load: Load, daily: dict[Resource, float], day: date, todays_people: bool = False
    ) -> bool:
        """Under leveling by day: whether a day has so many hours beside a load."""
        for resource, hours in daily.items():
            if load.get((resource, day), 0) + hours > self.capacity(resource, (day,)) + TOLERANCE:
                return False
            if skill := self.skills.get(resource[1]):
                people = (skill.headcount or inf) if todays_people else inf
                most = self.most_hours(skill.id, (day,), people)
                if self.pooled(load, skill.id, day) + hours > most + TOLERANCE:
                    return False
        return True
