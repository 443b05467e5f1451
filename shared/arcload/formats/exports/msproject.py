"""A plan as an MS Project file: a summary task for each project, and under it one for each arc."""

from collections import defaultdict
from datetime import date
from itertools import chain, count
from xml.etree.ElementTree import Element, indent, tostring

from arcload.formats.exports.elements import Shift, add, duration, fill
from arcload.formats.exports.work import Resources, Totals, cents, work_fields
from arcload.formats.imports.msproject.spans import Spans, is_wait
from arcload.formats.imports.msproject.xml import (
    AS_SOON_AS_POSSIBLE,
    CUSTOM_FIELDS,
    IN_DAYS,
    IN_ELAPSED_DAYS,
    LINK_TYPES,
    MUST_START_ON,
    NAMESPACE,
    START_NO_EARLIER_THAN,
)
from arcload.model.arc import OWN
from arcload.model.plan import Plan, PlannedArc

FIXED_DURATION = 1
"""A task's Type."""
AT_THE_END = 2
"""When a fixed cost accrues."""


def export_plan(plan: Plan) -> bytes:
    """The plan as MS Project XML, which imports again with the same network."""
    root = Exporter(plan).root()
    indent(root, "")
    return bytes(tostring(root, "UTF-8", xml_declaration=True))


class Exporter:
    """Builds the XML of one plan."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._shift = Shift(plan.calendar)
        self._spans = Spans(plan, self._shift)
        self._arcs_by_project = defaultdict(list)
        for arc in (*plan.finished, *plan.arcs):
            self._arcs_by_project[arc.project].append(arc)
        self._arcs = list(chain.from_iterable(self._arcs_by_project.values()))
        self._task_uids = _number_tasks(self._arcs_by_project)
        # An arc that slows gets a calendar of its own, and so keeps both its days and its finish.
        paces = dict.fromkeys([(), *map(self._spans.short_days, self._arcs)])
        self._calendar_uids = {days: uid for uid, days in enumerate(paces, 1)}
        self._resources = Resources(plan, self._shift, first_calendar=len(paces) + 1)

    def root(self) -> Element:
        """The Project element, complete."""
        plan = self._plan
        root = Element("Project", xmlns=NAMESPACE)
        fill(
            root,
            SaveVersion=12,
            Title=plan.plant,
            ScheduleFromStart=True,
            StartDate=self._shift.morning(min([plan.today, *map(_start, self._arcs)])),
            FinishDate=self._shift.evening(max([plan.today, *(arc.finish for arc in self._arcs)])),
            CurrencyCode="XXX",
            CalendarUID=1,
            DefaultStartTime=self._shift.start,
            DefaultFinishTime=self._shift.end,
            MinutesPerDay=self._shift.minutes,
            MinutesPerWeek=self._shift.minutes * len(set(plan.calendar.workdays)),
            StatusDate=self._shift.morning(plan.today),
        )
        _declare_custom_fields(add(root, "ExtendedAttributes"))
        self._add_calendars(add(root, "Calendars"))
        self._add_tasks(add(root, "Tasks"))
        self._resources.add_to(add(root, "Resources"))
        self._add_assignments(add(root, "Assignments"))
        return root

    def _add_calendars(self, calendars: Element) -> None:
        for days, uid in self._calendar_uids.items():
            name = f"Plant with short days {uid - 1}" if days else "Plant"
            self._shift.add_calendar(calendars, uid, name, days)
        self._resources.add_calendars(calendars)

    def _add_tasks(self, tasks: Element) -> None:
        due_dates = {row.project: row.due for row in self._plan.projects}
        for project, arcs in self._arcs_by_project.items():
            uid = self._task_uids[project, None]
            add(
                tasks,
                "Task",
                UID=uid,
                ID=uid,
                Name=project,
                OutlineLevel=1,
                Start=self._shift.morning(min(map(_start, arcs))),
                Finish=self._shift.evening(max(arc.finish for arc in arcs)),
                Summary=True,
                Deadline=self._shift.evening(due_dates.get(project)),
            )
            for arc in arcs:
                task = self._add_task(tasks, arc)
                self._add_links(task, arc)
                _add_custom_fields(task, arc)

    def _add_task(self, tasks: Element, arc: PlannedArc) -> Element:
        uid = self._task_uids[arc.project, arc.arc]
        span = self._spans.of(arc)
        short_days = self._spans.short_days(arc)
        # The plan has allowed for its people's calendars, so MS Project must not do so again.
        has_calendar = bool(short_days) or self._resources.have_calendars(arc)
        constraint = _constraint(arc)
        is_finished = arc.actual_finish is not None
        has_begun = is_finished or arc.actual_start is not None
        totals = Totals.of(
            list(self._resources.uses(arc)), arc.cost, 0 if is_finished else arc.cost
        )
        work = work_fields(totals)
        return add(
            tasks,
            "Task",
            UID=uid,
            ID=uid,
            Name=arc.name or arc.arc,
            Type=FIXED_DURATION,
            OutlineLevel=2,
            Start=span.start,
            Finish=span.finish,
            Duration=duration(span.hours),
            DurationFormat=IN_ELAPSED_DAYS if is_wait(arc) else IN_DAYS,
            Work=work["Work"],
            Stop=span.stop,
            Resume=span.resume,
            Milestone=not arc.days,
            Summary=False,
            Critical=arc.is_critical,
            LateStart=self._shift.morning(arc.latest_start),
            LateFinish=self._shift.evening(arc.latest_finish),
            TotalSlack=arc.float_days and arc.float_days * self._shift.minutes * 10,
            FixedCost=cents(arc.cost) if arc.cost else None,
            FixedCostAccrual=AT_THE_END if arc.cost else None,
            PercentComplete=100 if is_finished else _percent(span.actual_hours, span.hours),
            Cost=work["Cost"],
            ActualStart=span.start if has_begun else None,
            ActualFinish=span.finish if is_finished else None,
            ActualDuration=duration(span.actual_hours),
            ActualCost=work["ActualCost"],
            ActualWork=work["ActualWork"],
            RemainingDuration=duration(span.remaining_hours),
            RemainingCost=work["RemainingCost"],
            RemainingWork=work["RemainingWork"],
            ConstraintType=constraint,
            CalendarUID=self._calendar_uids[short_days] if has_calendar else None,
            ConstraintDate=self._shift.morning(arc.start) if constraint else None,
            Deadline=self._shift.evening(arc.due or arc.deadline),
            IgnoreResourceCalendar=has_calendar or None,
        )

    def _add_links(self, task: Element, arc: PlannedArc) -> None:
        for link in arc.links:
            if predecessor := self._task_uids.get((link.get("project", arc.project), link["arc"])):
                add(
                    task,
                    "PredecessorLink",
                    PredecessorUID=predecessor,
                    Type=LINK_TYPES.index(link["type"]),
                    LinkLag=link["lag"] * self._shift.minutes * 10,  # In tenths of a minute.
                    LagFormat=IN_DAYS,
                )

    def _add_assignments(self, assignments: Element) -> None:
        uids = count(1)
        for arc in self._arcs:
            span = self._spans.of(arc)
            for use in self._resources.uses(arc):
                # A material's quantity is written as hours of work.
                work = work_fields(Totals.of([use._replace(is_work=True)]))
                hours = span.remaining_hours or span.hours or 1
                add(
                    assignments,
                    "Assignment",
                    UID=next(uids),
                    TaskUID=self._task_uids[arc.project, arc.arc],
                    ResourceUID=use.uid,
                    ActualCost=work["ActualCost"],
                    ActualFinish=span.finish if arc.actual_finish else None,
                    ActualStart=span.start if arc.actual_start or arc.actual_finish else None,
                    ActualWork=work["ActualWork"],
                    Cost=work["Cost"],
                    Finish=span.finish,
                    RemainingCost=work["RemainingCost"],
                    RemainingWork=work["RemainingWork"],
                    Start=span.start,
                    Stop=span.stop,
                    Resume=span.resume,
                    Units=(use.remaining or use.done) / (hours if use.is_work else 1),
                    Work=work["Work"],
                )


def _start(arc: PlannedArc) -> date:
    return min(arc.actual_start or arc.start, arc.start)


def _percent(part: float, whole: float) -> int:
    """Of work that is not finished."""
    return min(int(100 * part / whole), 99) if whole else 0


def _constraint(arc: PlannedArc) -> int:
    """Without a constraint, MS Project would pull a task or a wait forward."""
    if arc.status != "planned" and (arc.actual_start or not is_wait(arc)):
        return AS_SOON_AS_POSSIBLE
    return MUST_START_ON if arc.start_on else START_NO_EARLIER_THAN


def _number_tasks(by_project: dict[str, list[PlannedArc]]) -> dict[tuple[str, str | None], int]:
    """The UID of each task, by project and arc. A project's summary task has None for its arc."""
    keys: list[tuple[str, str | None]] = []
    for project, arcs in by_project.items():
        keys.append((project, None))
        keys += [(project, arc.arc) for arc in arcs]
    return {key: uid for uid, key in enumerate(keys, 1)}


def _declare_custom_fields(declarations: Element) -> None:
    for number, (name, field_id) in enumerate(CUSTOM_FIELDS.items(), 1):
        add(
            declarations,
            "ExtendedAttribute",
            FieldID=field_id,
            FieldName=f"Text{number}",
            Alias=f"Arcload {name}",
        )


def _add_custom_fields(task: Element, arc: PlannedArc) -> None:
    has_begun = arc.actual_start or arc.actual_finish
    for name, field_id in CUSTOM_FIELDS.items():
        value = getattr(arc, name)
        is_evident = (name, value) == ("way", OWN) or (name == "days" and not has_begun)
        if value and not is_evident:
            add(task, "ExtendedAttribute", FieldID=field_id, Value=value)
