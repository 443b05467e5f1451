"""A horizon that fits an imported book. Wages are paid up to it, whether or not there is work."""

import math
from calendar import monthrange
from collections import defaultdict
from datetime import date, timedelta

from arcload.formats.cells.units import week_of
from arcload.formats.imports.draft import Draft
from arcload.model import limits
from arcload.model.plant import Plant

ROOM = 1.2
"""For overruns, and for work that waits for people or machines."""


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


def fitting_horizon(draft: Draft, plant: Plant, soonest_finish: date) -> date:
    """One with room for the file's dates, its longest chain and its busiest resource.

    The last two overlap only in part: some of the chain waits for that resource.
    """
    chain = (soonest_finish - draft.today).days
    busiest = _busiest(draft, plant)
    needed = max(chain, busiest) + min(chain, busiest) / 2
    return horizon_after(draft.today, ROOM * max(needed, known_length(draft)) + 7)


def _busiest(draft: Draft, plant: Plant) -> float:
    """The calendar days that it needs, if as many of its tasks run at once as it has room for."""
    week = week_of(draft.calendar)
    hours = {
        skill.id: skill.headcount * (skill.hours_per_shift or week.hours_per_day)
        for skill in plant.skills
    }
    hours |= {name: daily for shop in plant.shops for name, daily in shop.equipment.items()}
    days: defaultdict[str, float] = defaultdict(float)
    for arc in (task.arc for task in draft.tasks if "actual_finish" not in task.arc):
        for name, total in arc.get("hours", {}).items():
            at_once = (hours.get(name) or week.hours_per_day) * arc["days"] / total
            days[name] += arc.get("remaining_days", arc["days"]) / (
                math.floor(at_once + 1e-6) or at_once
            )
    return max(days.values(), default=0) * 7 / week.workdays
