"""MS Project files as a draft: one order for each, or those that a plan was exported from."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from arcload.formats.imports.draft import Draft, DraftOrder, Tally
from arcload.formats.imports.msproject.assignments import Assignments
from arcload.formats.imports.msproject.calendar import WorkingTime
from arcload.formats.imports.msproject.constraints import add_constraints, has_due_date
from arcload.formats.imports.msproject.links import Links
from arcload.formats.imports.msproject.outline import Task, project_summary
from arcload.formats.imports.msproject.progress import add_progress, day_reached
from arcload.formats.imports.msproject.resources import named_resources, resource_of
from arcload.formats.imports.msproject.tasks import Tasks
from arcload.formats.imports.msproject.xml import Node
from arcload.formats.imports.omissions import Omissions
from arcload.model import limits
from arcload.model.faults import refusal


class ProjectFile:
    """One project's tasks, with their links and their progress."""

    def __init__(self, file: Node, title: str, omissions: Omissions) -> None:
        self.node = file
        self.title = file.text("Title") or file.text("Name").removesuffix(".xml") or title
        self.time = WorkingTime(file, omissions)
        self.tasks = Tasks(file, self.time, omissions)
        add_progress(self.tasks.leaves, self.time, omissions)
        status = file.moment("StatusDate")
        self.status_date = status and self.time.day_from(status)
        starts = [task.draft.stated.start for task in self.tasks.leaves]
        starts.append((moment := file.moment("StartDate")) and self.time.day_from(moment))
        self.start = min(filter(None, starts), default=None)


def draft_of(files: Sequence[Node], title: str) -> Draft:
    """The largest project gives the calendar. One that has no title of its own gets `title`."""
    omissions = Omissions()
    projects = [ProjectFile(file, title, omissions) for file in files]
    # Primavera adds the projects that the exported ones are linked to, and marks them.
    others = [project for project in projects if not project.node.flag("ExportFlag", True)]
    others = others if len(others) < len(projects) else []
    every_task = [{} if project in others else project.tasks.by_uid for project in projects]
    projects = [project for project in projects if project not in others]
    for project in others:
        omissions.add("projects that were not chosen for the export", project.title)
    for project in projects:
        Links(project.tasks.by_uid, every_task, project.time, omissions).add_to_arcs()
    if not any(each.tasks.leaves or named_resources(each.node) for each in projects):
        raise refusal("", "the file has no tasks")
    projects = [project for project in projects if project.tasks.leaves] or projects
    main = max(projects, key=lambda project: len(project.tasks.leaves))
    calendar = {
        "start": str(_today(projects)),
        "workdays": main.time.workdays,
        "hours_per_shift": main.time.minutes_per_day / 60,
        "holidays": main.time.holidays,
        "extra_workdays": main.time.extra_workdays,
    }
    knows_today = any(project.status_date for project in projects)
    draft = Draft(main.title, calendar, [], {}, omissions, knows_today)
    for project in projects:
        if project.time.workdays != main.time.workdays:
            omissions.add("a project's own working week", project.title)
        add_constraints(project.tasks.by_uid.values(), project.time, draft.today, omissions)
        _hold_until_project_start(project, draft.today)
        Assignments(project.node, project.tasks, project.time, draft).add()
        _add_orders(draft, project)
        _add_to_tally(draft.tally, project)
        if not main.tasks.leaves:
            omissions.assume("the file is a pool of resources, since it has no tasks")
            for node in named_resources(project.node):
                resource_of(node, project.node, project.time, draft)
    return draft


def _today(projects: list[ProjectFile]) -> date:
    """The status date, or else the day that the progress has reached, or else the first start."""
    reached = (day_reached(each.tasks.leaves, each.time) for each in projects)
    today = (
        max(filter(None, (each.status_date for each in projects)), default=None)
        or max(filter(None, reached), default=None)
        or min(filter(None, (each.start for each in projects)), default=None)
    )
    if not today:
        raise refusal("Project, StartDate", "is required where no task has a start")
    return today


def _hold_until_project_start(project: ProjectFile, today: date) -> None:
    """Keep the first arcs of a project that begins later from starting today."""
    if not project.start or project.start <= today:
        return
    for task in project.tasks.leaves:
        if not (task.is_exported or task.arc["after"] or "start_on" in task.arc):
            task.arc["earliest_start"] = max(task.arc.get("earliest_start", ""), str(project.start))


def _add_orders(draft: Draft, project: ProjectFile) -> None:
    title = project.title[: limits.TEXT_LENGTH - 10]
    if any(order.terms["id"] == title for order in draft.orders):
        title += f" ({len(draft.orders) + 1})"
    by_order: defaultdict[str, list[Task]] = defaultdict(list)
    for task in project.tasks.leaves:
        by_order[task.project or title].append(task)
    for name, tasks in by_order.items():
        order = DraftOrder({"id": name}, [task.draft for task in tasks])
        summaries = [each.node for each in tasks[0].ancestors if len(each.leaves) == len(tasks)]
        whole = project_summary(project.node) if len(by_order) == 1 else None
        if summary := whole or next(iter(summaries), None):
            order.total.hours, order.total.cost = summary.hours("Work"), summary.money("Cost")
            if deadline := summary.moment("Deadline"):
                order.terms["due"] = str(deadline.date())
        if must_finish := project.node.moment("MustFinishBy"):
            order.terms["due"] = str(project.time.last_day(must_finish))
        draft.orders.append(order)


def _add_to_tally(tally: Tally, project: ProjectFile) -> None:
    """Count from the file's own fields, and not from the arcs that were made of them."""
    rows = [node for node in project.node.all("Tasks/Task") if not node.flag("IsNull")]
    summaries = len(project.tasks.by_uid) - len(project.tasks.leaves)
    summaries += project_summary(project.node) is not None
    tally.rows += len(rows)
    tally.fates["summary"] += summaries
    tally.fates["row left out"] += len(rows) - summaries - len(project.tasks.leaves)
    tally.links += sum(len(node.all("PredecessorLink")) for node in rows)
    tally.due_dates += sum(map(has_due_date, (project.node, *rows)))
    for node in (task.node for task in project.tasks.leaves):
        percent = node.number("PercentComplete")
        is_finished = bool(node.moment("ActualFinish") or percent >= 100)
        tally.finished += is_finished
        tally.running += bool(node.moment("ActualStart") or percent) and not is_finished
