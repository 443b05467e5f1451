"""Input that is valid, but more likely a slip than the truth."""

from collections.abc import Iterator

from arcload.model.arc import Arc, own_links
from arcload.model.project import Project
from arcload.model.shipment import is_rework, with_shipment
from arcload.model.words import count, day, quantity_of
from arcload.problem.problem import Problem

LEAST_LONG_OVERRUN = 5
"""An overrun is long from so many working days on, if that is also half of the arc's length."""


def doubtful_input(problem: Problem) -> list[Iterator[str]]:
    """The sentences, kind by kind."""
    projects = sorted(problem.plant.projects, key=lambda project: project.importance)
    begun = [pair for project in projects for pair in _begun_arcs(project)]
    return [
        (
            f"{project.label} has no tasks, so it is left out."
            for project in projects
            if not project.arcs
        ),
        _future_dates(problem, begun),
        _overruns(problem, begun),
        _out_of_sequence(problem, projects),
        _overdue_deliveries(problem),
    ]


def _begun_arcs(project: Project) -> list[tuple[Project, Arc]]:
    return [(project, arc) for arc in sorted(project.arcs, key=lambda arc: arc.id) if arc.begun]


def _future_dates(problem: Problem, begun: list[tuple[Project, Arc]]) -> Iterator[str]:
    today = problem.timeline.today
    for project, arc in begun:
        reported = arc.actual_finish or arc.actual_start
        if reported and reported > today:
            what = "finished" if arc.actual_finish else "begun"
            yield (
                f"{arc.label} of {project.label} is reported as {what} on {day(reported)}, "
                f"which is after today, {day(today)}. It counts as {what} now: correct the date, "
                "or move today."
            )


def _overruns(problem: Problem, begun: list[tuple[Project, Arc]]) -> Iterator[str]:
    for project, arc in begun:
        is_running = (project.id, arc.id) in problem.running.remainders
        if not (is_running and arc.actual_start) or arc.remaining_days not in (None, 1):
            continue
        days = arc.planned_days or arc.open_ways[0].days
        overrun = -problem.timeline.number(arc.actual_start) - days
        if overrun >= max(LEAST_LONG_OVERRUN, days / 2) and not arc.resumes_on:
            yield (
                f"{arc.label} of {project.label} began on {day(arc.actual_start)}, and has run "
                f"{count(overrun, 'working day')} over its {days}. The plan assumes that it needs "
                "one more day. Report its remaining days, or its finish."
            )


def _overdue_deliveries(problem: Problem) -> Iterator[str]:
    for material in problem.limited:
        for row in sorted(material.supply or (), key=lambda row: (row.date, row.quantity)):
            if row.awaited and row.date < problem.timeline.today:
                yield (
                    f"The delivery of {quantity_of(row.quantity, material.id)} was due on "
                    f"{day(row.date)}, and is not reported as received. The plan assumes that it "
                    "arrives today. Record its receipt, or give it a new date."
                )


def _out_of_sequence(problem: Problem, projects: list[Project]) -> Iterator[str]:
    for project in projects:
        arcs = {arc.id: arc for arc in project.arcs}
        for _, arc in _begun_arcs(project):
            missing = _unreported(project.id, arc, arcs) if arc.actual_finish else ()
            unreported = sorted(
                name for name in missing if not is_rework(arcs[name], arc.actual_finish)
            )
            if not unreported:
                continue
            before = arcs[unreported[0]].label
            outcome = "that stays in the plan"
            if project.id in problem.shipped:
                outcome = "the order counts as shipped"
            elif with_shipment(project) is not project:
                outcome = "that counts as finished too"
            yield (
                f"{arc.label} of {project.label} is reported as finished before its predecessor "
                f"{before}; {outcome}. Report the progress of {before}."
            )


def _unreported(project: str, arc: Arc, arcs: dict[str, Arc]) -> set[str]:
    """The work that should have begun or finished before an arc did, and has not."""
    missing = set()
    waiting = [arc]
    seen = set()
    while waiting:
        for name, kind, _ in own_links(project, waiting.pop()):
            before = arcs[name]
            if before.actual_finish or (kind[0] == "S" and before.begun) or name in seen:
                continue
            seen.add(name)
            if before.is_work:
                missing.add(name)
            else:
                waiting.append(before)
    return missing
