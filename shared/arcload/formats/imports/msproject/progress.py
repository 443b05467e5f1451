"""What a file reports as begun and as finished."""

from collections.abc import Iterator
from datetime import date

from arcload.changes.running import assumed, is_work
from arcload.formats.cells.units import days_left, round_up
from arcload.formats.imports.msproject.calendar import WorkingTime
from arcload.formats.imports.msproject.outline import Task
from arcload.formats.imports.msproject.xml import Node
from arcload.formats.imports.omissions import Omissions


def add_progress(tasks: list[Task], time: WorkingTime, omissions: Omissions) -> None:
    """Give each arc its actual dates, and a running one its remaining days."""
    copies_plan = any(task.arc["days"] and _is_contradictory(task.node) for task in tasks)
    for task in tasks:
        if copies_plan and _is_contradictory(task.node):
            omissions.add("actual dates of tasks that are 0% complete, and so not begun", task.name)
        else:
            _add_dates(task)
            _add_rest(task, time)


def _is_contradictory(node: Node) -> bool:
    """Some programs write every planned date as an actual one too."""
    is_untouched = node.text("PercentComplete") and not node.number("PercentComplete")
    is_worked_off = node.minutes("ActualDuration") or (
        node.minutes("Duration") and node.hours("RemainingDuration") == 0
    )
    return bool(node.moment("ActualFinish") and is_untouched and not is_worked_off)


def _add_dates(task: Task) -> None:
    node = task.node
    percent = node.number("PercentComplete")
    for edge, is_reached in (("Start", percent > 0), ("Finish", percent >= 100)):
        field = f"actual_{edge.lower()}"
        if actual := node.moment(f"Actual{edge}"):
            task.arc[field] = str(actual.date())
        elif is_reached and (planned := node.moment(edge)):
            task.arc.update(assumed(field, planned.date()))


def _is_running(task: Task) -> bool:
    """A wait runs out by itself."""
    arc = task.arc
    return is_work(arc) and "actual_start" in arc and "actual_finish" not in arc


def _add_rest(task: Task, time: WorkingTime) -> None:
    if not _is_running(task):
        return
    node = task.node
    days: float = days_left(task.arc["days"], node.number("PercentComplete") / 100)
    if task.is_exported and node.text("RemainingDuration"):
        days = node.minutes("RemainingDuration") / time.minutes_per_day
    elif node.text("RemainingDuration") and node.minutes("Duration"):
        days = node.minutes("RemainingDuration") / node.minutes("Duration") * task.arc["days"]
    task.arc["remaining_days"] = max(round_up(days), 1)
    stop, resume = node.moment("Stop"), node.moment("Resume")
    if resume and not (stop and time.first_day(stop) >= time.first_day(resume)):
        task.arc["resumes_on"] = str(time.first_day(resume))


def day_reached(tasks: list[Task], time: WorkingTime) -> date | None:
    """The first day after all the work that is reported as done."""

    def days(task: Task) -> Iterator[date]:
        start = task.node.moment("ActualStart") or task.node.moment("Start")
        finish = task.node.moment("ActualFinish") or task.node.moment("Finish")
        if finish and "actual_finish" in task.arc:
            yield time.day_from(finish)
        elif _is_running(task) and (stop := task.node.moment("Stop")):
            yield time.day_from(stop)
        elif start and "actual_start" in task.arc:
            done = task.arc["days"] - task.arc.get("remaining_days", task.arc["days"])
            yield time.first_day(start, max(done, 0))

    return max((day for task in tasks for day in days(task)), default=None)
