"""A plan's load, split into straight time, second shift, overtime and agency work."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from arcload.model.plan import Load, Plan
from arcload.results.daily import DailyLoad


class ShiftHours(NamedTuple):
    """One resource's hours in each period, by how they are worked."""

    straight: list[float]
    second_shift: list[float]
    overtime: list[float]
    agency: list[float]


def load_by_shift(plan: Plan) -> Iterator[tuple[Load, ShiftHours]]:
    """Each resource's load, with its split. All of a machine's hours count as straight."""
    staffing = defaultdict(list)
    for row in plan.staffing:
        staffing[row.shop, row.skill].append(row)
    daily = DailyLoad(plan)
    spans = [daily.span(period.start, period.end) for period in plan.periods]
    for load in plan.load:
        split = ShiftHours(list(load.hours), *([0.0] * len(load.hours) for _ in range(3)))
        paid = daily.works(load.resource) * daily.shift(load.resource)
        for row in staffing[load.shop, load.resource]:
            index = row.period - 1
            split.overtime[index] = row.first_overtime_hours + row.second_overtime_hours
            split.agency[index] = row.agency_hours
            own = max(load.hours[index] - split.overtime[index] - row.agency_hours, 0)
            split.second_shift[index] = min(row.second_shift * float(paid[spans[index]].sum()), own)
            split.straight[index] = own - split.second_shift[index]
        yield load, split
