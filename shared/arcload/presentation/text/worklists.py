"""Each shop's next weeks, as its foreman needs them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from arcload.model.plan import Plan, PlannedArc
from arcload.model.words import day, quantity_of
from arcload.presentation.text.arcs import is_worked
from arcload.presentation.text.names import Names
from arcload.presentation.text.table import Column, Table

WEEKS = 4
NO_SHOP = "Outside, or in no shop"


class Job(NamedTuple):
    """A task on a work list, with what it needs in words."""

    arc: PlannedArc
    hours: list[str]
    people: list[str]
    materials: list[str]
    first: list[str]
    """The work that must come before it, and is not finished yet."""


def last_day(plan: Plan, weeks: int) -> date:
    """The last day that a list of so many weeks covers."""
    return plan.today + timedelta(weeks=weeks, days=-1)


def jobs_by_shop(plan: Plan, weeks: int = WEEKS) -> dict[str, list[Job]]:
    """The work that is under way within so many weeks, the soonest first."""
    names = Names(plan)
    shifts = {
        row.resource: plan.calendar.hours_per_shift for row in plan.load if row.kind == "skill"
    }
    shifts |= {trade.skill: trade.hours_per_shift for trade in plan.trades}
    soon = (arc for arc in plan.arcs if is_worked(arc) and arc.start <= last_day(plan, weeks))
    lists = defaultdict(list)
    for arc in sorted(soon, key=lambda arc: (arc.actual_start or arc.start, arc.finish)):
        daily = arc.daily_hours
        left = {name: hours * arc.days_left for name, hours in daily.items()}
        crews = {name: daily[name] / shifts[name] for name in daily.keys() & shifts.keys()}
        job = Job(
            arc,
            hours=[f"{name}: {math.ceil(round(total, 1)):,}" for name, total in left.items()],
            people=[f"{name}: {_crew(size)}" for name, size in sorted(crews.items())],
            materials=[quantity_of(amount, name) for name, amount in arc.materials.items()],
            first=list(dict.fromkeys(_work_before(arc, names))),
        )
        lists[arc.shop or NO_SHOP].append(job)
    return dict(sorted(lists.items(), key=lambda pair: (pair[0] == NO_SHOP, pair[0])))


def _crew(size: float) -> str:
    """People cannot be split, so a crew between two sizes names both."""
    if size < 0.85:
        return "under 1"
    return str(round(size)) if abs(size - round(size)) < 0.15 else f"{int(size)}–{int(size) + 1}"


def _work_before(arc: PlannedArc, names: Names) -> Iterator[str]:
    links = [(arc.project, link) for link in arc.links]
    seen = set()
    while links:
        project, link = links.pop(0)
        key = link.get("project", project), link["arc"]
        before = names.row(*key)
        if not before or before.status == "finished" or key in seen:
            continue
        seen.add(key)
        place = f", {before.shop}" if before.shop and before.shop != arc.shop else ""
        if before.project != arc.project:
            place = f" of {names.order(before.project)}{place}"
        if before.status == "milestone":
            links += [(before.project, each) for each in before.links]
        elif link["type"].startswith("F"):
            yield f"{before.label}{place}: ends {day(before.finish)}"
        elif not before.actual_start:
            yield f"{before.label}{place}: starts {day(before.start)}"


def work_lists(plan: Plan) -> Table:
    """One row for each task of the next weeks, shop by shop."""
    names = Names(plan)
    columns = [
        Column("Shop", "id"),
        Column("Order", "text"),
        Column("Task", "text"),
        Column("Start", "date"),
        Column("Finish", "date"),
        Column("Days to work", "number"),
        Column("Hours to work", "text"),
        Column("People", "text"),
        Column("Materials", "text"),
        Column("Must come first", "text"),
    ]
    rows = [
        (
            shop,
            names.order(arc.project),
            arc.label,
            arc.actual_start or arc.start,
            arc.finish,
            arc.remaining_days,
            *("; ".join(words) or None for words in needs),
        )
        for shop, jobs in jobs_by_shop(plan).items()
        for arc, *needs in jobs
    ]
    return Table("Work lists", columns, rows)
