"""A file's tasks as arcs, with their ids and their lengths. Summary tasks drop out."""

from collections import Counter

from arcload.formats.cells.units import round_up
from arcload.formats.imports.draft import DraftTask, Figures
from arcload.formats.imports.msproject import xml
from arcload.formats.imports.msproject.calendar import WorkingTime
from arcload.formats.imports.msproject.outline import Task, read_outline
from arcload.formats.imports.msproject.xml import Node
from arcload.formats.imports.omissions import Omissions
from arcload.model import limits
from arcload.model.fields import Document

LONGEST_ID = 480
"""Leaves room for the UID that tells two tasks of one name apart."""


class Tasks:
    """All of a file's tasks `by_uid`, and the `leaves`, each with an arc that has no links yet."""

    def __init__(self, file: Node, time: WorkingTime, omissions: Omissions) -> None:
        self._file = file
        self._time = time
        self._omissions = omissions
        self._assigned = {
            each.text("TaskUID")
            for each in file.all("Assignments/Assignment")
            if each.number("ResourceUID") > 0
        }
        self.by_uid = read_outline(file, self._assigned, omissions)
        self.leaves = [task for task in self.by_uid.values() if task.leaves == [task]]
        uses = Counter((task.project, _preferred_id(task)) for task in self.leaves)
        for task in self.leaves:
            arc_id = _preferred_id(task)
            if uses[task.project, arc_id] > 1:
                arc_id += f" ({task.node.text('UID')})"
            task.draft = DraftTask(self._arc(task, arc_id), self._dates(task.node))

    def _arc(self, task: Task, arc_id: str) -> Document:
        node = task.node
        has_needs = node.text("UID") in self._assigned or node.minutes("Work")
        is_wait = task.is_elapsed and node.minutes("Duration") > 0 and not has_needs
        days = node.minutes("Duration") / xml.MINUTES_PER_DAY if is_wait else self._days(task)
        arc: Document = {"id": arc_id, "days": round_up(days), "after": [], "links": []}
        if node.minutes("Duration") and not is_wait:
            arc["days"] = max(arc["days"], 1)
        task.is_rounded = arc["days"] != round(days, 4)
        if task.is_rounded:
            self._omissions.add("parts of a day, which were rounded up", task.name)
        if task.custom_fields.get("days", "").isdecimal():
            arc["days"] = int(task.custom_fields["days"][:9])
        if is_wait:
            arc["elapsed"] = True
        if arc_id != task.name:
            arc["name"] = task.name[: limits.TEXT_LENGTH]
        if "shop" in task.custom_fields:
            arc["shop"] = task.custom_fields["shop"]
        return arc

    def _dates(self, node: Node) -> Figures:
        start, finish = node.moment("Start"), node.moment("Finish")
        first = start and self._time.first_day(start)
        last = finish and self._time.last_day(finish)
        return Figures(first, last)

    def _days(self, task: Task) -> float:
        """Working days: from the task's duration, or from its dates where that cannot tell."""
        node = task.node
        start, finish = node.moment("Start"), node.moment("Finish")
        minutes = node.minutes("Duration")
        has_own_calendar = node.text("CalendarUID") not in (
            "",
            "-1",
            self._file.text("CalendarUID"),
        )
        if node.flag("IsSubproject"):
            self._omissions.add("the contents of subprojects", task.name)
        if task.is_elapsed:
            self._omissions.add("elapsed durations of work, which became working days", task.name)
            return self._time.elapsed_as_days(start, minutes)
        by_duration = minutes / self._time.minutes_per_day
        if task.is_exported and has_own_calendar:
            self._omissions.add("the days on which work slows or pauses", task.name)
        if task.is_exported or not (start and finish):
            return by_duration
        by_dates = max(self._time.between(start, finish), 0)
        if not node.text("Duration"):
            return by_dates
        if has_own_calendar and minutes and by_dates != by_duration:
            self._omissions.add(
                "task calendars; the durations were taken from the dates", task.name
            )
            return by_dates
        if by_dates and by_dates <= by_duration - 1:
            self._omissions.add(
                "resources' longer days; the durations were taken from the dates", task.name
            )
            return by_dates
        # In a week of long days and a short one, a duration is no fixed number of days.
        return by_dates if self._time.is_uneven and abs(by_dates - by_duration) < 1 else by_duration


def _preferred_id(task: Task) -> str:
    return task.custom_fields.get("arc") or (task.node.text("ActivityID") or task.name)[:LONGEST_ID]
