"""When a change has earned back what it costs to buy."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import accumulate, takewhile

from arcload.model.fields import Record
from arcload.model.plan import Plan
from arcload.model.words import money


class Balance(Record):
    """How much more money there is by a month's end, with a change than without it."""

    month: date
    amount: float


def cash_gained(before: Plan, after: Plan) -> tuple[Balance, ...]:
    """The difference between two plans' cash flows, summed from today."""
    net: defaultdict[date, float] = defaultdict(float)
    for sign, plan in ((-1, before), (1, after)):
        for row in plan.economics.cash_flow:
            net[row.month] += sign * row.net
    months = sorted(net)
    sums = accumulate(net[month] for month in months)
    return tuple(
        Balance(month=month, amount=amount) for month, amount in zip(months, sums, strict=True)
    )


def payback(gained: Sequence[Balance], cost: float) -> date | None:
    """The month from which the gain covers the cost for good: being paid sooner does not count."""
    covered = list(takewhile(lambda balance: balance.amount >= cost, reversed(gained)))
    return covered[-1].month if covered else None


def payback_text(gained: Sequence[Balance], cost: float) -> str:
    """The same, in a sentence."""
    if month := payback(gained, cost):
        return f"Its cost of {money(cost)} is paid back by the end of {month:%B %Y}."
    earned = max(gained[-1].amount, 0) if gained else 0
    return f"The orders in the plan pay back only {money(earned)} of its cost of {money(cost)}."
