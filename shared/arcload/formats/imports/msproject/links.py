"""A file's links as links between arcs. Those of a summary task go to the tasks under it."""

from collections.abc import Sequence
from datetime import timedelta

from arcload.formats.cells.units import round_up
from arcload.formats.imports.links import LeafLinks, add_link
from arcload.formats.imports.msproject.calendar import WorkingTime
from arcload.formats.imports.msproject.outline import Task
from arcload.formats.imports.msproject.xml import IN_DAYS, LINK_TYPES, Node, is_elapsed, is_percent
from arcload.formats.imports.omissions import Omissions
from arcload.model.faults import quoted, refusal

ByUid = dict[str, Task]


class Links:
    """Reads the links of the tasks, which are given by UID and have their arcs already."""

    def __init__(
        self, tasks: ByUid, projects: Sequence[ByUid], time: WorkingTime, omissions: Omissions
    ) -> None:
        """`projects` are all those of the file, of which the tasks' own is one."""
        self._tasks = tasks
        self._projects = projects
        self._time = time
        self._omissions = omissions

    def add_to_arcs(self) -> None:
        """Fill each arc's `after` and `links`."""
        leaf_links = LeafLinks(self._omissions)
        for task in self._tasks.values():
            for link in task.node.all("PredecessorLink"):
                predecessor = self._predecessor(link)
                if not predecessor:
                    what = "links from tasks that are not in the file"
                    self._omissions.add(what, task.name)
                    continue
                kind = _link_type(link, task)
                lag = self._lag(link, kind, predecessor, task)
                for source, target in leaf_links.pairs(
                    kind, predecessor.leaves, task.leaves, task.name
                ):
                    is_own = self._tasks.get(source.node.text("UID")) is source
                    is_foreign = not is_own or source.project != target.project
                    whole_lag = self._whole_lag(lag, kind, source, target)
                    add_link(source.draft, target.draft, kind, whole_lag, is_foreign)

    def _predecessor(self, link: Node) -> Task | None:
        """The task that the link comes from, if it is in the file."""
        uid = link.text("PredecessorUID")
        if not link.flag("CrossProject"):
            return self._tasks.get(uid)
        # The converter names another project of the same file by its number.
        numbered = {str(number): tasks for number, tasks in enumerate(self._projects)}
        return numbered.get(link.text("CrossProjectName"), {}).get(uid)

    def _lag(self, link: Node, kind: str, predecessor: Task, task: Task) -> float:
        """LinkLag is in tenths of a minute, or in percent of the predecessor's duration."""
        unit = link.number("LagFormat", IN_DAYS)
        lag = link.number("LinkLag")
        minutes = lag / 100 * predecessor.node.minutes("Duration") if is_percent(unit) else lag / 10
        if lag and is_elapsed(unit):
            self._omissions.add("elapsed lags, which became working days", task.name)
            origin = predecessor.node.moment("Finish" if kind.startswith("F") else "Start")
            days = self._time.elapsed_as_days(origin, minutes)
        elif is_percent(unit) and predecessor.arc:
            days = lag / 100 * predecessor.arc["days"]
        else:
            days = minutes / self._time.minutes_per_day
        return days

    def _whole_lag(self, lag: float, kind: str, source: Task, target: Task) -> int:
        """Tasks that share a day in the file may do so here, or each rounding would add a day."""
        whole = round_up(lag)
        roundings = (whole != round(lag, 4)) + source.is_rounded + target.is_rounded
        first, last = source.draft.stated.finish, target.draft.stated.finish
        if not (roundings and first and last) or "elapsed" in source.arc | target.arc:
            return whole
        gap = self._time.days_between(first + timedelta(1), last + timedelta(1))
        gap += source.arc["days"] * kind.startswith("S") - target.arc["days"] * kind.endswith("S")
        return gap if whole - roundings <= gap < whole else whole


def _link_type(link: Node, task: Task) -> str:
    number = link.number("Type", LINK_TYPES.index("FS"))
    if number not in range(len(LINK_TYPES)):
        place = f"Task {quoted(task.name)}, PredecessorLink"
        raise refusal(place, f"has the unknown Type {link.text('Type')}")
    return LINK_TYPES[int(number)]
