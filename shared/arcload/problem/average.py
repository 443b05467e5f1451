"""The average of some orders, made coarse: one arc for each shop that they pass through."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from graphlib import TopologicalSorter
from statistics import fmean, median
from typing import NamedTuple

from arcload.model.arc import Arc, Link, own_links
from arcload.model.forecast import AverageOrder, Forecast
from arcload.model.plant import Plant
from arcload.model.project import PaymentDelay, Project, StagePayment

USUAL_WAIT_DAYS = 30
USUAL_SLACK = 1.5
"""Where the book does not tell, an order is given so many times its longest path."""
LEAST_STRETCH = 1.5
"""An average of many arcs can be spread more freely than any one of them."""
LEAST_HOURS = 1e-6


class Path(NamedTuple):
    """An order's arcs at their earliest, in working days from its first."""

    project: Project
    starts: dict[str, float]
    length: float


class Stay(NamedTuple):
    """When an order is in a shop, in working days from its first."""

    shop: str
    start: int
    days: int


def models_of(plant: Plant, row: Forecast) -> list[Project]:
    """The orders that a line of the forecast is like. One that is given in money needs prices."""
    with_work = [each for each in plant.projects if any(arc.shop for arc in _work(each))]
    usable = [each for each in with_work if each.income or row.income_per_year is None]
    if row.like:
        chosen = [each for each in usable if each.id in row.like]
    else:
        chosen = [each for each in usable if not each.is_tender] or usable
    return sorted(chosen, key=lambda each: each.id)


def average_order(plant: Plant, row: Forecast) -> AverageOrder | None:
    """The order that a line of the forecast repeats, unless the book has none to go by."""
    if row.average:
        return row.average
    models = models_of(plant, row)
    if not models:
        return None
    week = len(set(plant.calendar.workdays)) / 7
    paths = [_path(project, week) for project in models]
    length = max(round(fmean(path.length for path in paths)), 1)
    arcs = _arcs(paths, length, max(plant.policy.stretch, LEAST_STRETCH))
    wait = _wait_days(paths, week) if row.wait_days is None else row.wait_days
    caps = [each.max_penalty for each in models if each.max_penalty is not None]
    return AverageOrder(
        id="average",
        income=fmean(each.income for each in models),
        late_penalty_per_day=fmean(each.late_penalty_per_day for each in models),
        grace_days=round(fmean(each.grace_days for each in models)),
        max_penalty=fmean(caps) if len(caps) == len(models) else None,
        early_bonus_per_day=fmean(each.early_bonus_per_day for each in models),
        payment_delays=(PaymentDelay(days=round(fmean(map(_delay, models))), probability=1),),
        payments=tuple(_payments(models, arcs)),
        arcs=arcs,
        wait_days=wait,
        lead_days=round(median(_lead_days(path, wait, week) for path in paths)),
        length=length,
    )


def proposed_forecast(plant: Plant) -> Forecast | None:
    """The rate at which the plant ships its book, as long as that is for at least one lead time."""
    by_income = Forecast(income_per_year=0)
    row = by_income if models_of(plant, by_income) else Forecast(orders_per_year=0)
    average = None if plant.forecast else average_order(plant, row)
    if not average:
        return None
    models = models_of(plant, row)
    dues = sorted(project.due for project in models)
    # Evenly spaced dates span one gap fewer than there are of them.
    span = (dues[-1] - dues[0]).days * len(dues) / max(len(dues) - 1, 1)
    per_year = 365 * len(models) / max(span, average.lead_days - average.wait_days, 1)
    field, figure = "orders_per_year", min(per_year, 365 * len(models))
    if row is by_income:
        field, figure = "income_per_year", per_year * average.income
    return row.model_copy(update={field: float(f"{figure:.2g}")})


def with_averages(plant: Plant, book: Plant) -> Plant:
    """The plant, with a forecast that is like the orders of `book` whatever becomes of its own."""
    known = {project.id for project in book.projects}
    has_the_means = _resources(book) <= _resources(plant)
    rows = []
    for row in plant.forecast:
        source = book if has_the_means and known.issuperset(row.like) else plant
        if average := average_order(source, row):
            rows.append(row.model_copy(update={"average": average}))
    return plant.model_copy(update={"forecast": tuple(rows)})


def _resources(plant: Plant) -> set[tuple[str, str]]:
    return {(shop.id, name) for shop in plant.shops for name in shop.stations | shop.equipment}


def _work(project: Project) -> Iterator[Arc]:
    return (arc for arc in sorted(project.arcs, key=lambda arc: arc.id) if arc.is_work)


def _path(project: Project, week: float) -> Path:
    before = {arc.id: list(own_links(project.id, arc)) for arc in project.arcs}
    days = {arc.id: arc.days * (week if arc.elapsed else 1) for arc in project.arcs}
    graph = {name: [link[0] for link in own] for name, own in before.items()}
    starts: dict[str, float] = {}
    for name in TopologicalSorter(graph).static_order():
        starts[name] = 0
        for other, kind, lag in before[name]:
            bound = starts[other] + days[other] * (kind[0] == "F") + lag
            starts[name] = max(starts[name], bound - days[name] * (kind[1] == "F"))
    return Path(project, starts, max(starts[name] + days[name] for name in starts))


def _stays(paths: Sequence[Path], length: int) -> list[Stay]:
    """For each shop, the even stretch of days that has the middle and the spread of its hours."""
    visits = defaultdict(list)
    for path in paths:
        by_shop = defaultdict(list)
        for arc in _work(path.project):
            if arc.shop:
                by_shop[arc.shop].append(arc)
        for shop, arcs in by_shop.items():
            visits[shop].append(_visit(path, arcs))
    stays = []
    for shop, own in visits.items():
        middles, spans, weights = zip(*own, strict=True)
        days = min(max(round(fmean(spans, weights)), 1), length)
        start = round(fmean(middles, weights) * length - days / 2)
        stays.append(Stay(shop, min(max(start, 0), length - days), days))
    return sorted(stays, key=lambda stay: (2 * stay.start + stay.days, stay.shop))


def _visit(path: Path, arcs: list[Arc]) -> tuple[float, float, float]:
    """The middle of some arcs' hours as a share of the path, their span in days, and their sum."""
    hours = [max(math.fsum(arc.hours.values()), LEAST_HOURS) for arc in arcs]
    middles = [path.starts[arc.id] + arc.days / 2 for arc in arcs]
    middle = fmean(middles, hours)
    # An even spread over n days has the variance n² / 12.
    squares = (
        12 * (own - middle) ** 2 + arc.days**2 for own, arc in zip(middles, arcs, strict=True)
    )
    return middle / path.length, math.sqrt(fmean(squares, hours)), sum(hours)


def _arcs(paths: Sequence[Path], length: int, stretch: float) -> tuple[Arc, ...]:
    """The stays in a chain that keeps their distances, and a last milestone."""
    hours: dict[str | None, Counter[str]] = defaultdict(Counter)
    materials: dict[str | None, Counter[str]] = defaultdict(Counter)
    for arc in (arc for path in paths for arc in _work(path.project)):
        hours[arc.shop].update(arc.hours)
        materials[arc.shop].update(arc.materials)
    stays = _stays(paths, length)
    arcs = [
        Arc(
            id=str(number),
            name=stay.shop,
            shop=stay.shop,
            days=stay.days,
            max_days=math.ceil(stay.days * stretch),
            links=_behind(stays[number - 2], str(number - 1), stay) if number > 1 else (),
            hours={name: total / len(paths) for name, total in hours[stay.shop].items()},
            materials={name: total / len(paths) for name, total in materials[stay.shop].items()},
        )
        for number, stay in enumerate(stays, 1)
    ]
    ends = (
        Link(arc=arc.id, lag=length - stay.start - stay.days)
        for arc, stay in zip(arcs, stays, strict=True)
    )
    cost = fmean(math.fsum(arc.cost for arc in path.project.arcs) for path in paths)
    return (*arcs, Arc(id="ship", days=0, links=tuple(ends), cost=cost))


def _behind(before: Stay, name: str, stay: Stay) -> tuple[Link, Link]:
    lag = stay.start - before.start
    return (
        Link(arc=name, type="SS", lag=lag),
        Link(arc=name, type="FF", lag=lag + stay.days - before.days),
    )


def _delay(project: Project) -> float:
    return math.fsum(each.days * each.probability for each in project.payment_delays)


def _payments(models: Sequence[Project], arcs: Sequence[Arc]) -> Iterator[StagePayment]:
    """All stage payments as one, when the most work is done."""
    share = fmean(math.fsum(each.share for each in project.payments) for project in models)
    if share:
        largest = max(arcs, key=lambda arc: sum(arc.hours.values()))
        yield StagePayment(share=min(share, 1), arc=largest.id)


def _first_day(project: Project) -> date | None:
    """When its work may begin, or else did begin, if the book says."""
    first = [arc for arc in project.arcs if not (arc.after or arc.links)]
    days = (arc.earliest_start or arc.actual_start for arc in first)
    return min(filter(None, days), default=None)


def _wait_days(paths: Sequence[Path], week: float) -> int:
    waits = [
        max((first - path.project.signed_on).days, 0)
        for path in paths
        if path.project.signed_on and (first := _first_day(path.project))
    ]
    shortest = min(path.length for path in paths) / week
    return round(median(waits) if waits else min(USUAL_WAIT_DAYS, shortest / 4))


def _lead_days(path: Path, wait: int, week: float) -> float:
    project = path.project
    least = wait + path.length / week
    if project.signed_on:
        return max((project.due - project.signed_on).days, least)
    if released := [arc.earliest_start for arc in project.arcs if arc.earliest_start]:
        return max(wait + (project.due - min(released)).days, least)
    return wait + USUAL_SLACK * path.length / week
