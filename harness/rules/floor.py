"""What the plant has on each day: stations, machines, people, and the load that is promised."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from math import inf

from arcload.model.arc import Arc, Way
from arcload.model.plant import Plant
from arcload.model.resources import Absence, Skill, Span
from harness.rules.days import Days, is_among

TOLERANCE = 1e-4
PLENTY = 100_000
"""People, where there is no limit."""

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
        self.usual_level = {resource: dict(levels) for resource, levels in self.level.items()}
        for change in plant.capacity_changes:
            usual = self.usual_level[change.shop, change.resource]
            for day in self._days_of(change):
                self.level[change.shop, change.resource][day] = change.capacity
                usual[day] = max(usual[day], change.capacity)
        self.absent: defaultdict[tuple[str, date], float] = defaultdict(float)
        for skill in plant.skills:
            for absence in skill.absences:
                for day in self._days_of(absence):
                    self.absent[skill.id, day] += absence.people
        self.promised: Load = defaultdict(float)
        for row in plant.commitments:
            for day in self._days_of(row):
                self.promised[(row.shop, row.resource), self.cell_of[day][0]] += row.hours_per_day

    def _days_of(self, span: Span | Absence) -> list[date]:
        days = (day for day in self.days.horizon if (span.from_ or day) <= day <= (span.to or day))
        return [day for day in days if is_among(day, span.weekdays)]

    def places(self, skill: str) -> list[Resource]:
        """The shops in which a skill has stations."""
        return [resource for resource in self.level if resource[1] == skill]

    def shift(self, skill: str) -> float:
        """One person's straight hours on a day."""
        return self.skills[skill].hours_per_shift or self.plant.calendar.hours_per_shift

    def shift_days(self, skill: str, days: Sequence[date]) -> list[date]:
        """Those of some days that lie in a skill's own week."""
        return [day for day in days if is_among(day, self.skills[skill].workdays)]

    def mean(self, skill: str, days: Sequence[date], figure: Callable[[date], float]) -> float:
        """Of a figure, over those days."""
        own = self.shift_days(skill, days)
        return sum(map(figure, own)) / max(len(own), 1)

    def agency(self, skill: str) -> float:
        """The most agency people."""
        terms = self.skills[skill]
        if terms.agency_wage is None:
            return 0
        return PLENTY if terms.max_agency is None else terms.max_agency

    def capacity(self, resource: Resource, cell: Cell, usual: bool = False) -> float:
        """A machine's hours, or those of all stations and shifts on full overtime."""
        shop, name = resource
        levels = (self.usual_level if usual else self.level)[resource]
        if name not in self.skills:
            return sum(levels[day] for day in cell)
        hours = 0.0
        for day in cell if usual else self.shift_days(name, cell):
            places = levels[day] * self.shifts[shop]
            own = min(places, self._present(name, day, inf, usual)) if self.agency(name) else places
            hours += places * self.shift(name) + own * self.skills[name].max_overtime_hours
        return hours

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

    def most_hours(
        self, skill: str, cell: Cell, people: float = inf, usual: bool = False, agency: bool = True
    ) -> float:
        """What the greatest allowed headcount could work, if it is no more than `people`."""
        days = cell if usual else self.shift_days(skill, cell)
        own = sum(self._present(skill, day, people, usual) for day in days)
        hours = own * (self.shift(skill) + self.skills[skill].max_overtime_hours)
        return hours + agency * self.agency(skill) * self.shift(skill) * len(days)

    def _present(self, skill: str, day: date, people: float, usual: bool) -> float:
        _, most = self.headcount_limits(self.skills[skill], self.days.period_of[day])
        return max(min(most, people, PLENTY) - (0 if usual else self.absent[skill, day]), 0)

    def workable(self, load: Load) -> Load:
        """A fixed load, less what do not fit. Too few people are shared out in proportion."""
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

    def add(self, load: Load, hours: dict[Resource, float], shares: Mapping[date, float]) -> None:
        """Spread hours over some days by their shares, as far as the horizon."""
        length = sum(shares.values())
        for day in filter(self.cell_of.__contains__, shares):
            for resource, total in hours.items():
                load[resource, self.cell_of[day][0]] += total * shares[day] / length
