"""Expected work: the tenders by their chance, and stand-ins for the rest of the forecast."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count
from typing import Any, Literal

from arcload.model.arc import Arc, Way
from arcload.model.forecast import AverageOrder, Forecast
from arcload.model.labels import FORECAST_ORDERS
from arcload.model.plant import Plant
from arcload.model.project import Order, Project
from arcload.model.words import day
from arcload.problem.average import average_order

HALF_MONTHS = (1, 2, 6, 24)
"""How long one stand-in stands for: the shortest span that gives no more than `MOST_ARCS`."""
MOST_ARCS = 2_000
LEAST_ORDERS = 1e-3


class ExpectedProject(Project):
    """A tender or a stand-in, with its work and money scaled to what is expected of it."""

    signed_on: date
    kind: Literal["tender", "forecast"]
    orders: float
    """A tender's chance, or how many orders a stand-in stands for."""

    @property
    def label(self) -> str:
        """As a sentence names it."""
        return f"the tender {super().label}" if self.kind == "tender" else FORECAST_ORDERS

    def deadline_under(self, max_days_late: int | None) -> None:
        """Its dates are never deadlines."""


@dataclass
class Signings:
    """The orders of one span of the calendar, as if all were signed on one day."""

    day: date
    days: int
    orders: float


def expected_projects(plant: Plant) -> list[ExpectedProject]:
    """The tenders by their importance, and then the stand-ins by their day."""
    with_work = (each for each in plant.projects if any(arc.is_work for arc in each.arcs))
    tenders = sorted((each for each in with_work if each.is_tender), key=lambda t: t.importance)
    taken = {project.id for project in plant.projects}
    stand_ins = []
    for row in plant.forecast:
        if average := average_order(plant, row):
            own = [tender for tender in tenders if _line_of(plant, tender) is row]
            stand_ins += list(_stand_ins(plant, row, average, own, taken))
    stand_ins.sort(key=lambda each: (each.signed_on, each.id))
    return [*(_tender(plant, tender) for tender in tenders), *stand_ins]


def _decided_on(plant: Plant, tender: Project) -> date:
    return max(tender.signed_on or date.min, plant.calendar.start)


def _line_of(plant: Plant, tender: Project) -> Forecast | None:
    """The line that a tender counts toward: one that is like it, or else the first for its day."""
    rows = [row for row in plant.forecast if row.covers(_decided_on(plant, tender))]
    return next((row for row in rows if tender.id in row.like), next(iter(rows), None))


def _tender(plant: Plant, tender: Project) -> ExpectedProject:
    chance = tender.chance or 0
    signed_on = _decided_on(plant, tender)
    arcs = tuple(_scaled_arc(arc, chance) for arc in tender.arcs)
    payments = tuple(
        stage.model_copy(update={"date": stage.date and max(stage.date, signed_on)})
        for stage in tender.payments
    )
    return ExpectedProject.model_construct(
        **_scaled_terms(tender, chance, arcs=arcs, payments=payments),
        kind="tender",
        orders=chance,
        chance=chance,
        due=tender.due,
        on_hold=tender.on_hold,
        signed_on=signed_on,
    )


def _stand_ins(
    plant: Plant, row: Forecast, average: AverageOrder, tenders: list[Project], taken: set[str]
) -> Iterator[ExpectedProject]:
    """Each adds its id to those that are `taken`."""
    calendar = plant.calendar
    workdays = calendar.working_days
    lead = average.lead_days if row.lead_days is None else row.lead_days
    wait = timedelta(min(average.wait_days, lead))
    by_income = row.income_per_year is not None
    per_year = (row.income_per_year or 0) / average.income if by_income else row.orders_per_year
    signings = _signings(plant, row, per_year or 0, len(average.arcs))
    for tender in tenders:
        size = tender.income / average.income if by_income else 1
        _take_from(signings, _decided_on(plant, tender), size * (tender.chance or 0))
    for each in (each for each in signings if each.orders >= LEAST_ORDERS):
        span = each.days * len(set(calendar.workdays)) / 7
        arcs = tuple(_stand_in_arc(arc, each, span, wait) for arc in average.arcs)
        due = each.day + timedelta(lead)
        if max(due, workdays.offset(each.day + wait, average.length - 1)) > calendar.end:
            return
        name = next(name for name in _names(each.day) if name not in taken)
        taken.add(name)
        yield ExpectedProject.model_construct(
            **_scaled_terms(average, each.orders, id=name, arcs=arcs),
            kind="forecast",
            orders=each.orders,
            due=due,
            signed_on=each.day,
        )


def _names(signed_on: date) -> Iterator[str]:
    yield f"Forecast of {day(signed_on)}"
    yield from (f"Forecast of {day(signed_on)} ({number})" for number in count(2))


def _signings(plant: Plant, row: Forecast, per_year: float, arcs: int) -> list[Signings]:
    """The spans lie by the calendar alone, so neither today nor the book moves a stand-in."""
    today = plant.calendar.start
    last = min(row.until or date.max, plant.calendar.end)
    halves = range(_half_month(max(row.from_ or today, today)), _half_month(last) + 1)
    step = next((n for n in HALF_MONTHS if len(halves) * arcs <= n * MOST_ARCS), HALF_MONTHS[-1])
    signings = []
    for half in range(halves.start - halves.start % step, halves.stop, step):
        first = max(_first_day(half), row.from_ or date.min)
        days = (min(_first_day(half + step), last + timedelta(1)) - first).days
        middle = first + timedelta(days // 2)
        if days > 0 and middle >= today:
            signings.append(Signings(middle, days, per_year * days / 365))
    return signings


def _half_month(when: date) -> int:
    return 24 * when.year + 2 * (when.month - 1) + (when.day > 15)


def _first_day(half_month: int) -> date:
    year, half = divmod(half_month, 24)
    return date(year, half // 2 + 1, 16 if half % 2 else 1)


def _take_from(signings: list[Signings], when: date, orders: float) -> None:
    """Let a tender take the place of the stand-ins that are nearest to it."""
    for each in sorted(signings, key=lambda each: abs(each.day - when)):
        part = min(each.orders, orders)
        each.orders -= part
        orders -= part


def _stand_in_arc(arc: Arc, signings: Signings, span: float, wait: timedelta) -> Arc:
    """Several orders pass a short arc one after another, over as much of the span as they need."""
    days = max(arc.days, math.ceil(min(arc.days * signings.orders, span) - 0.5))
    longest = arc.max_days and max(arc.max_days, days)
    update = {"days": days, "max_days": longest, "earliest_start": signings.day + wait}
    return _scaled_arc(arc.model_copy(update=update), signings.orders)


def _scaled_terms(order: Order, factor: float, **others: object) -> dict[str, Any]:
    terms = {field: getattr(order, field) for field in Order.model_fields}
    money = ("income", "late_penalty_per_day", "max_penalty", "early_bonus_per_day")
    scaled = {field: terms[field] and terms[field] * factor for field in money}
    return terms | scaled | {"deadline": None} | others


def _scaled_arc(arc: Arc, factor: float) -> Arc:
    """It holds no space, and has no date that would outrank money."""
    update = {
        "ways": tuple(way.model_copy(update=_scaled_needs(way, factor)) for way in arc.ways),
        "late_penalty_per_day": arc.late_penalty_per_day * factor,
        "max_penalty": arc.max_penalty and arc.max_penalty * factor,
        "due": arc.due if arc.late_penalty_per_day * factor else None,
        "deadline": None,
        "earliest_start": arc.start_on or arc.earliest_start,
        "start_on": None,
        "holds": (),
    }
    return arc.model_copy(update=_scaled_needs(arc, factor) | update)


def _scaled_needs(way: Arc | Way, factor: float) -> dict[str, object]:
    def scaled(amounts: dict[str, float] | None) -> dict[str, float] | None:
        return amounts and {name: amount * factor for name, amount in amounts.items()}

    needs = {"hours": scaled(way.hours), "materials": scaled(way.materials)}
    return {**needs, "cost": way.cost * factor}
