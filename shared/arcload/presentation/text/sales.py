"""The work that is still to come, and the capacity that is still unsold."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from arcload.model.plan import Plan
from arcload.model.words import count, listed, money, percent
from arcload.presentation.text.table import Column, Table
from arcload.problem.arrays import Floats
from arcload.results.daily import DailyLoad, Resource

NEARLY_FULL = 0.85
"""From this share on, a month has no room for another order without overtime or hiring."""
LONG_EMPTY = 180
"""Calendar days without work before the horizon."""


class Month(NamedTuple):
    """A resource's hours in one calendar month."""

    month: date
    capacity: float
    """A skill's straight hours, with the people that the plan employs; or a machine's hours."""
    booked: float
    tenders: float
    forecast: float

    @property
    def unsold(self) -> float:
        """The hours that booked work leaves."""
        return max(self.capacity - self.booked, 0)

    @property
    def share_unsold(self) -> float | None:
        """None where there is no capacity."""
        return self.unsold / self.capacity if self.capacity else None


def months_by_resource(plan: Plan) -> dict[str, list[Month]]:
    """Each skill, and then each machine."""
    daily = DailyLoad(plan)
    months, firsts = np.unique(np.array(daily.days, "datetime64[M]"), return_index=True)
    capacities: dict[Resource, Floats] = {
        (None, skill): daily.present(skill) * daily.shift(skill) for skill in daily.skills
    }
    machines = (row for row in plan.load if row.kind == "equipment")
    capacities |= {(row.shop, row.resource): daily.capacity(row) for row in machines}
    by_resource = {}
    for (shop, name), capacity in capacities.items():
        sums = np.add.reduceat([capacity, *daily.parts((shop, name))], firsts, axis=1).tolist()
        title = f"{name} in {shop}" if shop else name
        by_resource[title] = list(map(Month, months.tolist(), *sums))
    return by_resource


def room_to_sell(plan: Plan) -> str | None:
    """One sentence on the month from which every skill and machine has room."""
    full: defaultdict[date, list[str]] = defaultdict(list)
    by_resource = months_by_resource(plan)
    for name, months in by_resource.items():
        last = max((m.month for m in months if m.booked > NEARLY_FULL * m.capacity), default=None)
        full[last or date.min].append(name)
    if not by_resource:
        return None
    least = percent(1 - NEARLY_FULL)
    if max(full) == date.min:
        return f"Every skill and machine has at least {least} of its hours unsold in every month."
    return (
        f"After {max(full):%B %Y}, every skill and machine has at least {least} of its hours "
        f"unsold. Busy for longest: {listed(full[max(full)])}."
    )


def expectations(plan: Plan) -> Iterator[str]:
    """What the plan counts on beyond its book, as phrases."""
    placed = [row for row in plan.expected if row.finish]
    if tenders := [row for row in placed if row.kind == "tender"]:
        yield count(len(tenders), "tender")
    if stand_ins := [row for row in placed if row.kind == "forecast"]:
        orders = sum(row.orders for row in stand_ins)
        amount = (
            count(round(orders), "forecast order") if orders >= 1 else "part of a forecast order"
        )
        yield f"about {amount}" if orders >= 1 else amount


def wages_after_the_book(plan: Plan) -> float:
    """The labor of the periods after the last order has shipped, if that is most of all labor."""
    if plan.expected or plan.unplaced or not plan.projects:
        return 0
    last = max(row.finish for row in plan.projects)
    empty = (row for row in plan.economics.by_period if plan.periods[row.period - 1].start > last)
    labor = sum(row.labor for row in empty)
    is_long = (plan.periods[-1].start - last).days >= LONG_EMPTY
    return labor if is_long and 2 * labor > plan.economics.labor else 0


def worth(plan: Plan) -> str:
    """The plan's worth in a sentence, which says what work it is of."""
    economics = plan.economics
    if plan.projects and not economics.by_kind.price:
        return "No order has a price yet, so the plan has no worth to show."
    if idle := wages_after_the_book(plan):
        return (
            f"Until its last order ships, the plan is worth {money(economics.merit + idle)} today, "
            f"before fixed costs. That leaves out {money(idle)} of labor from then to the horizon. "
            "Give the plant a forecast, or an earlier horizon."
        )
    whole = f"The plan is worth {money(economics.merit)} today, before fixed costs"
    if not (economics.booked and economics.expected and (counted := list(expectations(plan)))):
        return f"{whole}, from booked orders alone."
    booked, expected = money(economics.booked.merit), money(economics.expected.merit)
    return f"{whole}: {booked} from booked orders, and {expected} expected from {listed(counted)}."


def unsold_capacity(plan: Plan) -> Table:
    """One row for each skill or machine and month."""
    columns = [
        Column("Resource", "id"),
        Column("Month", "date"),
        Column("Capacity hours", "figure"),
        Column("Booked hours", "figure"),
        Column("Tender hours", "figure"),
        Column("Forecast hours", "figure"),
        Column("Unsold hours", "figure"),
        Column("Unsold share", "chance"),
    ]
    rows = [
        (name, *month, month.unsold, month.share_unsold)
        for name, months in months_by_resource(plan).items()
        for month in months
    ]
    return Table("Unsold capacity", columns, rows)


def expected_work(plan: Plan) -> Table:
    """One row for each tender, and for each stand-in of the forecast."""
    columns = [
        Column("Expected", "id"),
        Column("Kind", "text"),
        Column("Chance", "chance"),
        Column("Orders", "number"),
        Column("Signed", "date"),
        Column("Due", "date"),
        Column("Ships", "date"),
        Column("Days late", "number"),
        Column("Expected price", "money"),
        Column("Income, in today's money", "money"),
        Column("Expected name", "text"),
    ]
    rows = [
        (
            row.project,
            row.kind,
            *((row.orders, None) if row.kind == "tender" else (None, row.orders)),
            row.signed_on,
            row.due,
            row.finish,
            row.days_late,
            row.price,
            row.income,
            row.name,
        )
        for row in plan.expected
    ]
    return Table("Expected work", columns, rows)
