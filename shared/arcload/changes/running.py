"""How much is left of an arc: when it begins, and as the days pass.

A running arc with no `remaining_days` or `share_done` goes on at its way's own rate, on every
working day. These functions write the two only where that would be wrong.
"""

from datetime import date

from arcload.changes.documents import without
from arcload.changes.in_force import Row
from arcload.changes.workable import WorkableDays
from arcload.model.arc import OWN
from arcload.model.calendar import Workdays
from arcload.model.checking import ids
from arcload.model.faults import InputError, fault_at, quoted
from arcload.model.fields import Document

OF_THE_REST = ("remaining_days", "share_done", "resumes_on")
ASSUMED = {"actual_start": "assumed_start", "actual_finish": "assumed_finish"}
PROGRESS = (*ASSUMED, *ASSUMED.values(), "planned_days", "way_was_open", *OF_THE_REST)
"""The fields that only a begun arc has."""


def assumed(field: str, day: object) -> Document:
    """The fields of an actual date that is only taken from a plan."""
    return {field: str(day), ASSUMED[field]: str(day)}


def has_begun(arc: Document) -> bool:
    """Whether a start or a finish has been reported."""
    return "actual_start" in arc or "actual_finish" in arc


def is_running(arc: Document) -> bool:
    """Whether it has started, and not finished."""
    return "actual_start" in arc and "actual_finish" not in arc


def is_work(arc: Document) -> bool:
    """Whether it is neither a milestone nor a wait."""
    return bool(arc["days"]) and not arc.get("elapsed")


def way_of(arc: Document) -> Document:
    """The way that an arc names. The arc itself stands for its own."""
    return next((way for way in arc.get("ways", ()) if way["id"] == arc.get("way")), arc)


def materials_of(arc: Document) -> dict[str, float]:
    """What an arc draws, in the way that it names."""
    own: dict[str, float] = arc.get("materials", {})
    materials: dict[str, float] = way_of(arc).get("materials", own)
    return materials


def check_actual_dates(plant: Document, old: Document, new: Document) -> None:
    """Refuse a newly reported date that lies past the horizon: its year is mistyped."""
    horizon = plant["calendar"]["end"]
    for field in ("actual_start", "actual_finish"):
        if new.get(field, "") > horizon and new[field] != old.get(field):
            cause = f"{new[field]}, for {quoted(new['id'])}, is past the horizon, {horizon}"
            raise InputError([fault_at({}, (field,), cause)])


def days_left(arc: Document, workdays: Workdays, today: date) -> int:
    """The days that a running arc still needs, as the planner reads it."""
    if "remaining_days" in arc:
        return int(arc["remaining_days"])
    passed = max(workdays.count(_start(arc), today), 0)
    return max(int(arc.get("planned_days") or way_of(arc)["days"]) - passed, 1)


def with_days_left(arc: Document, before: int, after: int) -> Document:
    """The arc with other remaining days, at the same daily rate: its share left scales too."""
    if "share_done" not in arc:
        return {**arc, "remaining_days": after}
    if before:
        left = (1 - arc["share_done"]) * after / before
    else:
        left = after / (arc.get("planned_days") or way_of(arc)["days"])
    return {**arc, "remaining_days": after, "share_done": 1 - min(left, 1.0)}


def begin_as_planned(arc: Document, row: Row | None, workable: WorkableDays) -> Document:
    """A newly begun arc, with its plan's way and length where nothing else settles them."""
    if not is_work(arc):
        return arc
    arc = without(arc, "planned_days", "remaining_days", "share_done")
    if row and row.status != "planned":
        row = None
    if row and row.way in ids(arc, "ways") and "way" not in arc:
        arc |= {"way": row.way, "way_was_open": True}
    way = way_of(arc)
    if row and (row.way, row.days_given) != (arc.get("way", OWN), way["days"]):
        row = None  # It was planned in another way, or has been rewritten since.
    length = row.remaining_days if row else way["days"]
    if length != way["days"]:
        arc["planned_days"] = length
    if not is_running(arc):
        return arc
    pauses = row.pauses if row else ()
    since = workable.between(way, _start(arc), workable.today)
    left = max(length - len(set(since).difference(pauses)), 1)
    is_as_written = length == way["days"] and not pauses
    if is_as_written and left == days_left(arc, workable.workdays, workable.today):
        return arc
    return {**arc, "remaining_days": left, "share_done": 1 - left / length}


def count_down(arc: Document, row: Row | None, workable: WorkableDays, today: date) -> Document:
    """A running arc on a later day. Only a report finishes it, so one day is always left."""
    is_counted = is_work(arc) or "remaining_days" in arc
    given = days_left(arc, workable.workdays, workable.today)
    if not (is_counted and given):
        return arc
    length, worked = _days_worked(arc, row, workable, today)
    left = max(length - len(worked), 1)
    if length != given:  # The plan has slowed it, so its way's own rate no longer holds.
        arc = {"share_done": max(1 - given / way_of(arc)["days"], 0.0), **arc}
    is_plain = "remaining_days" not in arc and "share_done" not in arc
    if is_plain and left == days_left(arc, workable.workdays, today):
        return arc
    return with_days_left(arc, length, left)


def last_day(arc: Document, row: Row | None, workable: WorkableDays, today: date) -> date | None:
    """The day before `today` on which a running arc ends if all goes to plan, if there is one."""
    if not is_work(arc):
        return None
    length, worked = _days_worked(arc, row, workable, today)
    if not length:
        return max(workable.workdays.offset(workable.today, -1), _start(arc))
    return worked[length - 1] if len(worked) >= length else None


def _start(arc: Document) -> date:
    return date.fromisoformat(arc["actual_start"])


def _days_worked(
    arc: Document, row: Row | None, workable: WorkableDays, today: date
) -> tuple[int, list[date]]:
    """The length of the arc's rest, and the days before `today` on which it could be worked."""
    given = days_left(arc, workable.workdays, workable.today)
    held_until = max(arc["actual_start"], arc.get("resumes_on", ""))
    first = max(workable.today, date.fromisoformat(held_until))
    worked = workable.between(way_of(arc), first, today)
    if planned := _planned_days(arc, row, workable, given):
        return len(planned), _as_planned(worked, planned, today)
    return given, worked


def _planned_days(arc: Document, row: Row | None, workable: WorkableDays, given: int) -> list[date]:
    """The days from today on which the plan works the arc; none if it has been overtaken."""
    if not row or row.way != arc.get("way", OWN):
        return []
    began_on_its_day = row.status == "planned" and str(row.start) == arc["actual_start"]
    if not (began_on_its_day or row.status == "running"):
        return []
    span = workable.workdays.between(max(row.start, workable.today), row.finish)
    days = sorted(set(span).difference(row.pauses))
    is_untouched = row.status == "running" and len(days) == row.remaining_days
    was_lengthened = is_untouched and given == row.days_given
    return days if given == len(days) or was_lengthened else []


def _as_planned(workable: list[date], planned: list[date], today: date) -> list[date]:
    """The plan's days so far, unless a hold or a shutdown that it did not know of took some."""
    so_far = [day for day in planned if day < today]
    if set(so_far) <= set(workable):
        return so_far
    return [day for day in workable if day >= planned[0]]
