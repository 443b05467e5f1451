"""A sheet's rows as orders, summaries and tasks."""

from dataclasses import dataclass, field
from functools import cached_property

from arcload.formats.cells.rows import Row
from arcload.formats.imports.draft import Draft, DraftTask
from arcload.formats.imports.tasklist.columns.sheet import Sheet
from arcload.formats.imports.tasklist.summaries import (
    NAMING,
    WORKERS,
    Decide,
    Levels,
    has_work,
    is_text_only,
    levels_of,
    row_type,
    under_parents,
)

OF_TASKS = (*NAMING, "sequence", "days", "predecessors", "start", "finish")
OF_LINKS = {"predecessors", "successor", "type", "lag"}
DEEPEST_LEVEL = 100


@dataclass(eq=False)
class Entry:
    """A task or a summary. It may go on over `more` rows, each for another resource."""

    row: Row
    order: str
    """As its column has it, or empty."""
    more: list[Row] = field(default_factory=list)
    link_rows: list[Row] = field(default_factory=list)
    """Rows that repeat it, each for another link."""
    top: "Entry | None" = None
    """The outermost summary over it."""
    leaves: list["Entry"] = field(default_factory=list)
    draft: DraftTask = field(default_factory=lambda: DraftTask({}))

    @cached_property
    def name(self) -> str:
        """The best that its row has."""
        if "from node" in self.row and self.row.keys().isdisjoint(("task name", "task")):
            return f"{self.row['from node']}-{self.row.get('to node', '')}"
        names = ("task name", "task", "outline number", "resource", "machine")
        return str(next(filter(None, map(self.row.get, names)), "Work"))

    @property
    def is_summary(self) -> bool:
        """Whether other entries are under it."""
        return self.leaves != [self]


class Outline:
    """The `entries` of a sheet, and by order the `headings`: rows that are only about the order."""

    def __init__(self, sheet: Sheet, rows: list[Row], draft: Draft, decide: Decide) -> None:
        self.sheet = sheet
        self.entries: list[Entry] = []
        self.headings: dict[str, list[Row]] = {}
        self._names_tasks = bool(sheet.meanings & NAMING)
        self._linked: dict[tuple[str, str], Entry] = {}
        order = ""
        for row in under_parents(rows) if "parent" in sheet.meanings else rows:
            order = row.get("order", order)
            self._add(row, order)
        orders = [entry.order for entry in self.entries]
        self._nest(levels_of([entry.row for entry in self.entries], orders, decide))
        self._account(draft)
        self.entries = [entry for entry in self.entries if entry.leaves]

    def _account(self, draft: Draft) -> None:
        omissions, fates = draft.omissions, draft.tally.fates
        if "outline level" in self.sheet.meanings:
            for entry in (each for each in self.entries if "outline level" not in each.row):
                omissions.assume("a row without an outline level is a task", entry.name)
        summaries = [entry.name for entry in self.entries if entry.is_summary and entry.leaves]
        if summaries:
            omissions.assume("these rows are summaries of the tasks under them", *summaries)
        if notes := [entry.name for entry in self.entries if not entry.leaves]:
            omissions.add("rows that have nothing but a text", *notes)
        fates["summary"] += len(summaries)
        fates["note"] += len(notes)
        fates["row that names no task"] += sum(map(len, self.headings.values()))
        further = (len(each.more) + len(each.link_rows) for each in self.entries)
        fates["further row of a task"] += sum(further)

    def _add(self, row: Row, order: str) -> None:
        last = self.entries[-1] if self.entries and self.entries[-1].order == order else None
        key = order, row.get("task") or row.get("task name", "")
        if (first := self._linked.get(key)) and _repeats(first.row, row):
            first.link_rows.append(row)
        elif last and self._continues(last, row):
            last.more.append(row)
        elif (
            row.keys() & NAMING
            or (row.keys() >= {"start", "finish"} and not self._names_tasks)
            or (has_work(row) and (last or not self._names_tasks))
            or (has_work(row) and (row.keys() & WORKERS or not order))
        ):
            self.entries.append(Entry(row, order))
            if key[1] and not OF_LINKS.isdisjoint(row):
                self._linked[key] = self.entries[-1]
        else:
            self.headings.setdefault(order, []).append(row)

    def _continues(self, last: Entry, row: Row) -> bool:
        """A further resource of the task above, with the task's own cells blank or repeated."""
        if any(row[field] != last.row.get(field) for field in OF_TASKS if field in row):
            return False
        workers = [tuple(map(each.get, WORKERS)) for each in (row, last.row, *last.more[-50:])]
        return self._names_tasks and any(workers[0]) and workers[0] not in workers[1:]

    def _nest(self, levels: Levels) -> None:
        path: list[tuple[float, Entry]] = []
        following = [*zip(levels, self.entries, strict=True), None][1:]
        for level, entry, below in zip(levels, self.entries, following, strict=False):
            while path and (path[-1][0] >= level or path[-1][1].order != entry.order):
                path.pop()
            entry.top = path[0][1] if path else None
            has_children = below and below[0] > level and below[1].order == entry.order
            if has_children and len(path) < DEEPEST_LEVEL:
                path.append((level, entry))
            elif not _is_heading(entry.row):
                for each in (entry, *(summary for _, summary in path)):
                    each.leaves.append(entry)


def _repeats(first: Row, row: Row) -> bool:
    """Whether a row is the same task again, with another link."""
    differing = {field for field in row if row[field] != first.get(field)}
    return bool(differing) and differing <= OF_LINKS


def _is_heading(row: Row) -> bool:
    is_empty_summary = "row type" in row and row_type(row) in ("project", "summary")
    has_length = row.get("days") or row.get("hours") or "finish" in row
    return is_text_only(row) or (is_empty_summary and not has_length)
