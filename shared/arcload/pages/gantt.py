"""The rows of a Gantt chart. Positions are percentages of its width."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple, Self

from arcload.model.arc import OWN
from arcload.model.plan import Plan, PlannedArc, PlannedProject
from arcload.model.words import day as written_day
from arcload.reports.arcs import is_worked, leeway, length, remarks, slowed_days
from arcload.reports.names import Names

LOOK_BACK = 0.15
"""The most of the chart that the past may take."""
TICKED_WIDTH = 0.94
"""A label any further to the right would be cut off."""
MOST_DAYS_WITH_WEEKLY_TICKS = 91
MONTHS_BETWEEN_TICKS = (1, 2, 3, 6, 12, 24, 60, 1200)
LONGEST_BRIDGED_GAP = timedelta(days=5)
HIDDEN = "display:none"
LEGEND = {
    "sky": "A task",
    "green": "Subcontracted, or done another way",
    "written": "Length as written",
    "slow": "Slowed on short days",
    "pause": "Paused",
    "wait": "Waiting",
    "stone": "Milestone",
    "pin": "Pinned to",
    "overdue": "Past its due date",
    "due": "Due date",
    "band": "Ships by: 50% to 95%, with 80% marked",
}


class Group(NamedTuple):
    """The row of one project, shop or machine."""

    name: str
    label: str
    arcs: list[PlannedArc]
    spans: list[tuple[date, date]]
    project: PlannedProject | None


class Shape(NamedTuple):
    """A bar or a marker in an arc's row."""

    look: str
    """A class of the style sheet, and a key of `LEGEND`."""
    style: str


class Gantt:
    """A plan's arcs on a time axis, grouped by order, by shop or by machine.

    With `weeks`, it shows only so many, from the week of `first` on.
    """

    def __init__(
        self, plan: Plan, by: str = "order", weeks: int | None = None, first: date | None = None
    ) -> None:
        self.plan = plan
        self.by = by
        self.names = Names(plan)
        self.weeks = weeks
        self.first, self.days = _time_axis(plan)
        if weeks:
            first = first or plan.today
            self.first = first - timedelta(first.weekday())
            self.days = 7 * weeks
        self.ship_dates = {row.project: row.finish for row in plan.projects if by == "order"}
        self._workdays = plan.calendar.working_days
        self._machines = {row.resource for row in plan.load if row.kind == "equipment"}
        self._main_reasons = {
            (each.project, each.arc): each.reasons[0].text
            for each in plan.explanations
            if each.reasons
        }

    def from_first_arc(self) -> Self:
        """The chart without the empty time before its first arc."""
        arcs = (*self.plan.arcs, *self.plan.finished)
        start = min((arc.actual_start or arc.start for arc in arcs), default=self.plan.today)
        end = self.first + timedelta(self.days)
        self.first = max(self.first, start - (end - start) / 30 - timedelta(1))
        self.days = (end - self.first).days
        return self

    def at(self, day: date, end: bool = False) -> float:
        """The position of a day's start, or of its end."""
        elapsed = (day - self.first).days + (1 if end else 0)
        return round(min(max(elapsed / self.days, 0), 1) * 100, 2)

    def style(self, first: date, last: date) -> str:
        """The CSS that places a bar over those days."""
        if not self.shows(first, last):
            return HIDDEN
        left = self.at(first)
        width = self.at(last, end=True) - left
        return f"left:{left}%;width:{width:.2f}%"

    def mark(self, day: date, end: bool = False) -> str:
        """The CSS that places a marker."""
        return f"left:{self.at(day, end)}%" if self.shows(day, day) else HIDDEN

    def shows(self, first: date, last: date) -> bool:
        """Whether any of those days is in the chart."""
        return not self.weeks or (last >= self.first and (first - self.first).days < self.days)

    def step(self, direction: int) -> date:
        """The first day of the chart before this one, or after it."""
        return self.first + timedelta(direction * self.days)

    def shapes(self, arc: PlannedArc) -> list[Shape]:
        """What is drawn in an arc's row, from the bottom layer up."""
        bars = [Shape(look, self.style(first, last)) for look, first, last in self._bars(arc)]
        markers = [Shape(*marker) for marker in self._markers(arc)]
        return [shape for shape in bars + markers if shape.style != HIDDEN]

    def legend(self, groups: list[Group]) -> dict[str, str]:
        """The keys to what the rows of these groups' arcs show."""
        looks = set()
        for group in groups:
            for arc in group.arcs:
                looks |= {shape.look for shape in self.shapes(arc)}
        if self.by == "order":
            looks |= {"overdue", "due", "band"} if self.plan.risk else {"overdue", "due"}
        return {look: name for look, name in LEGEND.items() if look in looks}

    def tip(self, arc: PlannedArc) -> str:
        """An arc's dates, what sets it apart, and why it starts no sooner."""
        start = arc.actual_start or arc.start
        dates = f"{written_day(start)} to {written_day(arc.finish)}, {length(arc)}."
        reason = self._main_reasons.get((arc.project, arc.arc), "")
        return " ".join([dates, *remarks(arc), *filter(None, [leeway(arc)]), reason]).strip()

    def _bars(self, arc: PlannedArc) -> Iterator[tuple[str, date, date]]:
        if not arc.days:
            return
        today = self.plan.today
        if arc.status == "running":
            yield "idle pale", today, arc.start
            if arc.actual_start and arc.actual_start < today:
                yield "pale", arc.actual_start, today
        yield _look(arc), arc.start, arc.finish
        if arc.due and arc.days_late:
            yield "overdue", max(arc.start, arc.due + timedelta(1)), arc.finish
        for first, last in self._runs(arc.pauses):
            yield "pause", first, last
        for first, last in self._runs(tuple(slowed_days(arc))):
            yield "slow", first, last
        if arc.written_days:
            yield "written", arc.start, self._workdays.offset(arc.start, arc.written_days - 1)

    def _markers(self, arc: PlannedArc) -> Iterator[tuple[str, str]]:
        if not arc.days:
            yield "stone", self.mark(arc.finish, end=True)
        if arc.start_on and not arc.actual_start:
            yield "pin", self.mark(arc.start_on)
        if due := arc.due or arc.deadline:
            yield "due", self.mark(due, end=True)

    def _runs(self, days: tuple[date, ...]) -> list[tuple[date, date]]:
        """The first and the last of each run of consecutive working days."""
        runs: list[tuple[date, date]] = []
        for each in days:
            goes_on = bool(runs) and self._workdays.count(runs[-1][1], each) == 1
            first = runs.pop()[0] if goes_on else each
            runs.append((first, each))
        return runs

    def ticks(self) -> Iterator[tuple[float, str]]:
        """The position and the label of each Monday, or of up to ten months."""
        days = [self.first + timedelta(n) for n in range(round(self.days * TICKED_WIDTH))]
        if self.days <= MOST_DAYS_WITH_WEEKLY_TICKS:
            return ((self.at(day), f"{day.day} {day:%b}") for day in days if day.weekday() == 0)
        stride = next(months for months in MONTHS_BETWEEN_TICKS if self.days <= months * 300)
        return ((self.at(day), f"{day:%b %Y}") for day in days if _begins_nth_month(day, stride))

    def groups(self) -> list[Group]:
        """The rows: projects in the order of shipping, or shops by name."""
        arcs = sorted(
            (*self.plan.finished, *self.plan.arcs), key=lambda arc: (arc.start, arc.finish)
        )
        by_name = defaultdict(list)
        for arc in (arc for arc in arcs if self.shows(arc.actual_start or arc.start, arc.finish)):
            for name in self._groups_of(arc):
                by_name[name].append(arc)
        projects = {row.project: row for row in self.plan.projects if self.by == "order"}
        return [
            Group(
                name,
                self.names.order(name) if self.by == "order" else name,
                by_name[name],
                _busy_spans(by_name[name]),
                projects.get(name),
            )
            for name in sorted(
                by_name, key=lambda name: (self.ship_dates.get(name, date.max), name)
            )
        ]

    def _groups_of(self, arc: PlannedArc) -> list[str]:
        if self.by == "order":
            return [arc.project]
        if not arc.shop or arc.status == "finished":
            return []
        if self.by == "shop":
            return [arc.shop]
        used = (name for name, hours in arc.hours.items() if hours)
        return [f"{arc.shop} · {name}" for name in used if name in self._machines]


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


def _look(arc: PlannedArc) -> str:
    if arc.status == "finished":
        return "pale"
    if arc.status == "wait":
        return "wait"
    return "sky" if arc.way == OWN else "green"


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
