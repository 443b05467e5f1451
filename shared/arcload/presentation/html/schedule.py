"""What the schedule chart's scripts draw. `static/chart/types.d.ts` describes each field.

A day is a number of calendar days from today, and a span ends before its second day.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from arcload.explanations.chains import main_reasons
from arcload.model.arc import OWN
from arcload.model.fields import Document
from arcload.model.labels import sentence
from arcload.model.outline import PlannedArcs
from arcload.model.plan import Plan, PlannedArc, PlannedProject
from arcload.model.words import day
from arcload.presentation.html.figures import MOST_CHARTS
from arcload.presentation.html.gantt import Bar, marker_after, order_bars
from arcload.presentation.text import advice, risk
from arcload.presentation.text.arcs import leeway, length, remarks, slowed_days
from arcload.presentation.text.names import Names
from arcload.problem.arrays import Floats
from arcload.results.daily import DailyLoad, Resource

LONGEST_PAST = 730
MARGIN = 14

Span = tuple[int, int]


class ScheduleChart:
    """A plan's orders and tasks, or those of `only` one order, with the load of all of them."""

    def __init__(
        self, plan: Plan, baseline: PlannedArcs | None = None, only: str | None = None
    ) -> None:
        self._plan = plan
        self._names = Names(plan)
        self._workdays = plan.calendar.working_days
        self.orders = sorted(
            (row for row in plan.projects if only in (None, row.project)),
            key=lambda row: (row.finish, row.project),
        )
        self._arcs = sorted(
            (arc for arc in (*plan.finished, *plan.arcs) if only in (None, arc.project)),
            key=_dates,
        )
        self._reasons = {
            (each.project, each.arc): each.reasons[0].text
            for each in plan.explanations
            if each.reasons
        }
        earlier = (*baseline.arcs, *baseline.finished) if baseline else ()
        self._baseline = {(arc.project, arc.arc): self._span(*_dates(arc)) for arc in earlier}

    @property
    def shops(self) -> list[str]:
        """Those in which a task is done."""
        return sorted({arc.shop for arc in self._arcs if arc.shop})

    @property
    def resources(self) -> list[str]:
        """The skills and machines that a task uses."""
        return sorted({name for arc in self._arcs for name, hours in arc.hours.items() if hours})

    def document(self) -> Document:
        """All that is drawn, ready to be written as JSON."""
        plan = self._plan
        starts = (arc.actual_start or arc.start for arc in self._arcs)
        first = max(min([plan.today, *starts]), plan.today - timedelta(LONGEST_PAST))
        first, last = first - timedelta(MARGIN), plan.periods[-1].end + timedelta(MARGIN)
        bars = order_bars(plan)
        causes = main_reasons(plan)
        return {
            "today": str(plan.today),
            "horizon": (plan.periods[-1].end - plan.today).days,
            "span": self._span(first, last),
            "workdays": [(each - plan.today).days for each in self._workdays.between(first, last)],
            "orders": [
                self._order(row, bars[row.project], causes.get(row.project, []))
                for row in self.orders
            ],
            "tasks": list(map(self._task, self._arcs)),
            "loads": list(self._loads()),
        }

    def _span(self, first: date, last: date) -> Span:
        """The days from one date through another."""
        return (first - self._plan.today).days, (last - self._plan.today).days + 1

    def _shapes(self, bars: Iterable[Bar]) -> list[tuple[str, int, int]]:
        return [(look, *self._span(first, last)) for look, first, last in bars]

    def _order(self, row: PlannedProject, bars: list[Bar], causes: list[str]) -> Document:
        sentences = [f"It ships on {day(row.finish)}, and is due on {day(row.due)}."]
        if row.days_late:
            sentences = [advice.lateness(self._plan, row), *causes]
        if chances := self._plan.risk_of(row.project):
            sentences.append(risk.outlook(chances, self._names))
        return {
            "id": row.project,
            "label": sentence(row.label),
            "span": self._span(row.start, row.finish),
            "isLate": bool(row.days_late),
            "shapes": self._shapes(bars),
            "about": " ".join(sentences),
        }

    def _task(self, arc: PlannedArc) -> Document:
        return {
            "order": arc.project,
            "id": arc.arc,
            "label": sentence(arc.label),
            "shop": arc.shop,
            "resources": sorted(
                filter(arc.hours.get, arc.hours), key=lambda name: -arc.hours[name]
            ),
            "status": arc.status,
            "hasBegun": bool(arc.actual_start or arc.actual_finish),
            "span": self._span(*_dates(arc)),
            "days": arc.remaining_days if arc.status == "running" else arc.days,
            "float": arc.float_days,
            "isCritical": arc.is_critical,
            "isLate": bool(arc.days_late),
            "isPinned": bool(arc.start_on),
            "links": [
                (link.get("project", arc.project), link["arc"], link["type"], link["lag"])
                for link in arc.links
            ],
            "baseline": self._baseline.get((arc.project, arc.arc)),
            "shapes": self._shapes([*self._bars(arc), *_markers(arc)]),
            "about": self._about(arc),
        }

    def _about(self, arc: PlannedArc) -> str:
        """An arc's dates, what sets it apart, and why it starts no sooner."""
        dates = f"{' to '.join(map(day, dict.fromkeys(_dates(arc))))}, {length(arc)}"
        dates += f", in {arc.shop}." if arc.shop else "."
        reason = self._reasons.get((arc.project, arc.arc), "")
        return " ".join(filter(None, [dates, *remarks(arc), leeway(arc), reason]))

    def _bars(self, arc: PlannedArc) -> Iterator[Bar]:
        """From the bottom layer up."""
        if arc.latest_finish and arc.latest_finish > arc.finish:
            yield "float", arc.finish + timedelta(1), arc.latest_finish
        if not arc.days:
            return
        today = self._plan.today
        if arc.status == "running":
            yield "idle pale", today, arc.start
            if arc.actual_start and arc.actual_start < today:
                yield "pale", arc.actual_start, today - timedelta(1)
        yield _look(arc), *(_dates(arc) if arc.status == "finished" else (arc.start, arc.finish))
        if arc.due and arc.days_late:
            yield "overdue", max(arc.start, arc.due + timedelta(1)), arc.finish
        for look, days in (("pause", arc.pauses), ("slow", tuple(slowed_days(arc)))):
            yield from ((look, first, last) for first, last in self._runs(days))
        if arc.written_days:
            last = self._workdays.offset(arc.start, arc.written_days - 1)
            yield "written", arc.start, last

    def _runs(self, days: tuple[date, ...]) -> list[tuple[date, date]]:
        """The first and the last of each run of consecutive working days."""
        runs: list[tuple[date, date]] = []
        for each in days:
            goes_on = bool(runs) and self._workdays.count(runs[-1][1], each) == 1
            first = runs.pop()[0] if goes_on else each
            runs.append((first, each))
        return runs

    def _loads(self) -> Iterator[Document]:
        """Each skill against its people, and then each machine against its hours."""
        daily = DailyLoad(self._plan)
        for skill in daily.skills[:MOST_CHARTS]:
            yield _load(daily, (None, skill), daily.present(skill) * daily.shift(skill))
        for row in [row for row in self._plan.load if row.kind == "equipment"][:MOST_CHARTS]:
            yield _load(daily, (row.shop, row.resource), daily.capacity(row))


def _load(daily: DailyLoad, resource: Resource, capacity: Floats) -> Document:
    shop, name = resource
    booked, tenders, forecast = daily.parts(resource)
    return {
        "label": f"{shop} · {name}" if shop else name,
        "shop": shop,
        "resource": name,
        "booked": booked.round(1).tolist(),
        "expected": (tenders + forecast).round(1).tolist(),
        "capacity": capacity.round(1).tolist(),
    }


def _dates(arc: PlannedArc) -> tuple[date, date]:
    """Its whole span. Work that was reported for days off has those, and no working day's."""
    last = min(arc.actual_finish or arc.finish, arc.finish)
    return min(arc.actual_start or arc.start, arc.start, last), last


def _markers(arc: PlannedArc) -> Iterator[Bar]:
    if not arc.days:
        yield marker_after("stone", arc.finish)
    if arc.start_on and not arc.actual_start:
        yield marker_after("pin", arc.start_on - timedelta(1))
    if due := arc.due or arc.deadline:
        yield marker_after("due", due)


def _look(arc: PlannedArc) -> str:
    if arc.status == "finished":
        return "pale"
    look = "wait" if arc.status == "wait" else "sky" if arc.way == OWN else "green"
    return f"{look} critical" if arc.is_critical else look
