"""The charts of money: a plan's cash flow, and a quote's gain."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import accumulate

import numpy as np

from arcload.model.economics import CashFlow
from arcload.model.plan import Plan
from arcload.model.quote import Option
from arcload.model.words import day
from arcload.presentation.html.chart import Chart, Series
from arcload.presentation.text.advice import lowest_balance
from arcload.presentation.text.quotes import days_late

MOST_MONTHS = 600
MOST_DUE_DATES = 400
FULL_WIDTH = 1120
FULL_HEIGHT = 300


def cash(plan: Plan) -> Iterator[Chart]:
    """The payments of each month, and then their running balance."""
    rows = _every_month(plan)
    labels = [f"{row.month:%b %Y}" for row in rows]
    yield Chart(
        title="Expected payments",
        unit="money per month",
        axis="month",
        labels=labels,
        series=_payment_series(rows),
        width=FULL_WIDTH,
        height=FULL_HEIGHT,
    )
    balance = list(accumulate(row.net for row in rows))
    series = [Series("At the month's end", balance, "line", "ink")]
    if lowest := lowest_balance(plan):
        month = lowest.on.replace(day=1)
        point = [lowest.amount if row.month == month else None for row in rows]
        series.append(Series(f"Lowest, on {day(lowest.on)}", point, "dot", "orange"))
    yield Chart("Balance from today", "money", "month", labels, series, width=FULL_WIDTH)


def _every_month(plan: Plan) -> list[CashFlow]:
    """The cash flow, with a row of zeros for each month in which nothing is paid."""
    by_month = {row.month: row for row in plan.economics.cash_flow}
    first = np.datetime64(min(by_month, default=plan.today), "M")
    last = np.datetime64(max(by_month, default=plan.today), "M")
    months: list[date] = np.arange(first, min(last, first + MOST_MONTHS) + 1).tolist()
    return [
        by_month.get(month)
        or CashFlow(month=month, income=0, labor=0, materials=0, net=0, cumulative=0)
        for month in months
    ]


def _payment_series(rows: list[CashFlow]) -> list[Series]:
    stages = [row.stage_payments for row in rows]
    rest = [row.income - row.stage_payments - row.expected for row in rows]
    if any(stages):
        series = [
            Series("Stage payments", stages, "bar", "green"),
            Series("Income on delivery", rest, "bar", "blue"),
        ]
    else:
        series = [Series("Income", rest, "bar", "blue")]
    if any(expected := [row.expected for row in rows]):
        series.append(Series("From tenders and the forecast", expected, "bar", "pale"))
    series.append(Series("Labor", [-row.labor for row in rows], "bar", "orange"))
    series.append(Series("Materials", [-row.materials for row in rows], "bar", "sky"))
    # An invoice may be a stage's too, so it is a line across the bars and no bar of its own.
    invoiced = [row.invoiced or None for row in rows]
    if any(invoiced):
        series.append(Series("Of the income, invoiced before today", invoiced, "step", "ink"))
    return series


def gain(options: Sequence[Option], best: date | None) -> Chart:
    """A quote's gain for each due date. `best` is the date that it offers, once that is known."""
    first = options[0].due
    days = (options[-1].due - first).days + 1
    stride = math.ceil(days / MOST_DUE_DATES)
    # The offset makes the best date one of those that are drawn.
    offset = (best - first).days % stride if best else 0
    dates = [first + timedelta(elapsed) for elapsed in range(offset, days, stride)]
    kept = {option.due: option.gain for option in options if not days_late(option)}
    missed = {option.due: option.gain for option in options if days_late(option)}
    parts = (("Ships on time", kept, "blue"), ("Would ship late", missed, "orange"))
    series = []
    for name, gains, colour in parts:
        if gains:
            series.append(Series(name, [gains.get(due) for due in dates], "line", colour))
    if best:
        best_gain = (kept | missed).get(best)
        point = [best_gain if due == best else None for due in dates]
        series.append(Series(f"Best date, {day(best)}", point, "dot", "ink"))
    return Chart(
        title="Gain by due date",
        unit="gain, at present value",
        axis="due date",
        labels=[day(due) for due in dates],
        series=series,
        width=FULL_WIDTH,
        height=FULL_HEIGHT,
    )
