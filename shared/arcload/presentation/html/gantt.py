"""A Gantt chart with one row for each order, which needs no script. Positions are percentages."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from arcload.model.plan import Plan, PlannedArc, PlannedProject
from arcload.presentation.text.arcs import is_worked
from arcload.presentation.text.names import Names

LOOK_BACK = 0.15
"""The most of the chart that the past may take."""
TICKED_WIDTH = 0.94
"""A label any further to the right would be cut off."""
MOST_DAYS_WITH_WEEKLY_TICKS = 91
MONTHS_BETWEEN_TICKS = (1, 2, 3, 6, 12, 24, 60, 1200)
LONGEST_BRIDGED_GAP = timedelta(days=5)
HIDDEN = "display:none"

Bar = tuple[str, date, date]
"""A class of the style sheet, with a first and a last day. A marker ends before it begins."""


class Gantt:
    """A plan's orders on a time axis. With `weeks`, only so many, from the week of `first` on."""

    def __init__(self, plan: Plan, weeks: int | None = None, first: date | None = None) -> None:
        self.plan = plan
        self.names = Names(plan)
        self.weeks = weeks
        self.first, self.days = _time_axis(plan)
        if weeks:
            first = first or plan.today
            self.first = first - timedelta(first.weekday())
            self.days = 7 * weeks
        self.ship_dates = {row.project: row.finish for row in plan.projects}

    def at(self, day: date, end: bool = False) -> float:
        """The position of a day's start, or of its end."""
        elapsed = (day - self.first).days + (1 if end else 0)
        return round(min(max(elapsed / self.days, 0), 1) * 100, 2)

    def style(self, first: date, last: date) -> str:
        """The CSS that places a bar over those days, or a marker between them."""
        if not self.shows(first, last):
            return HIDDEN
        left = self.at(first)
        if last < first:
            return f"left:{left}%"
        width = self.at(last, end=True) - left
        return f"left:{left}%;width:{width:.2f}%"

    def shows(self, first: date, last: date) -> bool:
        """Whether any of those days is in the chart."""
        return not self.weeks or (last >= self.first and (first - self.first).days < self.days)

    def step(self, direction: int) -> date:
        """The first day of the chart before this one, or after it."""
        return self.first + timedelta(direction * self.days)

    def ticks(self) -> Iterator[tuple[float, str]]:
        """The position and the label of each Monday, or of up to ten months."""
        days = [self.first + timedelta(n) for n in range(round(self.days * TICKED_WIDTH))]
        if self.days <= MOST_DAYS_WITH_WEEKLY_TICKS:
            return ((self.at(day), f"{day.day} {day:%b}") for day in days if day.weekday() == 0)
        stride = next(months for months in MONTHS_BETWEEN_TICKS if self.days <= months * 300)
        return ((self.at(day), f"{day:%b %Y}") for day in days if _begins_nth_month(day, stride))

    def rows(self) -> list[tuple[PlannedProject, list[Bar]]]:
        """The orders with their bars, the first to ship at the top."""
        bars = order_bars(self.plan)
        orders = sorted(
            self.plan.projects,
            key=lambda row: (self.ship_dates.get(row.project, date.max), row.project),
        )
        return [(row, bars[row.project]) for row in orders]


def order_bars(plan: Plan) -> dict[str, list[Bar]]:
    """What is drawn in each order's row, from the bottom layer up."""
    arcs = defaultdict(list)
    for arc in (*plan.finished, *plan.arcs):
        arcs[arc.project].append(arc)
    return {row.project: list(_bars(plan, row, arcs[row.project])) for row in plan.projects}


def marker_after(look: str, last: date) -> Bar:
    """A marker at the end of a day."""
    return look, last + timedelta(1), last


def _bars(plan: Plan, order: PlannedProject, arcs: list[PlannedArc]) -> Iterator[Bar]:
    if chances := plan.risk_of(order.project):
        yield "band", chances.p50, chances.p95
        yield marker_after("sure", chances.p80)
    start = min([order.start, *(arc.actual_start for arc in arcs if arc.actual_start)])
    yield "idle pale", start, order.finish
    if start < plan.today:
        yield "pale", start, plan.today - timedelta(1)
    for first, last in _busy_spans(arcs):
        yield "blue", first, last
        if last > order.due:
            yield "overdue", max(first, order.due + timedelta(1)), last
    yield marker_after("due", order.due)


def side_by_side(*plans: Plan) -> list[Gantt]:
    """Charts with one scale, and one order of rows."""
    charts = [Gantt(plan) for plan in plans]
    first = min(chart.first for chart in charts)
    end = max(chart.first + timedelta(chart.days) for chart in charts)
    for chart in charts:
        chart.first = first
        chart.days = (end - first).days
        chart.ship_dates = charts[0].ship_dates
    return charts


def _time_axis(plan: Plan) -> tuple[date, int]:
    """The first day that is shown, and the number of days."""
    horizon = plan.periods[-1].end
    finishes = [arc.finish for arc in plan.arcs]
    due_dates = [min(row.due, horizon) for row in plan.projects]
    due_dates += [min(arc.due, horizon) for arc in plan.arcs if arc.due]
    for space in plan.spaces:
        finishes += [booking.finish for booking in space.bookings]
    finishes += [min(row.p95, horizon) for row in plan.risk.projects] if plan.risk else []
    last = max([plan.today, *finishes, *due_dates])
    days_ahead = (last - plan.today).days + 1
    actual_starts = [arc.actual_start for arc in (*plan.arcs, *plan.finished) if arc.actual_start]
    earliest_shown = plan.today - timedelta(round(days_ahead * LOOK_BACK))
    first = max(min([plan.today, *actual_starts]), earliest_shown)
    left_margin = days_ahead // 60 + 1
    right_margin = days_ahead // 40 + 2
    return first - timedelta(left_margin), left_margin + (last - first).days + right_margin


def _begins_nth_month(day: date, months: int) -> bool:
    return day.day == 1 and (day.year * 12 + day.month - 1) % months == 0


def _busy_spans(arcs: list[PlannedArc]) -> list[tuple[date, date]]:
    """The stretches in which some arc is at work, over weekends too."""
    work = sorted((arc.start, arc.finish) for arc in arcs if is_worked(arc))
    spans: list[tuple[date, date]] = []
    for start, finish in work:
        extends_last_span = bool(spans) and start <= spans[-1][1] + LONGEST_BRIDGED_GAP
        if extends_last_span:
            span_start, span_finish = spans.pop()
            spans.append((span_start, max(span_finish, finish)))
        else:
            spans.append((start, finish))
    return spans
