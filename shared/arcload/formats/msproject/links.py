"""A file's links as links between arcs. Those of a summary task go to the tasks under it."""

from datetime import timedelta

from arcload.formats.imports.links import LeafLinks, add_link
from arcload.formats.imports.omissions import Omissions
from arcload.formats.msproject.calendar import WorkingTime
from arcload.formats.msproject.outline import Task
from arcload.formats.msproject.xml import IN_DAYS, LINK_TYPES, Node, is_elapsed, is_percent
from arcload.formats.tables.units import round_up
from arcload.model.faults import quoted, refusal


class Links:
    """Reads the links of the tasks, which are given by UID and have their arcs already."""

    def __init__(self, tasks: dict[str, Task], time: WorkingTime, omissions: Omissions) -> None:
        self._tasks = tasks
        self._time = time
        self._omissions = omissions

    def add_to_arcs(self) -> None:
        """Fill each arc's `after` and `links`."""
        leaf_links = LeafLinks(self._omissions)
        for task in self._tasks.values():
            for link in task.node.all("PredecessorLink"):
                predecessor = self._predecessor(link, task)
                if not predecessor:
                    what = "links from other projects, or from tasks that are missing"
                    self._omissions.add(what, task.name)
                    continue
                kind = _link_type(link, task)
                lag = self._lag(link, kind, predecessor, task)
                for source, target in leaf_links.pairs(
                    kind, predecessor.leaves, task.leaves, task.name
                ):
                    add_link(
                        source.draft, target.draft, kind, self._whole_lag(lag, kind, source, target)
                    )

    def _predecessor(self, link: Node, task: Task) -> Task | None:
        """The task that the link comes from, if it is in the file and of the same project."""
        predecessor = self._tasks.get(link.text("PredecessorUID"))
        if not predecessor or link.flag("CrossProject"):
            return None
        is_same_project = predecessor.leaves[0].project == task.leaves[0].project
        return predecessor if is_same_project else None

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
