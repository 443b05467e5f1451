"""When an order has shipped, and what its finished work teaches."""

from collections.abc import Iterator
from datetime import date, timedelta

from arcload.model.arc import Arc, own_links
from arcload.model.calendar import Workdays
from arcload.model.plant import PastArc
from arcload.model.project import Project


def shipment(project: Project) -> date | None:
    """When the project's last arcs and any rework were finished, if they all are."""
    closed = _last_finish(project)
    rework = [arc.actual_finish for arc in project.arcs if is_rework(arc, closed)]
    return max(filter(None, (closed, *rework))) if closed and all(rework) else None


def is_rework(arc: Arc, last_finish: date | None) -> bool:
    """Whether an arc was begun after a finish that it should have come before."""
    return bool(arc.is_work and arc.actual_start and last_finish and arc.actual_start > last_finish)


def _last_finish(project: Project) -> date | None:
    """Waits need no report."""
    last = last_arcs(project)
    if any(arc.is_work and not arc.actual_finish for arc in last):
        return None
    return max((arc.actual_finish for arc in last if arc.actual_finish), default=None)


def with_shipment(project: Project) -> Project:
    """The project, with unreported work closed if its last arcs are all finished."""
    finish = _last_finish(project)
    if not finish:
        return project
    closed = {"actual_finish": finish, "assumed_finish": finish}
    arcs = (
        arc.model_copy(update=closed)
        if arc.is_work and not (arc.actual_finish or is_rework(arc, finish))
        else arc
        for arc in project.arcs
    )
    return project.model_copy(update={"arcs": tuple(arcs)})


def last_arcs(project: Project) -> list[Arc]:
    """The arcs whose finish no other waits for, and those behind open milestones and waits."""
    if not any(arc.actual_finish for arc in project.arcs):
        return []
    arcs = {arc.id: arc for arc in project.arcs}
    awaited: set[str] = set()
    for arc in project.arcs:
        links = own_links(project.id, arc)
        awaited |= {name for name, kind, _ in links if kind[0] == "F" or not arcs[name].days}
    waiting = [name for name in arcs if name not in awaited]
    seen = set(waiting)
    last = []
    while waiting:
        arc = arcs[waiting.pop()]
        last.append(arc)
        if arc.is_work or arc.actual_finish:
            continue
        before = {name for name, _, _ in own_links(project.id, arc)} - seen
        seen |= before
        waiting += before
    return last


def past_arcs(project: Project, workdays: Workdays) -> Iterator[PastArc]:
    """The project's work whose start and finish were both reported."""
    for arc in project.arcs:
        if arc.is_work and arc.actual_start and arc.actual_finish and not arc.has_assumed_date:
            way = arc.open_ways[0]
            yield PastArc(
                project=project.id,
                arc=arc.id,
                shop=way.shop,
                planned_days=arc.planned_days or way.days,
                actual_days=workdays.count(arc.actual_start, arc.actual_finish + timedelta(1)),
            )
