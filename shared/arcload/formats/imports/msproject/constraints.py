"""A file's constraints and deadlines as the arcs' dates. A summary hands its own down."""

from collections.abc import Iterable
from datetime import date

from arcload.changes.running import is_work
from arcload.formats.imports.msproject import xml
from arcload.formats.imports.msproject.calendar import WorkingTime
from arcload.formats.imports.msproject.outline import Task
from arcload.formats.imports.omissions import Omissions
from arcload.model import limits


def add_constraints(
    tasks: Iterable[Task], time: WorkingTime, today: date, omissions: Omissions
) -> None:
    """The arcs must have their links and their progress."""
    for task in tasks:
        if task.leaves[0].is_exported:
            omissions.add("the starts that the exported plan had chosen; they are planned anew")
            _add_exported(task)
            continue
        if task.node.number("LevelingDelay"):
            omissions.add("leveling delays, since Arcload levels the load itself", task.name)
        if task.node.flag("Manual") and (start := task.node.moment("Start")):
            _not_before(task, time.first_day(start))
        if deadline := task.node.moment("Deadline"):
            _not_after(task, time.last_day(deadline))
        _add_constraint(task, time, omissions)
    for task in tasks:
        arc = task.arc
        pin = arc.get("start_on")
        if pin and arc.get("earliest_start", "") > pin:  # A pin outranks a summary's start.
            del arc["earliest_start"]
        if arc.get("resumes_on", "9") <= str(today):
            del arc["resumes_on"]


def has_due_date(node: xml.Node) -> bool:
    """Whether a project or a task has a date by which it must be done."""
    kinds = (xml.MUST_FINISH_ON, xml.FINISH_NO_LATER_THAN, xml.START_NO_LATER_THAN)
    is_constrained = node.number("ConstraintType") in kinds
    return bool(is_constrained or node.moment("Deadline") or node.moment("MustFinishBy"))


def _add_exported(task: Task) -> None:
    """Any other constraint only holds it where the plan had it."""
    if not task.arc:
        return
    if start := task.custom_fields.get("earliest_start"):
        task.arc["earliest_start"] = start
    if deadline := task.node.moment("Deadline"):
        task.arc["due"] = str(deadline.date())
    if task.node.number("ConstraintType") == xml.MUST_START_ON:
        pin = task.node.moment("ConstraintDate")
        task.arc["start_on"] = pin and str(pin.date())


def _add_constraint(task: Task, time: WorkingTime, omissions: Omissions) -> None:
    kind = task.node.number("ConstraintType")
    if kind == xml.AS_LATE_AS_POSSIBLE:
        omissions.add("the constraint 'as late as possible'", task.name)
    has_date = kind not in (xml.AS_SOON_AS_POSSIBLE, xml.AS_LATE_AS_POSSIBLE)
    if not (has_date and (moment := task.node.moment("ConstraintDate"))):
        return
    days = min(task.arc.get("days", 0), limits.HORIZON_DAYS)
    if kind == xml.MUST_START_ON and task.arc and is_work(task.arc):
        if "actual_start" not in task.arc:
            task.arc["start_on"] = str(time.first_day(moment))
    elif kind in (xml.MUST_START_ON, xml.START_NO_EARLIER_THAN):
        _not_before(task, time.first_day(moment))
    if kind in (xml.MUST_FINISH_ON, xml.FINISH_NO_EARLIER_THAN) and task.arc:
        _not_before(task, time.start_for_finish(moment, days) if days else moment.date())
    if kind in (xml.MUST_FINISH_ON, xml.FINISH_NO_LATER_THAN):
        _not_after(task, time.last_day(moment) if days else moment.date())
    if kind == xml.START_NO_LATER_THAN and task.arc:
        _not_after(task, time.first_day(moment, max(days - 1, 0)))


def _not_before(task: Task, day: date) -> None:
    for leaf in task.leaves:
        leaf.arc["earliest_start"] = max(leaf.arc.get("earliest_start", ""), str(day))


def _not_after(task: Task, day: date) -> None:
    """Of a summary's tasks, only the last ones need the date."""
    followed = {name for leaf in task.leaves for name in leaf.arc["after"]}
    for leaf in task.leaves:
        if leaf.arc["id"] not in followed:
            leaf.arc["deadline"] = min(leaf.arc.get("deadline", "9"), str(day))
