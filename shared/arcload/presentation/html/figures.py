"""The charts of a plan's workforce and materials."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from arcload.model.plan import Plan, Purchase, PurchaseOrder, Supplied, Supply
from arcload.model.stages import Workforce
from arcload.model.words import count, signed
from arcload.presentation.html.buckets import Periods
from arcload.presentation.html.chart import Chart, Series
from arcload.presentation.text.staff import without_orders
from arcload.results.daily import DailyLoad

MOST_CHARTS = 120
MOST_MARKS = 24
MOST_MONTHS = 36


def last_day_of_work(plan: Plan) -> date:
    """The last day with any load or task."""
    last_loaded = 0
    for row in plan.load:
        loaded = [index for index, hours in enumerate(row.hours) if hours]
        last_loaded = max([last_loaded, *loaded])
    return max([plan.periods[last_loaded].end, *(arc.finish for arc in plan.arcs)])


def work_bars(plan: Plan, parts: Iterable[list[float]], name: str) -> list[Series]:
    """Booked work, tenders and the forecast, stacked. Booked work alone goes by `name`."""
    booked, tenders, forecast = parts
    expected = {"tender": ("Tenders", tenders, "green"), "forecast": ("Forecast", forecast, "pale")}
    kinds = {row.kind for row in plan.expected}
    bars = [Series("Booked work" if kinds else name, booked, "bar", "blue")]
    for kind, (title, values, colour) in expected.items():
        bars += [Series(title, values, "bar", colour)] if kind in kinds else []
    return bars


def workforce(plan: Plan) -> Iterator[Chart]:
    """For each skill, the people that its work needs against its headcount, with every change."""
    buckets = Periods(plan)
    daily = DailyLoad(plan)
    spans = list(map(daily.span, buckets.starts, buckets.ends))
    by_skill = defaultdict(list)
    for row in plan.workforce:
        by_skill[row.skill].append(row)
    for skill in daily.skills[:MOST_CHARTS]:
        rows = by_skill[skill]
        people = daily.parts((None, skill)) / daily.shift(skill)
        days = [max(daily.works(skill)[span].sum(), 1) for span in spans]
        needed = (
            [float(part[at].sum() / n) for at, n in zip(spans, days, strict=True)]
            for part in people
        )
        series = [*work_bars(plan, needed, "Work"), *_headcounts(plan, rows, buckets)]
        away = (daily.employed(skill) - daily.present(skill)) * daily.works(skill)
        if away.any():
            absent = [float(away[at].sum() / n) for at, n in zip(spans, days, strict=True)]
            series.append(Series("Away", absent, "bar", "sky"))
        changes = [row.hired - row.laid_off + row.agreed for row in rows]
        marks = _change_marks(buckets.join(changes))
        yield Chart(skill, "people", buckets.axis, buckets.labels, series, marks)


def _headcounts(plan: Plan, rows: list[Workforce], buckets: Periods) -> Iterator[Series]:
    """From the first layoff for want of orders on, the line has another colour."""
    headcount = buckets.join([row.headcount for row in rows], max)
    layoffs = (index for index, row in enumerate(rows) if row.if_no_new_orders)
    firm = math.ceil(next(layoffs, len(rows)) / buckets.size)
    blank = [None] * len(headcount)
    yield Series("Headcount", [*headcount[:firm], *blank[firm:]], "step", "ink")
    if headcount[firm:]:
        name = without_orders(plan).capitalize()
        yield Series(name, [*blank[:firm], *headcount[firm:]], "step", "orange")
    agreed = buckets.join([row.agreed for row in rows])
    if any(agreed):
        points = [n if change else None for n, change in zip(headcount, agreed, strict=True)]
        yield Series("After an agreed change", points, "dot", "ink")


def _change_marks(changes: list[float]) -> dict[int, str]:
    """A mark for each change of headcount. Where two would overlap, the larger is kept."""
    gap = len(changes) // MOST_MARKS
    changed = [bucket for bucket, change in enumerate(changes) if change]
    marks: dict[int, str] = {}
    for bucket in sorted(changed, key=lambda bucket: -abs(changes[bucket])):
        if all(abs(bucket - marked) > gap for marked in marks):
            marks[bucket] = signed(changes[bucket])
    return marks


def materials(plan: Plan) -> Iterator[Chart]:
    """For each material, its cumulative need against its supply. Limited materials come first."""
    buckets = Periods(plan, last_day_of_work(plan))
    supplies = {row.material: row for row in plan.supply}
    needs = defaultdict(list)
    for row in plan.purchasing:
        needs[row.material].append(row)
    orders = defaultdict(list)
    for order in plan.purchase_orders:
        orders[order.material].append(order)
    names = sorted({*needs, *supplies}, key=lambda name: (name not in supplies, name))
    for name in names[:MOST_CHARTS]:
        needed = [_quantity_by(end, needs[name]) for end in buckets.ends]
        series = [Series("Need", needed, "bar", "blue")]
        if name in supplies:
            series += _supply_series(supplies[name], orders[name], buckets)
        title = _material_title(name, supplies.get(name))
        yield Chart(title, "quantity so far", buckets.axis, buckets.labels, series)


def _material_title(name: str, supply: Supply | None) -> str:
    if not supply:
        return f"{name} (no limit on supply)"
    if supply.lead_days is None:
        return name
    return f"{name} (lead time {count(supply.lead_days, 'day')})"


def _supply_series(supply: Supply, orders: list[PurchaseOrder], buckets: Periods) -> list[Series]:
    supplied = [_quantity_by(end, supply.deliveries) for end in buckets.ends]
    name = "Supply" if supply.lead_days is None else "Stock and open orders"
    series = [Series(name, supplied, "step", "orange")]
    if orders:
        in_all = [_quantity_by(end, (*supply.deliveries, *orders)) for end in buckets.ends]
        # It goes underneath, since the two lines are one until the first order arrives.
        series.insert(0, Series("With the orders to place", in_all, "step", "ink"))
    return series


def _quantity_by(last_day: date, rows: Sequence[Purchase | PurchaseOrder | Supplied]) -> float:
    return sum(row.quantity for row in rows if row.date <= last_day)
