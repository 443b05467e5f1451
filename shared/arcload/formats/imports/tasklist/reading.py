"""A table of tasks as a draft."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cached_property

from arcload.formats.cells.rows import Row
from arcload.formats.imports.answers import DOUBTFUL_ROWS, REPEATED_IDS, WITHOUT_LINKS, Question
from arcload.formats.imports.draft import Draft
from arcload.formats.imports.tasklist.columns.sheet import Sheet
from arcload.formats.imports.tasklist.columns.vocabulary import LENGTHS, LINKS, PROGRESS
from arcload.formats.imports.tasklist.counting import add_numbers, add_reports, add_rows
from arcload.formats.imports.tasklist.links import Link, Links
from arcload.formats.imports.tasklist.needs import (
    add_assignments,
    add_plain_names,
    add_resource,
    hours_of,
)
from arcload.formats.imports.tasklist.network import hold_until_start, write_links
from arcload.formats.imports.tasklist.orders import (
    Members,
    group,
    order_of,
    repeated_id,
    share_quantity,
)
from arcload.formats.imports.tasklist.outline import Entry, Outline
from arcload.formats.imports.tasklist.preamble import stated_above
from arcload.formats.imports.tasklist.progress import (
    add_progress,
    day_reached,
    is_left_out,
    settle_progress,
)
from arcload.formats.imports.tasklist.records import Records
from arcload.formats.imports.tasklist.summaries import WORKERS
from arcload.formats.imports.tasklist.tasks import Tasks
from arcload.formats.imports.tasklist.timing import check_days, date_numbered_days
from arcload.formats.imports.tasklist.workbook import TaskBook
from arcload.model import limits
from arcload.model.faults import Fault, InputError, quoted, refusal
from arcload.model.settings import Notify
from arcload.model.words import first_few

PLAIN_SHEET_NAMES = ("sheet", "tabelle", "feuil", "blad", "hoja", "task", "tasks", "task_table")
SAYS = {
    "name": {"task name"},
    "days": {"days", "finish", "start and finish"},
    "elapsed": {"days"},
    "after": LINKS,
    "links": LINKS,
    "hours": {*WORKERS, *LENGTHS, "people", "people of this trade"} - {"days"},
    "cost": {"cost", "other cost"},
    "progress": PROGRESS,
    "earliest_start": {"start", "earliest start", "start and finish"},
}
"""By an arc's field: the columns that speak of it."""


class TableReader:
    """Reads a file's sheets into its `draft`. `title` names what the file leaves nameless.

    Where something has to be asked, it goes on with the proposal, and adds to `questions`.
    """

    def __init__(self, book: TaskBook, title: str, notify: Notify) -> None:
        self._book = book
        self._title = title
        self._notify = notify
        settings = dict(book.settings)
        calendar = {name.partition(".")[2]: settings[name] for name in settings if "." in name}
        if "start" not in calendar and (stated := stated_above(book.main).get("today")):
            calendar["start"] = stated
        self.draft = Draft(settings.get("name", title), calendar, knows_today="start" in calendar)
        calendar.setdefault("start", str(date.today()))
        self._omissions = self.draft.omissions
        self._records = Records(settings, self.draft, notify)
        self._orders: dict[str, Members] = {}
        self._terms: defaultdict[str, list[Row]] = defaultdict(list)
        """By order: its rows on the sheets of orders."""
        self._links: list[Link] = []
        self._is_sequence = self._counts_from_today = False

    @property
    def questions(self) -> list[Fault]:
        """All that have come up so far."""
        faults = (*self._book.faults, *self._records.faults)
        return [fault for fault in faults if isinstance(fault, Question)]

    def read(self) -> Draft:
        """Raises `InputError`, with the questions too, if even the proposals give no draft."""
        book, title = self._book, self._title
        self._refuse_faults()
        for notice in book.notices():
            self._notify(notice)
        self._add_holidays()
        for row in self._other_rows("resources"):
            add_resource(row, self.draft)
        for row in (row for row in self._other_rows("orders") if "order" in row):
            row["order name"] = row.pop("task name", row.get("order name"))
            self._terms[row["order"]].append(row)
        for sheet in book.tasks:
            is_plainly_named = sheet.name.rstrip("0123456789 ").lower() in PLAIN_SHEET_NAMES
            self._add_sheet(
                sheet, title if is_plainly_named and len(book.tasks) == 1 else sheet.name
            )
        if self._terms:
            self._omissions.add("orders that have no tasks", *self._terms)
        self._refuse_faults()
        self._finish()
        return self.draft

    def _refuse_faults(self) -> None:
        faults = [*self._book.faults, *self._records.faults]
        if len(faults) > len(self.questions):
            raise InputError(faults)

    def _rows(self, sheet: Sheet) -> list[Row]:
        rows = self._records.rows(sheet)
        add_numbers(self.draft.tally, sheet, rows, is_named=bool(self._book.prefix(sheet)))
        self._counts_from_today |= date_numbered_days(sheet, rows, self.draft)
        return rows

    def _other_rows(self, role: str) -> Iterator[Row]:
        for sheet in self._book.holding(role):
            yield from self._rows(sheet)

    def _add_holidays(self) -> None:
        for row in (row for row in self._other_rows("holidays") if "start" in row):
            first, last = (
                date.fromisoformat(row.get(end, row["start"])) for end in ("start", "finish")
            )
            days = (first + timedelta(n) for n in range(min((last - first).days + 1, 366)))
            self.draft.calendar.setdefault("holidays", set()).update(days)

    def _decide(self, rows: list[Row], is_likely: bool) -> bool:
        """Whether some rows that may be summaries are."""
        names = first_few([quoted(Entry(row, "").name) for row in rows])
        cause = (
            f"{names} could be summaries of the rows below them, or tasks in their own right; say "
            "which"
        )
        proposal = "summaries" if is_likely else "tasks"
        return self._records.settle(DOUBTFUL_ROWS, rows[0].place(), cause, proposal) == "summaries"

    def _add_sheet(self, sheet: Sheet, title: str) -> None:
        rows = self._rows(sheet)
        if len(rows) > 2 * limits.ARCS:
            raise refusal(f"sheet {quoted(sheet.name)}", f"has more than {limits.ARCS:,} tasks")
        self._refuse_faults()  # A cell that cannot be read would raise false questions.
        if question := check_days(sheet, rows, self.draft):
            self._records.faults.append(question)
        settle_progress(rows, self._records)
        add_plain_names(rows, self.draft)
        outline = Outline(sheet, rows, self.draft, self._decide)
        add_rows(self.draft.tally, outline, self._records)
        links = Links(outline, self.draft, self._records)
        found = list(links.in_cells()) or list(links.at_events())
        if sheet is self._book.main:
            found += [link for row in self._other_rows("links") for link in links.of_row(row)]
            self._assign(links)
        if not self.draft.tally.links and self._assumes_links(outline):
            found = list(links.in_sequence())
            self._is_sequence = True
            self.draft.tally.assumed_links += len(found)
            if found:
                self._omissions.assume("with no predecessors, an order's tasks follow one another")
        self._links += found
        orders = group(outline, found, title)
        for name, members in orders.items():
            members.headings.extend(self._terms.pop(name, ()))
            if len(orders) == 1 and (stated := stated_above(sheet)):
                members.headings.append(stated)
            if name in self._orders:
                cause = f"the order {quoted(name)} is on another sheet too; use the setting 'Sheet'"
                raise refusal(f"sheet {quoted(sheet.name)}", cause)
            self._orders[name] = members
            if row := repeated_id(members):
                cause = f"the id {quoted(row['task'])} is used twice in one order"
                self._records.settle(REPEATED_IDS, row.place("task"), cause, "number them")
            self._add_tasks(sheet, members)
        for name in outline.headings.keys() - self._orders.keys() - {""}:
            self._omissions.add("orders that have no tasks", name)

    def _assumes_links(self, outline: Outline) -> bool:
        """Whether tasks without links follow one another. Operations always do."""
        if answer := self._book.settings.get(WITHOUT_LINKS.field):
            return bool(answer == "in sequence")
        columns = [each for each in outline.sheet.columns if each.meaning in ("task", "sequence")]
        are_operations = any(each.header.terms & {"operation", "sequence"} for each in columns)
        is_dated = any("start" in entry.row for entry in outline.entries)
        return are_operations or not (is_dated or self._book.meanings & LINKS)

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

    def _add_tasks(self, sheet: Sheet, members: Members) -> None:
        rows = [entry.row for entry in members.leaves]
        dates = {(row.get("start"), row.get("finish")) for row in rows}
        has_own_dues = len({row.get("due") for row in rows}) > 1
        if (self._is_sequence or has_own_dues) and len(rows) > 1 and len(dates) == 1:
            # The dates are the order's.
            for row in rows:
                _move(row, "start", "earliest start")
                _move(row, "finish", "due")
        if "hours each" in sheet.meanings:
            share_quantity(members, self._omissions)
        machine = sheet.column("machine")
        names_machines = bool(machine and not machine.header.terms & {"workcenter", "station"})
        for entry in members.leaves:
            self._tasks.add(entry, names_machines=names_machines)

    @cached_property
    def _tasks(self) -> Tasks:
        """It counts days by the calendar, which has to have its holidays first."""
        return Tasks(self.draft, self._records)

    def _finish(self) -> None:
        draft = self.draft
        gone = self._leave_out_cancelled()
        leaves = [entry for members in self._orders.values() for entry in members.leaves]
        if not leaves:
            raise refusal(f"sheet {quoted(self._book.tasks[0].name)}", "has no tasks")
        if not draft.knows_today:
            draft.calendar["start"] = str(self._today(leaves))
        add_reports(draft.tally, self._orders.values())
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
            is_cancelled = any(map(is_left_out, members.headings))
            for entry in (e for e in members.leaves if is_cancelled or is_left_out(e.row)):
                self._omissions.add("cancelled and inactive tasks", entry.name)
                self.draft.tally.fates["cancelled task"] += 1
                gone.add(entry)
            members.leaves[:] = [entry for entry in members.leaves if entry not in gone]
            if not members.leaves:
                del self._orders[name]
                self.draft.cancelled.append(name)
        return gone

    def _today(self, leaves: list[Entry]) -> date:
        """The day that the progress has reached, or else the first start, or else the real one."""
        starts = filter(None, (entry.draft.stated.start for entry in leaves))
        first = (
            self.draft.today if self._counts_from_today else min(starts, default=self.draft.today)
        )
        return day_reached(leaves, self.draft.working_days) or first


def _move(row: Row, field: str, to: str) -> None:
    if field in row:
        row.setdefault(to, row.pop(field))
