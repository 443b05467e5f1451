"""The plan's rows for expected work, and what a reader must know of it."""

from collections import defaultdict
from collections.abc import Iterator

from arcload.model.economics import ProjectWorth
from arcload.model.plan import ExpectedOrder, Plan, PlannedArc
from arcload.model.words import day, roughly, yearly_rate
from arcload.problem.average import models_of
from arcload.problem.problem import Problem
from arcload.results.dates import Dates, days_after

CLEARLY_LATE = 30
"""Calendar days. Stand-ins that are later on average show a forecast that is too large."""


def expected_orders(
    dates: Dates, arcs: list[PlannedArc], worth: dict[str, ProjectWorth]
) -> Iterator[ExpectedOrder]:
    """Every tender and stand-in, with its own of the arcs."""
    problem = dates.problem
    by_project = defaultdict(list)
    for arc in arcs:
        by_project[arc.project].append(arc)
    for project, end in zip(problem.expected, dates.ends[problem.booked :], strict=True):
        finish = problem.timeline.dates[end - 1] if project.id in worth else None
        yield ExpectedOrder(
            project=project.id,
            name=project.name,
            kind=project.kind,
            orders=project.orders,
            signed_on=project.signed_on,
            due=project.due,
            finish=finish,
            days_late=days_after(finish or project.due, project.due),
            price=project.income,
            income=worth[project.id].income if finish else 0,
            arcs=tuple(by_project[project.id]),
        )


def running_out(plan: Plan) -> Iterator[str]:
    """The warning for layoffs that only an empty future calls for."""
    layoffs = [row for row in plan.workforce if row.if_no_new_orders]
    if layoffs and plan.proposed_forecast:
        first = plan.periods[min(row.period for row in layoffs) - 1].start
        yield (
            f"This plan expects no further orders, so it lays people off from {day(first)} and "
            "has no work for the time after the last order. If you expect more business, add a "
            f"forecast. Your order book suggests {yearly_rate(plan.proposed_forecast)}."
        )


def doubtful_expectations(problem: Problem, plan: Plan) -> list[Iterator[str]]:
    """The sentences, kind by kind."""
    return [_overdue_tenders(problem), _idle_lines(problem), _too_much(plan)]


def _overdue_tenders(problem: Problem) -> Iterator[str]:
    today = problem.timeline.today
    tenders = (project for project in problem.plant.projects if project.is_tender)
    for tender in sorted(tenders, key=lambda tender: tender.importance):
        if tender.signed_on and tender.signed_on < today:
            yield (
                f"The tender {tender.label} is overdue: it was to be decided on "
                f"{day(tender.signed_on)}. The plan expects the decision today. Mark it as won or "
                "lost, or give it a new date."
            )


def _idle_lines(problem: Problem) -> Iterator[str]:
    """A forecast that gives no stand-in would otherwise pass for one that counts."""
    plant = problem.plant
    rows = [row for row in plant.forecast if row.income_per_year or row.orders_per_year]
    if rows and all(row.until and row.until < problem.timeline.today for row in rows):
        yield "The forecast has ended, so the plan expects none of its orders. Extend it."
        return
    for row in rows:
        if not (row.average or models_of(plant, row)):
            lack = "work" if row.income_per_year is None else "both work and a price"
            yield (
                f"The forecast of {yearly_rate(row)} is left out: none of the orders that it is "
                f"modelled on has {lack}."
            )
            return
    if rows and not problem.expected:
        yield (
            "The forecast adds no work, because none of its orders would be both signed and due "
            f"between today and the horizon, {day(plant.calendar.end)}."
        )


def _too_much(plan: Plan) -> Iterator[str]:
    for row in plan.expected:
        if row.kind == "tender" and not row.finish:
            yield f"The tender {row.label} does not fit before the horizon, so it is left out."
    stand_ins = [row for row in plan.expected if row.kind == "forecast"]
    orders = sum(row.orders for row in stand_ins)
    left_out = [row for row in stand_ins if not row.finish]
    late = sum(row.orders * row.days_late for row in stand_ins) / (orders or 1)
    if left_out:
        share = sum(row.orders for row in left_out) / orders
        price = sum(row.price for row in left_out)
        worth = f", worth {roughly(price)}," if price else ""
        yield (
            f"The forecast is more than the plant can do: {share:.0%} of its orders{worth} do not "
            "fit before the horizon, and are left out."
        )
    elif late > CLEARLY_LATE:
        yield (
            f"The forecast's orders ship {late:.0f} days late on average: either the plant lacks "
            "the capacity for their lead time, or being on time would cost more than their "
            "penalties."
        )
