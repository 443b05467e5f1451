"""A file's tasks, as the tree that their outline levels make."""

from dataclasses import dataclass, field

from arcload.formats.imports.draft import DraftTask
from arcload.formats.imports.msproject.xml import CUSTOM_FIELDS, Node, is_elapsed
from arcload.formats.imports.omissions import Omissions
from arcload.model.fields import Document

DEEPEST_LEVEL = 100


@dataclass(eq=False)
class Task:
    """A task of the file, and the arc that it becomes. A summary task becomes none."""

    node: Node
    ancestors: list["Task"]
    """The summary tasks that it is under, the outermost first."""
    custom_fields: dict[str, str]
    """What Arcload stored with it, if the file is an exported plan."""
    leaves: list["Task"] = field(default_factory=list)
    """The tasks without subtasks at or below it."""
    draft: DraftTask = field(default_factory=lambda: DraftTask({}))
    is_rounded: bool = False
    """Whether its duration is no whole number of days."""

    @property
    def arc(self) -> Document:
        """Its arc, which for a summary is empty."""
        return self.draft.arc

    @property
    def is_elapsed(self) -> bool:
        """Whether its duration is calendar time."""
        return is_elapsed(self.node.number("DurationFormat"))

    @property
    def name(self) -> str:
        """Its name, or else one made from its number."""
        return self.node.text("Name") or f"Task {self.node.text('ID') or self.node.text('UID')}"

    @property
    def is_exported(self) -> bool:
        """Whether it is an arc of a plan that Arcload wrote."""
        return "arc" in self.custom_fields

    @property
    def project(self) -> str | None:
        """The project that it was exported from, if any."""
        return self.custom_fields.get("project")


def read_outline(file: Node, assigned: set[str], omissions: Omissions) -> dict[str, Task]:
    """The file's own active tasks, by UID. Those with the UIDs `assigned` have resources."""
    field_ids = _arcload_field_ids(file)
    tasks = []
    path: list[Task] = []
    for node in file.all("Tasks/Task"):
        if node.flag("IsNull") or _is_project_summary(node):
            continue
        while path and path[-1].node.number("OutlineLevel") >= node.number("OutlineLevel"):
            path.pop()
        if len(path) > DEEPEST_LEVEL:
            raise node.fault("OutlineLevel", f"at most {DEEPEST_LEVEL}")
        task = Task(node, path.copy(), _custom_fields(node, field_ids))
        is_left_out = not node.flag("Active", True) or node.flag("ExternalTask")
        if is_left_out:
            omissions.add("inactive and external tasks", task.name)
        else:
            tasks.append(task)
            path.append(task)
    tasks = _without_blank_rows(tasks, assigned, omissions)
    _collect_leaves(tasks)
    return {task.node.text("UID"): task for task in tasks}


def _without_blank_rows(tasks: list[Task], assigned: set[str], omissions: Omissions) -> list[Task]:
    """MS Project makes a task of any row that was typed in, and keeps it when that is cleared."""
    links = (link for task in tasks for link in task.node.all("PredecessorLink"))
    in_use = assigned | {link.text("PredecessorUID") for link in links}
    in_use |= {summary.node.text("UID") for task in tasks for summary in task.ancestors}

    def is_blank(node: Node) -> bool:
        has_content = node.text("Name") or node.text("ActivityID") or node.all("PredecessorLink")
        has_load = node.minutes("Work") or node.money("Cost")
        return not (has_content or has_load or node.text("UID") in in_use)

    blank = {task for task in tasks if is_blank(task.node)}
    if not blank or len(blank) == len(tasks):
        return tasks
    names = (task.name for task in tasks if task in blank)
    omissions.add("rows that have no name, no link and no work", *names)
    return [task for task in tasks if task not in blank]


def project_summary(file: Node) -> Node | None:
    """The task that stands for the whole file, if it has one."""
    return next(filter(_is_project_summary, file.all("Tasks/Task")[:1]), None)


def _is_project_summary(node: Node) -> bool:
    looks_like_summary = node.flag("Summary") or node.text("OutlineLevel") in ("", "0")
    return node.text("UID") == "0" and looks_like_summary


def _arcload_field_ids(file: Node) -> dict[str, str]:
    """Those of `CUSTOM_FIELDS` that the file declares as Arcload's, and not as a user's own."""
    declared = {
        each.text("FieldID")
        for each in file.all("ExtendedAttributes/ExtendedAttribute")
        if each.text("Alias").startswith("Arcload")
    }
    return {name: field_id for name, field_id in CUSTOM_FIELDS.items() if field_id in declared}


def _custom_fields(node: Node, field_ids: dict[str, str]) -> dict[str, str]:
    values = {each.text("FieldID"): each.text("Value") for each in node.all("ExtendedAttribute")}
    return {name: values[field_id] for name, field_id in field_ids.items() if field_id in values}


def _collect_leaves(tasks: list[Task]) -> None:
    summaries: set[Task] = set()
    for task in tasks:
        summaries.update(task.ancestors)
    for task in tasks:
        if task not in summaries:
            for each in (task, *task.ancestors):
                each.leaves.append(task)
