"""A solution's day numbers as the dates of arcs and projects."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from arcload.model.arc import Arc, links, way_id
from arcload.model.plan import PlannedArc, PlannedProject, Predecessor
from arcload.problem.arrays import Floats
from arcload.problem.building import own_day
from arcload.problem.penalty import late_penalty
from arcload.problem.problem import Problem
from arcload.problem.progress import Remainder, actual_span, remaining_days
from arcload.problem.solution import Solution

AS_GIVEN = ("name", "earliest_start", "actual_start", "actual_finish", "start_on", "due")

Fields = dict[str, Any]


def days_after(day: date, limit: date | None) -> int:
    """By how many calendar days a date misses a limit, if there is one."""
    return max((day - limit).days, 0) if limit else 0


class Dates:
    """The plan's rows for the arcs and the projects."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem = problem
        self.solution = solution
        self.placed: list[int] = np.flatnonzero(problem.placed(solution)).tolist()
        self.ends = problem.ends(solution)
        self._timeline = problem.timeline
        self._project_of: list[int] = problem.network.arcs.project.tolist()
        self._paces = problem.paces(solution)

    def remainder(self, number: int) -> Remainder | None:
        """What is left of an arc, if it is running."""
        project = self.problem.projects[self._project_of[number]]
        return self.problem.running.remainders.get((project.id, self.problem.arcs[number].id))

    def pace(self, number: int) -> tuple[int, Floats]:
        """The start of a planned arc or of a running one's rest, and its shares from then on."""
        if remainder := self.remainder(number):
            return remainder.start, remainder.pace
        start = int(self.solution.start[number])
        slower = self._paces.get(number)
        return start, np.ones(self.solution.days[number]) if slower is None else slower

    def finish(self, number: int) -> date:
        """The date on which a loaded arc counts as finished."""
        return finish_date(self.problem, self.problem.arcs[number], self.solution.end[number])

    def arcs(self, more: dict[int, Fields]) -> list[PlannedArc]:
        """Every arc of the placed projects, and the begun arcs of the others, plus some fields."""
        is_loaded = self.solution.is_loaded.tolist()
        numbers = self.problem.network.members.tolist()
        shown = (n for n in numbers if is_loaded[n] or self.problem.arcs[n].begun)
        return [self._row(n, is_loaded[n], more.get(n, {})) for n in shown]

    def projects(self, arcs: list[PlannedArc]) -> tuple[PlannedProject, ...]:
        """The placed, booked projects. Each starts with its first arc that is still ahead."""
        starts: dict[str, date] = {}
        ahead = (arc for arc in arcs if arc.status != "finished")
        for arc in sorted(ahead, key=lambda arc: (arc.status == "milestone", arc.start)):
            starts.setdefault(arc.project, arc.start)
        return tuple(self._project(n, starts) for n in self.placed if n < self.problem.booked)

    def _project(self, number: int, starts: dict[str, date]) -> PlannedProject:
        project = self.problem.projects[number]
        finish = self._timeline.dates[self.ends[number] - 1]
        deadline = project.deadline_under(self.problem.plant.policy.max_days_late)
        prices = self.problem.prices
        adjustment = prices.bonus_less_penalty(project, prices.elapsed(finish))
        return PlannedProject(
            project=project.id,
            name=project.name,
            due=project.due,
            deadline=deadline,
            start=starts.get(project.id, finish),
            finish=finish,
            days_late=days_after(finish, project.due),
            days_past_deadline=days_after(finish, deadline),
            penalty=late_penalty(project, days_after(finish, project.due)),
            penalty_today=max(0.0, -adjustment),
        )

    def _row(self, number: int, is_loaded: bool, more: Fields) -> PlannedArc:
        arc = self.problem.arcs[number]
        way = self.problem.ways[self.solution.way[number]]
        fields: Fields = {field: getattr(arc, field) for field in AS_GIVEN}
        fields |= {"days": way.days, "remaining_days": 0}
        if self.remainder(number) or (arc.is_work and not arc.begun):
            fields |= self._work(number)
        else:
            fields |= self._begun(arc) if arc.begun else self._unplanned(number)
        if is_loaded and (arc.due or arc.deadline):
            fields["days_late"] = days_after(self.finish(number), arc.due)
            fields["days_past_deadline"] = days_after(self.finish(number), arc.firm_deadline)
        project = self.problem.projects[self._project_of[number]].id
        return PlannedArc(
            project=project,
            arc=arc.id,
            shop=way.shop,
            hours=dict(sorted(way.hours.items())),
            links=tuple(_predecessors(project, arc)),
            way=way_id(way),
            is_open=len(arc.open_ways) > 1,
            cost=way.cost,
            deadline=arc.firm_deadline,
            materials={} if arc.begun else dict(sorted(arc.materials_by(way).items())),
            **fields,
            **(more if fields["status"] != "finished" else {}),
        )

    def _work(self, number: int) -> Fields:
        arc = self.problem.arcs[number]
        start, shares = self.pace(number)
        pace = self.problem.dated(start, shares)
        fields = self._span(start, start + len(shares) - 1)
        fields |= {"pace": pace, "pauses": tuple(day.date for day in pace if not day.share)}
        if remainder := self.remainder(number):
            days = remainder.days
            written = remaining_days(arc, self._timeline)
            fields |= {"status": "running", "share_left": remainder.share}
            fields["last_day_share"] = min(remainder.length - days + 1, 1)
        else:
            days = int(self.solution.days[number])
            written = self.problem.ways[self.solution.way[number]].days
            fields |= {"status": "planned", "days": days}
        return fields | {
            "remaining_days": days,
            "written_days": None if written == days else written,
        }

    def _begun(self, arc: Arc) -> Fields:
        first, end = actual_span(arc, self._timeline)
        return self._span(first, max(end - 1, first)) | {
            "status": "wait" if end > 0 else "finished"
        }

    def _unplanned(self, number: int) -> Fields:
        arc = self.problem.arcs[number]
        start = int(self.solution.start[number])
        end = int(self.solution.end[number])
        if arc.days:
            return self._span(start, end - 1) | {"status": "wait" if end > 0 else "finished"}
        # A milestone shows on the day that its predecessors finish, or else on its own date.
        day = max(end - 1, own_day(arc, self.problem.shops), min(end, 0) - (end < 0))
        return self._span(day, day) | {"status": "finished" if end < 0 else "milestone"}

    def _span(self, first: int, last: int) -> Fields:
        return {"start": self._timeline.date_of(first), "finish": self._timeline.date_of(last)}


def _predecessors(project: str, arc: Arc) -> Iterator[Predecessor]:
    for (of, name), kind, lag in sorted(links(project, arc)):
        link = Predecessor(arc=name, type=kind, lag=lag)
        if of != project:
            link["project"] = of
        yield link


def finish_date(problem: Problem, arc: Arc, end: int) -> date:
    """The date on which an arc with that end counts as finished."""
    if arc.actual_finish:
        return min(arc.actual_finish, problem.timeline.today)
    return problem.timeline.date_of(max(end - 1, own_day(arc, problem.shops)))
