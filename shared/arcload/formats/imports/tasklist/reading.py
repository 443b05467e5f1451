"""A table of tasks as a draft."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from arcload.formats.cells.rows import Row
from arcload.formats.cells.units import week_of
from arcload.formats.imports.draft import Draft
from arcload.formats.imports.tasklist.answers import DoubtError
from arcload.formats.imports.tasklist.columns import LENGTHS, Sheet
from arcload.formats.imports.tasklist.links import Link, Links
from arcload.formats.imports.tasklist.needs import (
    add_assignments,
    add_plain_names,
    add_resource,
    hours_of,
)
from arcload.formats.imports.tasklist.network import hold_until_start, write_links
from arcload.formats.imports.tasklist.orders import Members, group, order_of
from arcload.formats.imports.tasklist.outline import WORKERS, Entry, Outline
from arcload.formats.imports.tasklist.progress import add_progress, day_reached, is_left_out
from arcload.formats.imports.tasklist.records import Records
from arcload.formats.imports.tasklist.tasks import Tasks
from arcload.formats.imports.tasklist.workbook import TaskBook
from arcload.model import limits
from arcload.model.faults import Fault, InputError, quoted, refusal
from arcload.model.settings import Notify

PLAIN_SHEET_NAMES = ("sheet", "tabelle", "feuil", "blad", "hoja", "task", "tasks", "task_table")
SAYS = {
    "name": {"task name"},
    "days": {"days", "finish"},
    "elapsed": {"days"},
    "after": {"predecessors", "successor"},
    "links": {"predecessors", "successor"},
    "hours": {*WORKERS, *LENGTHS} - {"days"},
    "cost": {"cost", "other cost"},
    "earliest_start": {"start", "earliest start"},
}
"""By an arc's field: the columns that speak of it."""


class TableReader:
    """Reads a file's sheets into its `draft`. `title` names what the file leaves nameless."""

    def __init__(self, book: TaskBook, title: str, notify: Notify) -> None:
        if faults := list(book.tasks[0].faults()):
            raise DoubtError(faults)
        for notice in book.notices():
            notify(notice)
        self._book = book
        settings = book.settings.items()
        calendar = {name.partition(".")[2]: value for name, value in settings if "." in name}
        self.draft = Draft(
            book.settings.get("name", title), calendar, knows_today="start" in calendar
        )
        self._omissions = self.draft.omissions
        self._records = Records(book.settings, week_of(calendar), notify)
        self._tasks = Tasks(self.draft, self._records)
        self._orders: dict[str, Members] = {}
        self._links: list[Link] = []
        self._is_sequence = False
        self._read(title)

    def _read(self, title: str) -> None:
        for row in self._other_rows("resources"):
            add_resource(row, self.draft)
        for sheet in self._book.tasks:
            is_plainly_named = sheet.name.rstrip("0123456789 ").lower() in PLAIN_SHEET_NAMES
            self._add_sheet(
                sheet, title if is_plainly_named and len(self._book.tasks) == 1 else sheet.name
            )
        for row in self._other_rows("orders"):
            if row.get("order") in self._orders:
                row.setdefault("order name", row.pop("task name", None))
                self._orders[row["order"]].headings.append(row)
            elif "order" in row:
                self._omissions.add("orders that have no tasks", row["order"])
        if self._records.faults:
            raise InputError(self._records.faults)
        self._finish()

    def _other_rows(self, role: str) -> Iterator[Row]:
        for sheet in self._book.others.get(role, ()):
            yield from self._records.rows(sheet)

    def _add_sheet(self, sheet: Sheet, title: str) -> None:
        rows = self._records.rows(sheet)
        if len(rows) > 2 * limits.ARCS:
            raise refusal(f"sheet {quoted(sheet.name)}", f"has more than {limits.ARCS:,} tasks")
        add_plain_names(rows, self.draft)
        outline = Outline(sheet, rows, self._omissions)
        links = Links(outline, week_of(self.draft.calendar), self._records, self._omissions)
        found = list(links.in_cells())
        if len(self._book.tasks) == 1:
            found += [link for row in self._other_rows("links") for link in links.of_row(row)]
            self._assign(links)
        if not found and _is_sequence(outline):
            self._is_sequence = True
            self._omissions.assume("with no predecessors, an order's tasks follow one another")
            found = list(links.in_sequence())
        self._links += found
        for name, members in group(outline, found, title).items():
            if name in self._orders:
                cause = (
                    f"the order {quoted(name)} is on another sheet too; give the setting 'Sheet'"
                )
                raise DoubtError([Fault(f"sheet {quoted(sheet.name)}", cause)])
            self._orders[name] = members
            self._add_tasks(members)
        for name in outline.headings.keys() - self._orders.keys() - {""}:
            self._omissions.add("orders that have no tasks", name)

    def _assign(self, links: Links) -> None:
        by_entry: defaultdict[Entry, list[Row]] = defaultdict(list)
        for row in self._other_rows("assignments"):
            if entry := links.named_in(row, "task" if "task" in row else "task name"):
                by_entry[entry].append(row)
        for entry, rows in by_entry.items():
            if entry.is_summary:
                self._omissions.add("the resources of summaries", entry.name)
            else:
                add_assignments(entry, rows)

    def _add_tasks(self, members: Members) -> None:
        rows = [entry.row for entry in members.leaves]
        dates = {(row.get("start"), row.get("finish")) for row in rows}
        if self._is_sequence and len(rows) > 1 and len(dates) == 1:  # They are the order's.
            for row in rows:
                _move(row, "start", "earliest start")
                _move(row, "finish", "due")
        for entry in members.leaves:
            self._tasks.add(entry)

    def _finish(self) -> None:
        draft = self.draft
        gone = self._leave_out_cancelled()
        leaves = [entry for members in self._orders.values() for entry in members.leaves]
        if not leaves:
            raise refusal(f"sheet {quoted(self._book.tasks[0].name)}", "has no tasks")
        draft.calendar.setdefault("start", str(self._today(leaves)))
        draft.orders = [order_of(*order, self._omissions) for order in self._orders.items()]
        write_links(self._links, gone, self._omissions)
        for entry in leaves:
            self._tasks.add_cost(entry)
            add_progress(entry, draft.today, self._omissions)
            hold_until_start(entry, draft.today)
        totals = self._records.totals[self._book.tasks[0].name]
        if len(totals) == len(self._book.tasks) == 1:
            draft.total.hours, draft.total.cost = hours_of(totals[0]), totals[0].get("cost")
        meanings = self._book.meanings
        draft.silent_on = {field for field, columns in SAYS.items() if not columns & meanings}
        if self._is_sequence:
            draft.silent_on -= {"after", "links"}

    def _leave_out_cancelled(self) -> set[Entry]:
        gone: set[Entry] = set()
        for name, members in list(self._orders.items()):
            for entry in (each for each in members.leaves if is_left_out(each.row)):
                self._omissions.add("cancelled and inactive tasks", entry.name)
                gone.add(entry)
            members.leaves[:] = [entry for entry in members.leaves if entry not in gone]
            if not members.leaves:
                del self._orders[name]
        return gone

    def _today(self, leaves: list[Entry]) -> date:
        """The day that the progress has reached, or else the first start, or else the real one."""
        starts = filter(None, (entry.draft.stated.start for entry in leaves))
        return day_reached(leaves, self.draft.working_days) or min(starts, default=date.today())


def _is_sequence(outline: Outline) -> bool:
    """Whether tasks without links follow one another. Operations do, whatever else they have."""
    column = outline.sheet.column("task")
    are_operations = column is not None and column.header.name.startswith(("op", "seq", "step"))
    is_dated = any("start" in entry.row for entry in outline.entries)
    return are_operations or not (is_dated or "predecessors" in outline.sheet.meanings)


def _move(row: Row, field: str, to: str) -> None:
    if field in row:
        row.setdefault(to, row.pop(field))
