"""What the shops report of their work, and corrections of those reports."""

from typing import Any

from arcload.changes.decisions import check_way
from arcload.changes.documents import Changed, find, task_label, with_arc, without
from arcload.changes.in_force import NO_PLAN, PlanInForce, Row
from arcload.changes.running import (
    ASSUMED,
    OF_THE_REST,
    PROGRESS,
    begin_as_planned,
    check_actual_dates,
    days_left,
    has_begun,
    is_running,
    whole_days,
    with_days_left,
)
from arcload.changes.stock import redraw
from arcload.changes.workable import WorkableDays
from arcload.model.arc import OWN
from arcload.model.checking import enforce
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Day, Days, Document, Id, Input, Share
from arcload.model.order_checks import check_arc, is_tender
from arcload.model.parsing import parse
from arcload.model.words import count

REPORTED = ("actual_start", "actual_finish", "remaining_days", "share_done", "resumes_on", "way")


class Report(Input):
    """What a shop says of an arc. Fields that it leaves out stay as they were."""

    project: Id
    arc: Id
    actual_start: Day | None = None
    actual_finish: Day | None = None
    assumed_start: Day | None = None
    assumed_finish: Day | None = None
    """The same dates again, if they are only taken from the plan. Those teach nothing."""
    remaining_days: Days | None = None
    """Working days that the arc still needs, from the plant's today."""
    share_done: Share | None = None
    """The part of its hours that is done. Blank: the rest goes on at the same daily rate."""
    resumes_on: Day | None = None
    """The arc is on hold until this date."""
    way: Id | None = None
    """The way in which it is being done. Blank: the one decided, or else the plan's."""


def report_progress(plant: Document, data: Any, plan: PlanInForce = NO_PLAN) -> Changed:
    """Record a report. The first takes the plan's way and length, and draws the materials."""
    return _record(plant, parse(Report, data), [], plan)


def correct_report(plant: Document, data: Any, plan: PlanInForce = NO_PLAN) -> Changed:
    """Record a report in which null takes back what was reported. Materials return."""
    report = parse(Report, data)
    nulls = [field for field in REPORTED if field in data and data[field] is None]
    return _record(plant, report, nulls, plan)


def _record(plant: Document, report: Report, taken_back: list[str], plan: PlanInForce) -> Changed:
    news = without(report.document(), "project", "arc")
    if not news and not taken_back:
        raise refusal("", f"give at least one of {', '.join(REPORTED[:-1])} and way")
    project = find(plant, "projects", report.project, "project")
    old = find(project, "arcs", report.arc, "arc")
    if is_tender(project):
        raise refusal("project", f"{quoted(report.project)} is a tender; mark it as won first")
    row = plan.row(report.project, report.arc)
    arc = _reported(plant, old, news, taken_back, row)
    notice = None
    if "actual_finish" in arc and news.keys() & OF_THE_REST and "actual_finish" not in news:
        notice = "It stays finished; to reopen it, clear its finish date with a correction."
    plant = with_arc(redraw(plant, report.project, old, arc), project, arc)
    return Changed(plant, f"{task_label(project, arc)} {_state(arc, news, old)}.", notice)


def _reported(
    plant: Document, old: Document, news: Document, taken_back: list[str], row: Row | None
) -> Document:
    told = (ASSUMED[field] for field in ASSUMED if field in news or field in taken_back)
    parts = ["last_day_share"] if "remaining_days" in taken_back else []
    arc = without(old, *taken_back, *told, *parts) | without(news, "remaining_days", "share_done")
    if not has_begun(arc) and not news:
        return without(arc, *PROGRESS, *(["way"] if old.get("way_was_open") else []))
    _check(plant, old, arc | news)
    if "way" in news and "way" not in old:
        arc["way_was_open"] = True
    is_another_way = arc.get("way", OWN) != old.get("way", OWN)
    if is_another_way or not has_begun(old):
        arc = begin_as_planned(arc, row, WorkableDays(plant))
    return _with_rest(plant, arc, news) if is_running(arc) else without(arc, *OF_THE_REST)


def _check(plant: Document, old: Document, arc: Document) -> None:
    check_way(arc, arc.get("way", OWN))
    enforce(check_arc, without(arc, *OF_THE_REST) if "actual_finish" in arc else arc)
    if not has_begun(arc):
        raise refusal(
            "way",
            "the task has not begun; give its actual start too, or choose its way without "
            "reporting progress",
        )
    check_actual_dates(plant, old, arc)


def _with_rest(plant: Document, arc: Document, news: Document) -> Document:
    if "remaining_days" in news:
        workable = WorkableDays(plant)
        before = days_left(arc, workable.workdays, workable.today)
        is_no_news = "last_day_share" in arc and whole_days(before) == news["remaining_days"]
        arc = arc if is_no_news else with_days_left(arc, before, news["remaining_days"])
    return {**arc, "share_done": news["share_done"]} if "share_done" in news else arc


def _state(arc: Document, news: Document, old: Document) -> str:
    if not has_begun(arc):
        return "has not begun"
    if "actual_finish" in arc:
        return f"finished on {arc['actual_finish']}"
    if "resumes_on" in news:
        return f"resumes on {news['resumes_on']}"
    if "remaining_days" in news:
        return f"has {count(news['remaining_days'], 'day')} left"
    if "share_done" in news:
        return f"is {news['share_done']:.0%} done"
    if "actual_finish" in old:
        return "is not finished"
    way = f", in the way {arc['way']}" if "way" in arc else ""
    return f"began on {arc['actual_start']}{way}"
