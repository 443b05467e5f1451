"""An entry as an arc: its length, its needs and its cost."""

from datetime import date, timedelta
from functools import partial

from arcload.formats.cells.rows import Row
from arcload.formats.cells.units import round_up, week_of
from arcload.formats.imports.draft import UNASSIGNED, Draft, DraftTask, Figures
from arcload.formats.imports.tasklist.needs import Need, hours_of, needs_of
from arcload.formats.imports.tasklist.outline import Entry
from arcload.formats.imports.tasklist.records import Records
from arcload.formats.imports.tasklist.summaries import row_type
from arcload.model import limits

COLUMNS = {"id": "task", "name": "task name", "after": "predecessors", "links": "predecessors"}
"""The meaning of the column behind an arc's field, where the two are named otherwise."""


class Tasks:
    """Gives entries their drafts."""

    def __init__(self, draft: Draft, records: Records) -> None:
        self._draft = draft
        self._records = records
        self._assume = draft.omissions.assume
        self._hours_per_day = week_of(draft.calendar).hours_per_day
        self._workdays = draft.working_days

    def add(self, entry: Entry, *, names_machines: bool) -> None:
        """Make a leaf's arc, without its id, its links or its progress.

        Unless its sheet `names_machines`, it names work centers, in which many can work at once.
        """
        row = entry.row
        rows = [row, *entry.more]
        start, finish = (_date(row, field) for field in ("start", "finish"))
        needs = [need for each in rows for need in self._needs(each)]
        arc = {"days": self._days(entry, needs, start, finish), "after": [], "links": []}
        task = entry.draft = DraftTask(arc, Figures(start, finish), partial(_place, row))
        if "elapsed" in row and not needs:
            task.arc |= {"days": round_up(row["elapsed"]), "elapsed": True}
        for need in needs:
            self._add_need(entry, need)
        is_at_machine = names_machines and self._add_machine_beside_people(entry, needs)
        if shop := row.get("shop") or (None if is_at_machine else row.get("machine")):
            task.arc["shop"] = shop
        best, worst = (round_up(row.get(field, 0)) for field in ("best days", "worst days"))
        if 0 < best <= task.arc["days"] <= worst and "elapsed" not in task.arc:
            task.arc |= {"best_days": best, "worst_days": worst}
        if "earliest start" in row:
            task.arc["earliest_start"] = row["earliest start"]
        hours = [(hours_of(each), each.get("machine hours")) for each in rows]
        figures = [figure for pair in hours for figure in pair if figure is not None]
        if not figures:
            figures = [row[field] for field in row if field.startswith("hours:")]
        task.stated.hours = sum(figures) if figures else None

    def add_cost(self, entry: Entry) -> None:
        """Once all rates are known: whatever of the row's cost they do not explain."""
        task = entry.draft
        rows = [entry.row, *entry.more]
        if all(row.keys().isdisjoint(("cost", "other cost", "wage")) for row in rows):
            return
        other = sum(row.get("other cost", 0) for row in rows)
        task.add_cost(other)
        costs = [row.get("cost", row.get("wage", 0) * (hours_of(row) or 0)) for row in rows]
        if any(costs):
            task.stated.cost = sum(costs) + (0 if "cost" in entry.row else other)
            task.add_cost(max(task.stated.cost - self._draft.cost_of(task.arc), 0))
        elif other:
            task.stated.cost = self._draft.cost_of(task.arc)
        if "cost" in entry.row and "cost" in task.arc:
            self._assume("a task's cost, less any wages that the file gives, is paid at its finish")

    def _add_machine_beside_people(self, entry: Entry, needs: list[Need]) -> bool:
        """A machine without hours of its own is in use for as long as the people work."""
        row, task = entry.row, entry.draft
        if "machine" not in row or "machine hours" in row or not task.arc.get("hours"):
            return False
        machine = self._draft.resource(row["machine"], kind="machine", is_single=True)
        if any(need.resource is machine for need in needs):
            return False
        all_days = task.arc["days"] * self._hours_per_day
        task.beside_work = min(_longest(needs) or all_days, all_days)
        task.need(machine, task.beside_work)
        self._assume("a machine without hours is in use while its task's people work", entry.name)
        return True

    def _needs(self, row: Row) -> list[Need]:
        try:
            needs = list(needs_of(row, self._draft))
        except ValueError as error:
            self._records.add_fault(row, "resource", str(error))
            return []
        if wage := row.get("wage"):
            for resource in filter(None, (need.resource for need in needs)):
                resource.rate = min(resource.rate or wage, wage)
        return needs

    def _days(
        self, entry: Entry, needs: list[Need], start: date | None, finish: date | None
    ) -> int:
        row = entry.row
        by_hours = _longest(needs)
        if start and finish and finish < start:
            self._records.add_fault(row, "finish", f"{finish} is before the start, {start}")
        if "days" in row:
            days = max(round_up(row["days"]), 1 if by_hours else 0)
            if days != round(row["days"], 4):
                self._draft.omissions.add("parts of a day, which were rounded up", entry.name)
            return days
        if row_type(row) == "milestone" and start == finish and not by_hours:
            return 0
        if start and finish:
            return max(self._workdays.count(start, finish + timedelta(1)), 1)
        if by_hours:
            self._assume(
                "a task without a duration is worked by its crew, or else by one person or "
                f"machine, for {self._hours_per_day:g} hours a day",
                entry.name,
            )
            return min(max(round_up(by_hours / self._hours_per_day), 1), limits.HORIZON_DAYS)
        self._assume("a task with neither days nor hours takes one day", entry.name)
        return 1

    def _add_need(self, entry: Entry, need: Need) -> None:
        task = entry.draft
        resource, units, hours = need
        if not resource:
            task.add_cost(units)
        elif not task.arc["days"]:
            self._draft.omissions.add("the resources of milestones", entry.name)
        elif resource.kind == "material":
            task.need(resource, units)
        else:
            if hours is None:
                self._assume("a resource without hours works all of its task's days", entry.name)
                days = entry.row.get("days") or task.arc["days"]
                hours = round(units * days * self._hours_per_day, 6)
            if resource.name == UNASSIGNED:
                self._assume(
                    f"work that has no resource is done by the skill '{UNASSIGNED}'", entry.name
                )
            task.need(resource, hours)


def _longest(needs: list[Need]) -> float:
    """The hours for which the busiest of a task's people or machines works."""
    return max((need.hours / need.units for need in needs if need.hours), default=0)


def _date(row: Row, field: str) -> date | None:
    return date.fromisoformat(row[field]) if field in row else None


def _place(row: Row, field: str) -> str:
    meaning = COLUMNS.get(field, field.replace("_", " "))
    if meaning == "task" and "task" not in row:
        meaning = "task name"
    return row.place(meaning if meaning in row.origin.positions else "")
