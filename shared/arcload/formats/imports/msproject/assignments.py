"""A file's assignments and costs, as the hours, the materials and the cost of arcs."""

from collections import defaultdict
from datetime import datetime
from itertools import chain, product
from typing import NamedTuple

from arcload.changes.running import is_work
from arcload.formats.imports.draft import UNASSIGNED, Draft, Resource, key_of
from arcload.formats.imports.msproject.calendar import WorkingTime
from arcload.formats.imports.msproject.outline import Task, project_summary
from arcload.formats.imports.msproject.resources import is_cost, rate_of, resource_of
from arcload.formats.imports.msproject.tasks import Tasks
from arcload.formats.imports.msproject.xml import Node
from arcload.model.faults import quoted

RATE_NOISE = 0.995
"""A rate that is worked out from a rounded cost may be this far under the true one."""


class Assignment(NamedTuple):
    """What a task takes of a resource, and what the file pays for it."""

    resource: Resource | None
    """None for money alone."""
    amount: float
    cost: float
    remaining: float | None = None

    @property
    def hours(self) -> float:
        """Its amount, if that is work."""
        return self.amount if self.resource and self.resource.kind != "material" else 0


class Assignments:
    """Arcload has one rate for a resource, so it takes the lowest, and the rest as tasks' cost."""

    def __init__(self, file: Node, tasks: Tasks, time: WorkingTime, draft: Draft) -> None:
        self._file = file
        self._tasks = tasks
        self._time = time
        self._draft = draft
        self._by_task: defaultdict[Task, list[Assignment]] = defaultdict(list)
        self._known = set(draft.resources)
        resources = {each.text("UID"): each for each in file.all("Resources/Resource")}
        nodes = file.all("Assignments/Assignment")
        # Those that state their work come first, since the others get what the task has left.
        for node in sorted(nodes, key=lambda node: not node.text("Work")):
            task = tasks.by_uid.get(node.text("TaskUID"))
            resource = resources.get(node.text("ResourceUID"))
            if task and resource and (resource.text("Name") or resource.number("UID") > 0):
                self._by_task[task].append(self._read(node, resource, task))
        for task in tasks.leaves:
            self._add_unassigned_work(task)

    def add(self) -> None:
        """Give the arcs their needs and costs, and their tasks the file's own figures."""
        self._settle_rates()
        for task in self._tasks.leaves:
            self._add_to_leaf(task)
        for task in reversed(self._tasks.by_uid.values()):
            if not task.arc:
                self._hand_down(task.leaves, self._by_task[task], task.node)
        if self._tasks.leaves and (summary := project_summary(self._file)):
            self._hand_down(self._tasks.leaves, [], summary)
        for task in self._tasks.leaves:
            if task.arc.get("cost", 0) < 0:
                del task.arc["cost"]

    def _read(self, node: Node, of: Node, task: Task) -> Assignment:
        if is_cost(of):
            return Assignment(None, 0, node.money("Cost") or 0)
        resource = resource_of(of, self._file, self._time, self._draft)
        units = node.number("Units", 1)
        amount = node.hours("Work")  # A material's quantity is written as hours too.
        per_use = of.money("CostPerUse") or 0
        if resource.kind == "material":
            amount = amount or units
        else:
            per_use *= units
            if amount is None:
                amount = self._unstated_work(task, units)
        cost = node.money("Cost")
        if cost is None:
            start = task.node.moment("Start") or datetime.fromisoformat(str(self._draft.today))
            cost = per_use + amount * rate_of(
                of, "StandardRate", start, node.number("CostRateTable")
            )
        return Assignment(resource, amount, cost, node.hours("RemainingWork"))

    def _unstated_work(self, task: Task, units: float) -> float:
        """All of the task's days, as far as the task's own work leaves room for that."""
        hours: float = task.arc.get("days", 0) * self._time.minutes_per_day / 60 * units
        if work := task.node.hours("Work"):
            return min(hours, max(work - sum(each.hours for each in self._by_task[task]), 0))
        return hours

    def _add_unassigned_work(self, task: Task) -> None:
        """A task's work beyond that of its assignments. With one resource, that one does it."""
        assignments = self._by_task[task]
        hours = task.node.minutes("Work") / 60 - sum(each.hours for each in assignments)
        if hours < 0.05:
            return
        workers = [each.resource for each in assignments if each.hours]
        resource = workers[0] if len(workers) == 1 else None
        resource = resource or self._draft.resource(UNASSIGNED)
        what = f"work that has no resource is done by {quoted(resource.name)}"
        self._draft.omissions.assume(what, task.name)
        explained = (task.node.money("FixedCost") or 0) + sum(each.cost for each in assignments)
        cost = max((task.node.money("Cost") or 0) - explained, 0)
        assignments.append(Assignment(resource, hours, min(cost, hours * resource.price)))

    def _settle_rates(self) -> None:
        """A resource without a rate gets one only if all of its work is paid for."""
        rates: defaultdict[str, list[float]] = defaultdict(list)
        for resource, amount, cost, _ in chain.from_iterable(self._by_task.values()):
            if resource and key_of(resource.name) not in self._known and amount > 0:
                rates[resource.name].append(round(max(cost, 0) / amount, 4))
        for name, paid in rates.items():
            resource = self._draft.resource(name)
            if not resource.rate:
                resource.rate = min(paid)
            elif 0 < (lowest := min(filter(None, paid), default=0)) < resource.rate * RATE_NOISE:
                resource.rate = lowest

    def _add_to_leaf(self, task: Task) -> None:
        node, draft = task.node, task.draft
        assignments = self._by_task[task]
        fixed_cost = node.money("FixedCost") or 0
        draft.add_cost(fixed_cost)
        for assignment in assignments:
            self._take(task, assignment, 1)
        cost = fixed_cost + sum(each.cost for each in assignments)
        draft.stated.hours = node.hours("Work") or sum(each.hours for each in assignments)
        draft.stated.cost = node.money("Cost") or cost
        if draft.stated.cost > cost + 0.05:
            what = "a cost that no assignment explains is paid at the task's finish"
            self._draft.omissions.assume(what, task.name)
            draft.add_cost(draft.stated.cost - cost)
        _add_share_done(task, assignments)

    def _take(self, task: Task, assignment: Assignment, share: float) -> None:
        resource, amount, cost, _ = assignment
        if resource and is_work(task.arc) and amount > 0:
            task.draft.need(resource, amount * share)
            cost = max(cost - amount * resource.price, 0)
        elif amount:
            self._draft.omissions.add("the work, but not the cost, of milestones", task.name)
        task.draft.add_cost(cost * share)

    def _hand_down(self, leaves: list[Task], assignments: list[Assignment], node: Node) -> None:
        """A summary's own work is spread over its tasks, and its fixed cost falls on the last."""
        work = [leaf for leaf in leaves if is_work(leaf.arc)]
        days = sum(leaf.arc["days"] for leaf in work)
        shares = [(leaf, leaf.arc["days"] / days) for leaf in work] or [(leaves[-1], 1)]
        for assignment, (leaf, share) in product(assignments, shares):
            self._take_from_summary(leaf, assignment, share)
        fixed_cost = node.money("FixedCost") or 0
        if fixed_cost > 0 and (cost := node.money("Cost")):
            # From Primavera, a summary's fixed cost is only the sum of its tasks'.
            fixed_cost = min(fixed_cost, cost - sum(leaf.draft.stated.cost or 0 for leaf in leaves))
            fixed_cost = max(fixed_cost, 0)
        last = max(leaves, key=lambda leaf: leaf.node.text("Finish"))
        self._take_from_summary(last, Assignment(None, 0, fixed_cost), 1)

    def _take_from_summary(self, leaf: Task, assignment: Assignment, share: float) -> None:
        self._take(leaf, assignment, share)
        stated = leaf.draft.stated
        stated.hours = (stated.hours or 0) + assignment.hours * share
        stated.cost = (stated.cost or 0) + assignment.cost * share


def _add_share_done(task: Task, assignments: list[Assignment]) -> None:
    """Work need not be done at an even rate, so what remains of it is kept apart from the days."""
    hours = sum(task.arc.get("hours", {}).values())
    if "remaining_days" not in task.arc or not hours:
        return
    parts = [each.remaining for each in assignments if each.hours]
    remaining = task.node.hours("RemainingWork")
    if remaining is None and None not in parts:
        remaining = sum(filter(None, parts))
    if remaining is None and task.node.text("PercentWorkComplete"):
        remaining = hours * (1 - task.node.number("PercentWorkComplete") / 100)
    if remaining is not None:
        task.arc["share_done"] = min(max(1 - remaining / hours, 0), 1)
