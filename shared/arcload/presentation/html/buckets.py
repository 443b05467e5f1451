"""The horizontal axis of a plan's charts: its periods, or some of its weeks or days."""

import math
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import groupby

from arcload.model.plan import Plan
from arcload.model.words import day

MOST_BARS = 60
FEWEST_PERIODS = 6
SHOWN = {"week": timedelta(weeks=26), "day": timedelta(weeks=6)}
"""How much of the plan a chart by week or by day shows."""


class Buckets:
    """The spans of days that each get a bar."""

    starts: list[date]
    ends: list[date]
    labels: list[str]
    duration: str
    axis: str


class Periods(Buckets):
    """The plan's periods up to a date, joined where there are too many to draw a bar for each."""

    def __init__(self, plan: Plan, until: date = date.max) -> None:
        periods = sum(
            period.start <= until or period.period <= FEWEST_PERIODS for period in plan.periods
        )
        self.size = math.ceil(periods / MOST_BARS)
        self.slices = [slice(first, first + self.size) for first in range(0, periods, self.size)]
        self.starts = [plan.periods[each][0].start for each in self.slices]
        self.ends = [plan.periods[each][-1].end for each in self.slices]
        self.labels = [
            f"{start:%b %Y}" if plan.period == "month" else day(start) for start in self.starts
        ]
        self.duration = plan.period if self.size == 1 else f"{self.size} {plan.period}s"
        self.axis = plan.period if self.size == 1 else f"spans of {self.duration}"

    def join(
        self, values: Sequence[float], combine: Callable[[Sequence[float]], float] = sum
    ) -> list[float]:
        """Turn a value for each period into a value for each bucket."""
        return [combine(values[each]) for each in self.slices]


class Days(Buckets):
    """The working days from a date on, one by one or by the week."""

    def __init__(self, plan: Plan, by: str, first: date) -> None:
        first = min(max(first, plan.today), plan.periods[-1].end)
        monday = first - timedelta(first.weekday())
        last = min(monday + SHOWN[by] - timedelta(1), plan.periods[-1].end)
        days = plan.calendar.working_days.between(max(monday, plan.today), last)
        runs = groupby(days, key=lambda each: each.isocalendar()[: 2 if by == "week" else 3])
        spans = [list(run) for _, run in runs] or [[first]]
        self.starts = [span[0] for span in spans]
        self.ends = [span[-1] for span in spans]
        self.labels = [f"{start.day} {start:%b}" for start in self.starts]
        self.duration = by
        self.axis = f"{by}s from {day(self.starts[0])}"
        self.earlier = monday - SHOWN[by] if monday > plan.today else None
        self.later = monday + SHOWN[by] if last < plan.periods[-1].end else None
