"""A table's days and dates, checked against each other."""

import math
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from arcload.formats.cells.rows import Row
from arcload.formats.cells.units import round_up, week_of
from arcload.formats.imports.answers import Question
from arcload.formats.imports.draft import Draft
from arcload.formats.imports.tasklist.columns.matching import is_numbered
from arcload.formats.imports.tasklist.columns.sheet import Sheet
from arcload.formats.imports.tasklist.columns.vocabulary import ENDS, LENGTHS
from arcload.model import limits

ONE_DAY = timedelta(1)
SPREAD = ("days", "best days", "worst days", "remaining days")
ROWS_COMPARED = 500
CLEAR_MAJORITY = 0.6


def date_numbered_days(sheet: Sheet, rows: list[Row], draft: Draft) -> bool:
    """Turn day 21 or week 3 into a date, counted from today. Say whether the sheet has any."""
    columns = [each for each in sheet.columns if each.kind == "date" and is_numbered(each)]
    if not columns:
        return False
    week, workdays = week_of(draft.calendar), draft.working_days
    first = 0 if any(0 in (row.get("start"), row.get("earliest start")) for row in rows) else 1
    is_alone = not sheet.meanings & {"finish", *LENGTHS}
    is_inclusive = _is_inclusive(rows, first, week.days_in(columns[0].unit))
    for column in columns:
        size, is_end = week.days_in(column.unit), column.meaning in ENDS
        past = is_end and (is_inclusive or (first and "finish" not in sheet.filled))
        for row in (row for row in rows if isinstance(row.get(column.meaning), float)):
            days = min((row[column.meaning] - first + past) * size, limits.HORIZON_DAYS)
            if is_alone and column.meaning == "start":
                row["days"] = size
            number = round_up(days) - 1 if is_end else math.floor(round(days, 4))
            row[column.meaning] = str(workdays.offset(draft.today, max(number, 0)))
    for row in (row for row in rows if row.keys() >= {"start", "finish"}):
        row["finish"] = max(row["finish"], row["start"])
    unit = columns[0].unit.removesuffix("s")
    draft.omissions.assume(f"the file numbers its {unit}s, and {unit} {first} begins today")
    return True


def _is_inclusive(rows: list[Row], first: int, size: float) -> bool:
    """Whether a task from 1 to 5 takes five units, and not four."""
    both = [row for row in rows if all(isinstance(row.get(f), float) for f in ("start", "finish"))]
    extra = [row["days"] / size - row["finish"] + row["start"] for row in both if "days" in row]
    if extra:
        return extra.count(1) > extra.count(0)
    starts = {row["start"] for row in both}
    touching = sum(row["finish"] in starts for row in both if row["finish"] > row["start"])
    following = sum(row["finish"] + 1 in starts for row in both)
    return bool(first) and (following >= touching or size > 1)


class Dated(NamedTuple):
    """A row that has its days and both dates."""

    days: float
    calendar_days: int
    working_days: int


FITS: dict[str, Callable[[Dated], bool]] = {
    "working days": lambda row: 0 <= row.working_days - round_up(row.days) <= 1,
    "calendar days": lambda row: 0 <= row.calendar_days - round_up(row.days) <= 1,
    "weeks": lambda row: abs(row.calendar_days - 7 * row.days) <= 3,
    "months": lambda row: abs(row.calendar_days - 30.4 * row.days) <= 6,
    "hours": lambda row: row.days > 4 and row.working_days == round_up(row.days / 8),
}
"""A finish may be the last day of the work, or the day after it."""


def check_days(sheet: Sheet, rows: list[Row], draft: Draft) -> Question | None:
    """Convert the durations to working days, if the dates show that they are something else."""
    column = sheet.column("days")
    if not column or column.unit not in ("", "days"):
        return None
    dated = [_dated(row, draft) for row in rows[:ROWS_COMPARED] if _has_all(row)]
    if dated and not any(row.get("days") for row in rows) and max(each[1] for each in dated) > 1:
        draft.omissions.assume("the durations are all 0, so they are taken from the dates")
        for row in rows:
            row.pop("days", None)
        return None
    dated = [each for each in dated if each.days]
    is_bare = not column.unit and column.contents.shape == "number" and not column.is_answered
    units = list(FITS) if is_bare else list(FITS)[:2]
    fitting = {unit: sum(map(FITS[unit], dated)) for unit in units}
    unit = max(fitting, key=fitting.__getitem__)
    if "calendar" in column.header.terms:
        unit = "calendar days"
    elif not dated or fitting[unit] < CLEAR_MAJORITY * len(dated):
        if is_bare and 2 * sum(row.days > 3 * row.calendar_days for row in dated) > len(dated):
            column.ask(
                "is far more than the days between the dates; say what its unit is", "days", "hours"
            )
            return sheet.question([column])
        return None
    elif unit != "working days":
        draft.omissions.assume(f"the durations are {unit}, as the dates show")
    if unit != "working days":
        _convert(rows, unit, draft)
    return None


def _has_all(row: Row) -> bool:
    return row.keys() >= {"days", "start", "finish"} and "elapsed" not in row


def _dated(row: Row, draft: Draft) -> Dated:
    start, end = date.fromisoformat(row["start"]), date.fromisoformat(row["finish"]) + ONE_DAY
    return Dated(row["days"], (end - start).days, draft.working_days.count(start, end))


def _convert(rows: list[Row], unit: str, draft: Draft) -> None:
    week, workdays = week_of(draft.calendar), draft.working_days
    size = week.workdays / 7 if unit == "calendar days" else week.days_in(unit)
    for row in (row for row in rows if row.get("days") and "elapsed" not in row):
        factor = size
        if unit == "calendar days" and "start" in row:
            start = date.fromisoformat(row["start"])
            last = start + timedelta(min(round_up(row["days"]), limits.HORIZON_DAYS) - 1)
            factor = max(workdays.count(start, last + ONE_DAY), 1) / round_up(row["days"])
            if row.get("finish") == str(last + ONE_DAY):
                row["finish"] = str(last)
        elif unit == "months" and _has_all(row):
            factor = _dated(row, draft).working_days / row["days"]
        for field in row.keys() & {*SPREAD}:
            row[field] *= factor
