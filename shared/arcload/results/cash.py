"""The payments that are expected from today on, in the money of their day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np

from arcload.model.economics import CashFlow
from arcload.model.plan import Purchase
from arcload.model.project import Project
from arcload.model.shipment import last_arcs
from arcload.problem.penalty import late_penalty
from arcload.problem.prices import AT_ONCE
from arcload.problem.problem import Problem
from arcload.results.dates import Dates, days_after, finish_date


class Payment(NamedTuple):
    """An amount on a day. Income says whether it is a stage's, and whether it is invoiced."""

    day: date
    kind: Literal["income", "labor", "materials"]
    amount: float
    is_stage: bool = False
    is_invoiced: bool = False
    is_expected: bool = False


def receipts(dates: Dates) -> Iterator[Payment]:
    """From the placed projects, from the shipped ones, and from the past stages of the others."""
    problem = dates.problem
    placed = set(dates.placed)
    for number, project in enumerate(problem.projects):
        numbers = problem.arcs_of(number).tolist()
        if number in placed:
            wanted = {payment.arc for payment in project.payments}
            dated = (n for n in numbers if problem.arcs[n].due or problem.arcs[n].id in wanted)
            finishes = {problem.arcs[n].id: dates.finish(n) for n in dated}
            shipment = problem.timeline.dates[dates.ends[number] - 1]
            for payment in _payments_in(problem, project, finishes, shipment):
                yield (
                    payment
                    if number < problem.booked
                    else payment._replace(is_stage=False, is_expected=True)
                )
        else:
            yield from _invoiced(problem, project)
    for project in problem.held_projects:
        yield from _invoiced(problem, project)
    for project, ends in problem.shipped.values():
        if any(arc.begun for arc in project.arcs):
            finishes = {arc.id: finish_date(problem, arc, ends[arc.id]) for arc in project.arcs}
            awaited = last_arcs(project) or project.arcs
            shipment = max(finishes[arc.id] for arc in awaited)
            finishes = {name: min(day, shipment) for name, day in finishes.items()}
            payments = _payments_in(problem, project, finishes, shipment)
            yield from (payment._replace(is_invoiced=True) for payment in payments)


def _invoiced(problem: Problem, project: Project) -> Iterator[Payment]:
    finishes = {arc.id: arc.actual_finish for arc in project.arcs if arc.actual_finish}
    return (each for each in _payments_in(problem, project, finishes, None) if each.is_invoiced)


def _payments_in(
    problem: Problem, project: Project, finishes: dict[str, date], shipment: date | None
) -> Iterator[Payment]:
    today = problem.timeline.today
    delays = sorted((each.days, each.probability) for each in project.payment_delays or AT_ONCE)
    for invoice in sorted(_invoices(problem, project, finishes, shipment)):
        is_invoiced = invoice.is_invoiced or invoice.day < today
        for days, probability in delays:
            paid = invoice.day + timedelta(days)
            if paid >= today:
                amount = invoice.amount * probability
                yield Payment(paid, "income", amount, invoice.is_stage, is_invoiced)


def _invoices(
    problem: Problem, project: Project, finishes: dict[str, date], shipment: date | None
) -> Iterator[Payment]:
    # A finish that is reported today counts as before today, so it is out of the merit.
    reported = {arc.id for arc in project.arcs if arc.actual_finish}
    for stage in project.payments:
        if day := stage.date or finishes.get(stage.arc or ""):
            amount = stage.share * project.income
            yield Payment(day, "income", amount, is_stage=True, is_invoiced=stage.arc in reported)
    for arc in (arc for arc in project.arcs if arc.due and arc.id in finishes):
        penalty = float(late_penalty(arc, days_after(finishes[arc.id], arc.due)))
        yield Payment(finishes[arc.id], "income", -penalty, is_invoiced=arc.id in reported)
    if shipment:
        prices = problem.prices
        due = prices.elapsed(project.due)
        rest = prices.final_invoice(project, project.income, due, prices.elapsed(shipment))
        yield Payment(max(shipment, project.due), "income", float(rest))


def payments_out(dates: Dates, purchases: Iterable[Purchase]) -> Iterator[Payment]:
    """For materials, and for the arcs' own costs."""
    problem = dates.problem
    yield from (Payment(row.payment_due, "materials", row.cost) for row in purchases)
    costs = problem.network.ways.cost[dates.solution.way] * dates.solution.is_loaded
    for number in np.flatnonzero(costs).tolist():
        remainder = dates.remainder(number)
        day = problem.timeline.date_of(remainder.end - 1) if remainder else dates.finish(number)
        if day >= problem.timeline.today:
            rise = problem.prices.material_rise[problem.timeline.days_before(day)]
            yield Payment(day, "materials", float(costs[number] * rise))


def cash_flow(payments: Iterable[Payment]) -> Iterator[CashFlow]:
    """The payments by calendar month."""
    months: defaultdict[date, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    for payment in (payment for payment in payments if payment.amount):
        sums = months[payment.day.replace(day=1)]
        sums[payment.kind] += payment.amount
        sums["stage_payments"] += payment.amount * payment.is_stage
        sums["invoiced"] += payment.amount * payment.is_invoiced
        sums["expected"] += payment.amount * payment.is_expected
    cumulative = 0.0
    for month, sums in sorted(months.items()):
        net = sums["income"] - sums["labor"] - sums["materials"]
        cumulative += net
        yield CashFlow(month=month, net=net, cumulative=cumulative, **sums)


def lowest_balance(payments: Iterable[Payment]) -> tuple[float, date | None]:
    """The lowest sum of the payments at the end of a day, with that day; or 0 and None."""
    net: defaultdict[date, float] = defaultdict(float)
    for payment in payments:
        net[payment.day] += payment.amount if payment.kind == "income" else -payment.amount
    balance = 0.0
    lowest: tuple[float, date | None] = 0.0, None
    for day, amount in sorted(net.items()):
        balance += amount
        if balance < lowest[0]:
            lowest = balance, day
    return lowest
