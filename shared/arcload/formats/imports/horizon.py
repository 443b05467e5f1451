"""A horizon that fits an imported book. Wages are paid up to it, whether or not there is work."""

import math
from calendar import monthrange
from datetime import date, timedelta

from arcload.formats.cells.units import week_of
from arcload.formats.imports.draft import Draft
from arcload.formats.imports.reconciliation import EarliestDates
from arcload.model import limits
from arcload.model.plant import Plant

ROOM = 1.25
ROOM_WITHOUT_DATES = 1.6
"""For overruns, and for a plan that takes the orders in another sequence."""
MOST_PARTS = 12


def horizon_after(today: date, days: float) -> date:
    """The end of the month in which so many days have passed, within the limits."""
    day = today + timedelta(min(days, limits.HORIZON_DAYS - 32))
    month_end = day.replace(day=monthrange(day.year, day.month)[1])
    return min(month_end, date(limits.LAST_YEAR, 12, 31))


def known_length(draft: Draft) -> float:
    """Calendar days to the file's last date."""
    days = [task.stated.finish for task in draft.tasks if task.stated.finish]
    days += [date.fromisoformat(each.terms["due"]) for each in draft.orders if "due" in each.terms]
    return max([0, *((day - draft.today).days for day in days)])


def fitting_horizon(draft: Draft, plant: Plant, dates: EarliestDates) -> date:
    """One with room for the file's dates, and for all of its work with the plant's resources."""
    week = week_of(draft.calendar)
    needed = _days_needed(draft, plant, dates) * 7 / week.workdays
    soonest = (dates.last_finish - draft.today).days
    known = known_length(draft)
    room = ROOM if known else ROOM_WITHOUT_DATES
    return horizon_after(draft.today, room * max(needed, soonest, known) + 7)


class Pool:
    """When each equal part of a resource is free again."""

    def __init__(self, units: float, hours_per_day: float) -> None:
        self.free = [0.0] * min(max(math.floor(units), 1), MOST_PARTS)
        self._hours_per_part = max(units, 1) * hours_per_day / len(self.free)

    def need(self, hours: float, days: float) -> tuple[int, float]:
        """The parts that some work takes, and for how many days."""
        parts = min(math.ceil(hours / days / self._hours_per_part - 1e-6), len(self.free)) or 1
        is_small = hours < days * self._hours_per_part / 2  # Others can share its days.
        least = hours / parts / self._hours_per_part
        return parts, least if is_small else max(days, least)

    def take(self, parts: int, until: float) -> None:
        """Use the parts that are free first."""
        self.free[:parts] = [until] * parts
        self.free.sort()


def _days_needed(draft: Draft, plant: Plant, dates: EarliestDates) -> float:
    """The working days of a rough schedule: first come, first served, and no gap is filled.

    A real plan would take the compiled kernels, for which the reading of a file cannot wait.
    """
    shift = plant.calendar.hours_per_shift
    pools = {
        name: Pool(hours / shift, shift)
        for shop in plant.shops
        for name, hours in shop.equipment.items()
    }
    pools |= {each.id: Pool(each.headcount, each.hours_per_shift or shift) for each in plant.skills}
    arcs = {
        (order.terms["id"], task.arc["id"]): task.arc
        for order in draft.orders
        for task in order.tasks
    }
    delays: dict[tuple[str, str], float] = {}
    last = 0.0
    for key, (soonest, end) in sorted(dates.spans.items(), key=lambda item: item[1]):
        arc = arcs[key]
        before = [(key[0], name) for name in arc["after"]]
        before += [(link.get("project", key[0]), link["arc"]) for link in arc["links"]]
        start = soonest + max((delays.get(each, 0) for each in before), default=0)
        hours = arc.get("hours", {}) if end > soonest else {}
        needs = [(pools[name], *pools[name].need(hours[name], arc["days"])) for name in hours]
        start = max([start, *(pool.free[parts - 1] for pool, parts, _ in needs)])
        for pool, parts, days in needs:
            pool.take(parts, start + days * (end - soonest) / arc["days"])
        delays[key] = start - soonest
        last = max(last, start + end - soonest, *(pool.free[-1] for pool, *_ in needs))
    return last
