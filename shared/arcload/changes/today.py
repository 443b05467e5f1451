"""A new day: running work counts down, people join or leave, and deliveries fall due."""

from calendar import monthrange
from datetime import date, timedelta
from typing import Any

from arcload.changes.documents import Changed, without
from arcload.changes.in_force import NO_PLAN, PlanInForce, Row
from arcload.changes.people import settled
from arcload.changes.running import (
    OF_THE_REST,
    assumed,
    begin_as_planned,
    count_down,
    days_left,
    has_begun,
    is_running,
    is_work,
    last_day,
    with_days_left,
)
from arcload.changes.stock import redraw, with_due_marked
from arcload.changes.workable import WorkableDays
from arcload.model.calendar import Calendar
from arcload.model.checking import enforce
from arcload.model.checks import check_calendar, check_size
from arcload.model.faults import refusal
from arcload.model.fields import Day, Document, Flag, Id, Input
from arcload.model.order_checks import is_tender
from arcload.model.parsing import parse

Networks = dict[str, dict[str, Document]]
"""Arcs, by project and id."""


class ArcName(Input):
    """An arc of a project."""

    project: Id
    arc: Id


class NewDay(Input):
    """The plant's new today."""

    today: Day
    end: Day | None = None
    """A new horizon. Blank: it stays, or rolls."""
    roll: Flag = False
    """The horizon moves on by as many whole periods as today does."""
    as_planned: Flag = False
    """Work and deliveries before the new today went to plan, where nobody has said otherwise."""
    exceptions: tuple[ArcName, ...] = ()
    """The arcs that `as_planned` leaves alone. So it does the work that waits for them."""


def advance_today(plant: Document, data: Any, plan: PlanInForce = NO_PLAN) -> Changed:
    """Move today on."""
    new = parse(NewDay, data)
    calendar = _calendar(plant["calendar"], new)
    enforce(check_size, {**plant, "calendar": calendar})
    enforce(check_calendar, calendar)
    workable = WorkableDays(plant)
    if new.as_planned:
        plant = _gone_to_plan(plant, plan, workable, new)
    later = {**plant, "calendar": calendar}
    later["projects"] = [_worked(each, plan, workable, new.today) for each in plant["projects"]]
    if "skills" in plant:
        later["skills"] = [settled(skill, str(new.today)) for skill in plant["skills"]]
    if "materials" in plant:
        later["materials"] = [
            with_due_marked(each, str(workable.today), str(new.today), awaited=not new.as_planned)
            for each in plant["materials"]
        ]
    how = ", and unreported work was assumed to have gone to plan" if new.as_planned else ""
    return Changed(later, f"Today moved to {new.today}{how}.")


def _calendar(calendar: Document, new: NewDay) -> Document:
    old = parse(Calendar, calendar)
    if new.today < old.start:
        cause = f"{new.today} is before the plant's today, {old.start}"
        raise refusal("today", f"{cause}; if that was a mistake, undo the revision that made it")
    end = new.end or (_rolled(old, new.today) if new.roll else old.end)
    if new.today > end:
        raise refusal(
            "today", f"{new.today} is past the horizon, {end}; give a later horizon as well"
        )
    return {**calendar, "start": str(new.today), "end": str(end)}


def _rolled(old: Calendar, today: date) -> date:
    """A horizon that moved every day would be news every day, and the plan would never stand."""
    days = (today - old.start).days
    if old.period == "day":
        end = old.end + timedelta(days)
    elif old.period == "week":
        end = old.end + timedelta(weeks=(days + old.start.weekday()) // 7)
    else:
        end = _months_later(old.end, _month(today) - _month(old.start))
    return max(end, old.working_days.offset(today, 0))


def _month(day: date) -> int:
    return day.year * 12 + day.month - 1


def _months_later(day: date, months: int) -> date:
    if not months:
        return day
    year, month = divmod(_month(day) + months, 12)
    return date(year, month + 1, monthrange(year, month + 1)[1])


def _worked(project: Document, plan: PlanInForce, workable: WorkableDays, today: date) -> Document:
    arcs = []
    for arc in project["arcs"]:
        if (
            is_running(arc)
            and is_work(arc)
            and (project.get("on_hold") or plan.holds(project["id"]))
        ):
            left = days_left(arc, workable.workdays, workable.today)
            arc = with_days_left(arc, left, left)
        elif is_running(arc):
            arc = count_down(arc, plan.row(project["id"], arc["id"]), workable, today)
        arcs.append(arc)
    return {**project, "arcs": arcs}


def _gone_to_plan(
    plant: Document, plan: PlanInForce, workable: WorkableDays, new: NewDay
) -> Document:
    """Start and finish what the plan has before the new day, unless a report stands in its way."""
    networks = {each["id"]: {arc["id"]: arc for arc in each["arcs"]} for each in plant["projects"]}
    exceptions = {(each.project, each.arc) for each in new.exceptions}
    # An order may have been put on hold, or become a tender again, since the plan was made.
    idle = (each for each in plant["projects"] if is_tender(each) or each.get("on_hold"))
    exceptions |= {(project["id"], arc["id"]) for project in idle for arc in project["arcs"]}
    for row in plan.starting_before(new.today):
        arcs = networks.get(row.project, {})
        if (old := arcs.get(row.arc)) and (row.project, row.arc) not in exceptions:
            arcs[row.arc] = _as_planned(old, row, networks, workable, new.today)
            plant = redraw(plant, row.project, old, arcs[row.arc])
    projects = [{**each, "arcs": list(networks[each["id"]].values())} for each in plant["projects"]]
    return {**plant, "projects": projects}


def _as_planned(
    arc: Document, row: Row, networks: Networks, workable: WorkableDays, today: date
) -> Document:
    if row.status == "planned" and not has_begun(arc) and _is_free(arc, row, networks):
        arc = begin_as_planned(arc | assumed("actual_start", row.start), row, workable)
    if is_running(arc) and (finish := last_day(arc, row, workable, today)):
        return without(arc, *OF_THE_REST) | assumed("actual_finish", finish)
    return arc


def _is_free(arc: Document, row: Row, networks: Networks) -> bool:
    """Whether the work before an arc has got far enough. The plan may predate a slip."""
    waiting = [(row.project, arc)]
    seen = set()
    while waiting:
        project, later = waiting.pop()
        for link in (*({"arc": name} for name in later.get("after", ())), *later.get("links", ())):
            source = link.get("project", project)
            before = networks[source][link["arc"]]
            if is_work(before):
                if not _has_passed(before, link, row.start):
                    return False
            elif (source, link["arc"]) not in seen:
                seen.add((source, link["arc"]))
                waiting.append((source, before))
    return True


def _has_passed(before: Document, link: Document, start: date) -> bool:
    kind = link.get("type", "FS")
    if kind.endswith("F") or link.get("lag", 0) < 0:
        return True
    if kind == "SS":
        return has_begun(before)
    return "actual_finish" in before and before["actual_finish"] <= str(start)
