"""What a table reports as begun and as finished, and the day that this has reached."""

import math
import re
from collections.abc import Sequence
from datetime import date, timedelta

from arcload.changes.running import ASSUMED, is_work
from arcload.formats.cells.rows import Row
from arcload.formats.cells.units import days_left, round_up
from arcload.formats.cells.words import NO, YES
from arcload.formats.imports.answers import PROGRESS_BY
from arcload.formats.imports.omissions import Omissions
from arcload.formats.imports.tasklist.columns.lexicon import STATUSES, plain
from arcload.formats.imports.tasklist.columns.vocabulary import PROGRESS
from arcload.formats.imports.tasklist.outline import Entry
from arcload.formats.imports.tasklist.records import Records
from arcload.model.calendar import Workdays

CODES = re.compile(r"(REL|CRTD)( +[A-Z]{3,4})+")
ONE_DAY = timedelta(1)


def is_left_out(row: Row) -> bool:
    """Whether a row is cancelled or inactive."""
    return row.get("active", "").casefold() in NO or status_of(row) == "cancelled"


def status_of(row: Row) -> str:
    """One of the values of `STATUSES`, or empty if the row's is not known."""
    if "status" not in row:
        return "open"
    text: str = row["status"]
    if text.casefold() in YES or text.casefold() in NO:
        return "finished" if text.casefold() in YES else "open"
    # An ERP lists several codes, of which the last says the most: REL CNF.
    if CODES.fullmatch(text):
        return STATUSES.get(plain(text.split()[-1]), "")
    return STATUSES.get(plain(text)) or STATUSES.get(plain(text.split()[0]), "")


def is_finished(row: Row) -> bool:
    """Whether any of a row's cells says so."""
    return (
        status_of(row) == "finished" or "actual finish" in row or row.get("percent complete") == 1
    )


def has_begun(row: Row) -> bool:
    """Whether a row is under way or finished."""
    if PROGRESS.isdisjoint(row):
        return False
    says_so = status_of(row) == "running" or row.get("percent complete")
    return bool(says_so or "actual start" in row or is_finished(row))


def settle_progress(rows: list[Row], records: Records) -> None:
    """Remaining days alone give the percentage. One that an actual finish contradicts is asked."""
    for row in (row for row in rows if row.get("remaining days", math.inf) < row.get("days", 0)):
        if PROGRESS.isdisjoint(row):
            row["percent complete"] = 1 - row["remaining days"] / row["days"]
    dated = (row for row in rows if "actual finish" in row and status_of(row) != "finished")
    for row in (row for row in dated if row.get("percent complete", 1) < 1):
        cause = f"the task has an actual finish, but is {row['percent complete']:.0%} complete"
        answer = records.settle(PROGRESS_BY, row.place("actual finish"), cause, "percent complete")
        if answer == "percent complete":
            del row["actual finish"]
            if not row["percent complete"]:
                row.pop("actual start", None)


def _days_left(entry: Entry) -> int | None:
    row = entry.row
    if "remaining days" in row:
        return max(round_up(row["remaining days"]), 1)
    if row.get("percent complete"):
        return days_left(entry.draft.arc["days"], row["percent complete"])
    return None


def day_reached(entries: Sequence[Entry], workdays: Workdays) -> date | None:
    """The first day after all the work that is reported as done, if the table has its dates."""
    days = []
    for entry in (entry for entry in entries if has_begun(entry.row)):
        row, length = entry.row, entry.draft.arc["days"]
        start = row.get("actual start", row.get("start"))
        finish = row.get("actual finish", row.get("finish"))
        if finish and is_finished(row):
            days.append(workdays.offset(date.fromisoformat(finish) + ONE_DAY, 0))
        elif start:
            done = length if is_finished(row) else length - (_days_left(entry) or length)
            days.append(workdays.offset(date.fromisoformat(start), max(done, 0)))
    return max(days, default=None)


def add_progress(entry: Entry, today: date, omissions: Omissions) -> None:
    """Give an arc its actual dates. Where the table has none, its planned ones stand in."""
    row, arc = entry.row, entry.draft.arc
    if not has_begun(row):
        if not status_of(row):
            omissions.assume("these statuses mean that a task has not begun", row["status"])
        return
    for field, day in _actual_dates(row, today).items():
        arc[field] = day
        if field.replace("_", " ") not in row:
            arc[ASSUMED[field]] = day
    if is_finished(row) or not is_work(arc):
        return
    if days := _days_left(entry):
        arc["remaining_days"] = days
    if "remaining hours" in row and (hours := sum(arc.get("hours", {}).values())):
        arc["share_done"] = max(1 - row["remaining hours"] / hours, 0)


def _actual_dates(row: Row, today: date) -> dict[str, str]:
    if not is_finished(row):
        return {"actual_start": row.get("actual start") or min(row.get("start", "9"), str(today))}
    yesterday = str(today - ONE_DAY)
    finish = row.get("actual finish") or min(row.get("finish", yesterday), yesterday)
    dates = {"actual_finish": max(finish, row.get("actual start", ""))}
    if start := row.get("actual start") or row.get("start"):
        dates["actual_start"] = min(start, dates["actual_finish"])
    return dates
