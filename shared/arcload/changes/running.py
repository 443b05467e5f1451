"""How much is left of an arc: when it begins, and as the days pass.

A running arc with no `remaining_days` or `share_done` goes on at its way's own rate, on every
working day. These functions write the two only where that would be wrong.
"""

import math
from datetime import date, timedelta
from itertools import accumulate

from arcload.changes.documents import with_list, without
from arcload.changes.in_force import Row
from arcload.changes.workable import WorkableDays
from arcload.model.arc import OWN
from arcload.model.calendar import Workdays
from arcload.model.checking import ids
from arcload.model.faults import InputError, fault_at, quoted
from arcload.model.fields import Document

OF_THE_PACE = ("planned_pace", "last_day_share")
OF_THE_REST = ("remaining_days", "share_done", "resumes_on", *OF_THE_PACE)
ASSUMED = {"actual_start": "assumed_start", "actual_finish": "assumed_finish"}
PROGRESS = (*ASSUMED, *ASSUMED.values(), "planned_days", "way_was_open", *OF_THE_REST)
"""The fields that only a begun arc has."""
NOISE = 1e-6

Shares = dict[date, float]
"""The days on which an arc is worked, in order, each with its share of the daily rate."""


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


def days_left(arc: Document, workdays: Workdays, today: date) -> float:
    """The days that a running arc still needs, as the planner reads it."""
    if "remaining_days" in arc:
        return max(float(arc["remaining_days"] - 1 + (arc.get("last_day_share") or 1)), 0)
    passed = max(workdays.count(_start(arc), today), 0)
    return max(int(arc.get("planned_days") or way_of(arc)["days"]) - passed, 1)


def whole_days(days: float) -> int:
    """A part day counts as one."""
    return math.ceil(days - NOISE)


def with_days_left(arc: Document, before: float, after: float) -> Document:
    """The arc with other remaining days, at the same daily rate: its share left scales too."""
    arc = {**without(arc, "last_day_share"), "remaining_days": whole_days(after)}
    if (part := after + 1 - whole_days(after)) < 1 - NOISE:
        arc["last_day_share"] = part
    if "share_done" not in arc:
        return arc
    if before:
        left = (1 - arc["share_done"]) * after / before
    else:
        left = after / (arc.get("planned_days") or way_of(arc)["days"])
    return {**arc, "share_done": 1 - min(left, 1.0)}


def begin_as_planned(arc: Document, row: Row | None, workable: WorkableDays) -> Document:
    """A newly begun arc, with its plan's way and length where nothing else settles them."""
    if not is_work(arc):
        return arc
    arc = without(arc, "planned_days", "remaining_days", "share_done", *OF_THE_PACE)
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
    shares = row.shares if row else {}
    planned = _planned_shares(row, workable) if row and row.start == _start(arc) else {}
    slower = {day: share for day, share in shares.items() if planned or not share}
    done = sum(slower.get(day, 1) for day in workable.between(way, _start(arc), workable.today))
    left = _rest_of(length, done)
    arc = _with_pace(arc, planned, workable, workable.today)
    is_as_written = length == way["days"] and not shares
    if is_as_written and left == days_left(arc, workable.workdays, workable.today):
        return arc
    return with_days_left(arc, length, left) | {"share_done": 1 - left / length}


def count_down(arc: Document, row: Row | None, workable: WorkableDays, today: date) -> Document:
    """A running arc on a later day. Only a report finishes it, so one day is always left."""
    is_counted = is_work(arc) or "remaining_days" in arc
    given = days_left(arc, workable.workdays, workable.today)
    if not (is_counted and given):
        return arc
    length, worked = _days_worked(arc, row, workable, today)
    left = _rest_of(length, sum(worked.values()))
    arc = _with_pace(arc, _as_planned(arc, row, workable), workable, today)
    if whole_days(length) != whole_days(given):  # The plan has lengthened it, and changed its rate.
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
    done = zip(worked, accumulate(worked.values()), strict=True)
    return next((day for day, days in done if days > length - NOISE), None)


def without_planned_pace(plant: Document, resource: str, row: Document) -> Document:
    """The plant, in which running arcs no longer keep to a plan on the days that a row changes."""

    def is_kept(arc: Document, day: Document) -> bool:
        is_covered = row.get("from", "") <= day["date"] <= row.get("to", "9")
        return not (is_covered and resource in way_of(arc).get("hours", {}))

    def updated(arc: Document) -> Document:
        kept = [day for day in arc.get("planned_pace", ()) if is_kept(arc, day)]
        return with_list(arc, "planned_pace", kept) if "planned_pace" in arc else arc

    projects = [{**each, "arcs": list(map(updated, each["arcs"]))} for each in plant["projects"]]
    return {**plant, "projects": projects}


def _start(arc: Document) -> date:
    return date.fromisoformat(arc["actual_start"])


def _rest_of(length: float, done: float) -> float:
    return length - done if length - done > NOISE else 1


def _with_pace(arc: Document, planned: Shares, workable: WorkableDays, today: date) -> Document:
    """Note the plan's shares of the short days ahead, so that a replan shares those out alike.

    A last day is a part day only for lack of work. What was noted before stays until the plan's
    first day, since a row that begins with a pause starts after it.
    """
    until = str(min(planned, default=date.max))
    noted = [day for day in arc.get("planned_pace", ()) if str(today) <= day["date"] < until]
    if not planned:
        return with_list(arc, "planned_pace", noted)
    way = way_of(arc)
    last = max(planned)
    days = workable.between(way, max(today, min(planned)), last + timedelta(1))
    shares = {day: planned.get(day, 0.0) for day in days} | {last: 1.0}
    away = workable.with_absences(way, days)
    short = (day for day in days if shares[day] < 1 or day in away)
    noted += [{"date": str(day), "share": shares[day]} for day in short]
    return with_list(arc, "planned_pace", noted)


def _days_worked(
    arc: Document, row: Row | None, workable: WorkableDays, today: date
) -> tuple[float, Shares]:
    """The length of the arc's rest, and how it could be worked before `today`."""
    held_until = max(arc["actual_start"], arc.get("resumes_on", ""))
    first = max(workable.today, date.fromisoformat(held_until))
    worked = dict.fromkeys(workable.between(way_of(arc), first, today), 1.0)
    planned = _as_planned(arc, row, workable)
    if not planned:
        return days_left(arc, workable.workdays, workable.today), worked
    so_far = {day: share for day, share in planned.items() if day < today}
    if not so_far.keys() <= worked.keys():  # A hold or a shutdown that it did not know of.
        so_far = {day: share for day, share in worked.items() if day >= min(planned)}
    return sum(planned.values()), so_far


def _as_planned(arc: Document, row: Row | None, workable: WorkableDays) -> Shares:
    """How the plan works a running arc from today on; not at all if it has been overtaken."""
    if not row or row.way != arc.get("way", OWN):
        return {}
    began_on_its_day = row.status == "planned" and row.start == _start(arc)
    if not (began_on_its_day or row.status == "running"):
        return {}
    planned = {day: n for day, n in _planned_shares(row, workable).items() if day >= workable.today}
    days = whole_days(sum(planned.values()))
    given = whole_days(days_left(arc, workable.workdays, workable.today))
    is_untouched = row.status == "running" and days == row.remaining_days
    was_lengthened = is_untouched and given == row.days_given
    return planned if given == days or was_lengthened else {}


def _planned_shares(row: Row, workable: WorkableDays) -> Shares:
    shares = dict.fromkeys(workable.workdays.between(row.start, row.finish), 1.0) | row.shares
    return {day: share for day, share in shares.items() if share}
