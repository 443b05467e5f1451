"""The charts of a plan's load: against the people employed, and against stations and machines."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from arcload.model.plan import Plan, PlannedArc
from arcload.model.words import percent
from arcload.presentation.html.buckets import SHOWN, Buckets, Days, Periods
from arcload.presentation.html.chart import Chart, Series
from arcload.presentation.html.figures import MOST_CHARTS, last_day_of_work, work_bars
from arcload.presentation.text.shifts import ShiftHours, load_by_shift
from arcload.problem.arrays import Floats
from arcload.results.daily import DailyLoad, Resource

MOST_ARCS_LISTED = 12
MOST_CAPACITY_PER_LOAD = 20
"""A capacity line that is any higher would flatten the bars, and is left out."""


class BarDetail(NamedTuple):
    """The work that makes up one bar of a load chart."""

    arcs: list[tuple[float, PlannedArc]]
    """The arcs with the most hours in it."""
    more: int
    """How many arcs are not listed."""
    other_hours: float
    """Of the arcs that are not listed, and of commitments."""


class LoadCharts:
    """A plan's load by period, or by week or by day from a date on."""

    def __init__(self, plan: Plan, by: str = "period", first: date | None = None) -> None:
        self._plan = plan
        self._daily = DailyLoad(plan)
        self.buckets: Buckets = Periods(plan, last_day_of_work(plan))
        if by in SHOWN:
            self.buckets = Days(plan, by, first or plan.today)
        self._spans = list(map(self._daily.span, self.buckets.starts, self.buckets.ends))

    def people(self) -> Iterator[tuple[Chart, list[BarDetail]]]:
        """For each skill, its load in all shops against the people employed."""
        for skill in self._daily.skills[:MOST_CHARTS]:
            load = self._daily.hours((None, skill))
            yield self._of_skill(skill, load), self._details((None, skill), load)

    def busiest(self, most: int) -> list[Chart]:
        """The same for the few skills that have the most hours of work."""
        loads = {skill: self._daily.hours((None, skill)) for skill in self._daily.skills}
        skills = sorted(loads, key=lambda skill: -loads[skill].sum())
        return [self._of_skill(skill, loads[skill]) for skill in skills[:most]]

    def shops(self) -> Iterator[tuple[Chart, list[BarDetail]]]:
        """For each resource of each shop, its load against its stations or its machine hours."""
        for row, split in list(load_by_shift(self._plan))[:MOST_CHARTS]:
            load = self._daily.hours((row.shop, row.resource))
            is_skill = row.kind == "skill"
            series = self._shifts(split) if is_skill else []
            series = series or self._bars((row.shop, row.resource))
            name = "All stations, shifts and overtime" if is_skill else "Capacity"
            capacity = self._sums(self._daily.capacity(row))
            if not 0 < MOST_CAPACITY_PER_LOAD * max(self._sums(load)) < max(capacity):
                series.append(Series(name, capacity, "step", "ink"))
            title = f"{row.shop} · {row.resource}"
            if not is_skill:
                title += _loaded(self._sums(load), capacity)
            yield self._chart(title, series), self._details((row.shop, row.resource), load)

    def _of_skill(self, skill: str, load: Floats) -> Chart:
        daily = self._daily
        present = daily.present(skill)
        straight, longest = present * daily.shift(skill), present * daily.longest_day(skill)
        name = "People employed" if (present == daily.employed(skill)).all() else "People at work"
        people = Series(name, self._sums(straight), "step", "ink")
        series = [*self._bars((None, skill)), people]
        if (longest > straight).any():
            series.append(Series("With full overtime", self._sums(longest), "step", "orange"))
        loaded = _loaded(self._sums(load), people.values)
        return self._chart(skill + loaded, series)

    def _bars(self, resource: Resource) -> list[Series]:
        return work_bars(self._plan, map(self._sums, self._daily.parts(resource)), "Load")

    def _shifts(self, split: ShiftHours) -> list[Series]:
        """The plan has its crews only by period."""
        if not isinstance(self.buckets, Periods):
            return []
        join = self.buckets.join
        agency = [Series("Agency", join(split.agency), "bar", "green")] if any(split.agency) else []
        return [
            Series("Straight time", join(split.straight), "bar", "blue"),
            Series("Second shift", join(split.second_shift), "bar", "sky"),
            Series("Overtime", join(split.overtime), "bar", "orange"),
            *agency,
        ]

    def _sums(self, by_day: Floats) -> list[float]:
        return [float(by_day[span].sum()) for span in self._spans]

    def _chart(self, title: str, series: list[Series]) -> Chart:
        buckets = self.buckets
        return Chart(title, f"hours per {buckets.duration}", buckets.axis, buckets.labels, series)

    def _details(self, resource: Resource, load: Floats) -> list[BarDetail]:
        starts = self.buckets.starts
        ends = self.buckets.ends
        bars: list[list[tuple[float, PlannedArc]]] = [[] for _ in starts]
        for hours, arc in self._daily.users(resource):
            for bar in range(bisect_left(ends, arc.start), bisect_right(starts, arc.finish)):
                if days := self._daily.days_worked(arc, starts[bar], ends[bar]):
                    bars[bar].append((hours * days, arc))
        return list(map(_bar_detail, bars, self._sums(load)))


def _loaded(load: Sequence[float], limit: Sequence[float | None]) -> str:
    """How full a resource is, up to the last bar that has any work."""
    hours, room = np.array([load, limit], dtype=float)
    available = room[: np.flatnonzero(hours).max(initial=-1) + 1].sum()
    return f" · {percent(hours.sum() / available)} loaded" if available else ""


def _bar_detail(arcs: list[tuple[float, PlannedArc]], total: float) -> BarDetail:
    listed = sorted(arcs, key=lambda pair: -pair[0])[:MOST_ARCS_LISTED]
    listed_hours = sum(hours for hours, _ in listed)
    return BarDetail(listed, len(arcs) - len(listed), total - listed_hours)
