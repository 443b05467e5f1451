"""What is settled before any choice: the rest of each running arc, and the lengths that fit."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from functools import partial
from graphlib import TopologicalSorter
from itertools import islice
from math import ceil, inf
from typing import NamedTuple

from arcload.model.arc import Arc, Link, Way
from arcload.model.project import Project
from harness.rules.floor import TOLERANCE, Floor, Load, Resource, needs
from harness.rules.pace import CRUMB, NOISE, Daily, Pacing, Shares, anyone

Key = tuple[str, str]
"""A project, and one of its arcs."""


class Rest(NamedTuple):
    """What is left of a running arc."""

    days: Shares
    hours: dict[Resource, float]


def is_work(arc: Arc) -> bool:
    """Neither a milestone nor a wait."""
    return arc.days > 0 and not arc.elapsed


def has_begun(arc: Arc) -> bool:
    """Either date has been reported."""
    return bool(arc.actual_start or arc.actual_finish)


def links_of(arc: Arc) -> list[Link]:
    """`after` and `links` together."""
    return [*(Link(arc=name) for name in arc.after), *arc.links]


def own_links(project: Project, arc: Arc) -> list[Link]:
    """Those that stay inside its project."""
    return [link for link in links_of(arc) if link.project in (None, project.id)]


def ways_of(arc: Arc) -> dict[str, Arc | Way]:
    """The ways that are still allowed, by id."""
    ways: dict[str, Arc | Way] = {"own": arc}
    ways |= {way.id: way for way in arc.ways}
    decided = arc.way or ("own" if has_begun(arc) else None)
    return {decided: ways[decided]} if decided else ways


def in_order(project: Project) -> list[Arc]:
    """Each arc after its predecessors."""
    arcs = {arc.id: arc for arc in project.arcs}
    graph: TopologicalSorter[str] = TopologicalSorter()
    for arc in project.arcs:
        graph.add(arc.id, *(link.arc for link in own_links(project, arc)))
    return [arcs[name] for name in graph.static_order()]


def importance(project: Project) -> tuple[float, date, str]:
    """By priority, with blanks last, and then by due date."""
    return project.priority or inf, project.due, project.id


def last_arcs(project: Project) -> set[str]:
    """Those that no other waits for, and behind each open milestone or wait its predecessors."""
    arcs = {arc.id: arc for arc in project.arcs}
    last = set(arcs)
    for arc in project.arcs:
        # An arc that others only start with may well be the last to finish.
        links = own_links(project, arc)
        last -= {link.arc for link in links if link.type[0] == "F" or not arcs[link.arc].days}
    for arc in reversed(in_order(project)):
        if arc.id in last and not (is_work(arc) or arc.actual_finish):
            last |= {link.arc for link in own_links(project, arc)}
    return last


def rework(project: Project) -> list[Arc]:
    """The work that is under way, and was begun after its last arcs were finished."""
    closed = closing_day(project) or date.max
    running = (arc for arc in project.arcs if is_work(arc) and not arc.actual_finish)
    return [arc for arc in running if (arc.actual_start or closed) > closed]


def closing_day(project: Project) -> date | None:
    """The day by which its last arcs were all reported as finished."""
    names = last_arcs(project)
    last = [arc for arc in project.arcs if arc.id in names]
    if any(is_work(arc) and not arc.actual_finish for arc in last):
        return None
    return max((arc.actual_finish for arc in last if arc.actual_finish), default=None)


def as_reported(project: Project) -> Project:
    """Once its last arcs are finished, so is the work that was never reported."""
    arcs = {arc.id: arc for arc in project.arcs}
    closed = {"actual_finish": closing_day(project)}
    still_running = rework(project)
    for arc in project.arcs:
        if is_work(arc) and not arc.actual_finish and arc not in still_running:
            arcs[arc.id] = arc.model_copy(update=closed)
    return project.model_copy(update={"arcs": tuple(arcs.values())})


class Work:
    """The projects, the most important first, with their running arcs placed."""

    def __init__(self, floor: Floor, on_hold: Collection[str] = ()) -> None:
        self.floor = floor
        self.pacing = Pacing(floor)
        projects = sorted(map(as_reported, floor.plant.projects), key=importance)
        self.projects = {project.id: project for project in projects}
        self.promised = self.pacing.promised
        self.rests: dict[Key, Rest] = {}
        self.wanted: Load = defaultdict(float, floor.promised)
        """The hours of commitments and running arcs."""
        self.fixed: Load = defaultdict(float, self.promised)
        """As much of them as can be worked."""
        for project, arc in (pair for pair in self._running() if pair[0].id not in on_hold):
            rest = self._rest_of(arc)
            self.rests[project.id, arc.id] = rest
            for load in (self.wanted, self.fixed):
                floor.add(load, rest.hours, rest.days)
        if not floor.by_day:
            self.fixed = floor.workable(self.wanted)

    def lengths(self, way: Arc | Way, soonest: int) -> range:
        """Those that a way may take, if it starts no sooner than a morning."""
        has_people = any(name in self.floor.skills for _, name in needs(way))
        stretch = self.floor.plant.policy.stretch if has_people else 1
        longest = way.max_days or ceil(round(way.days * stretch, 6))
        if self.floor.by_day:
            longest = max(longest, self._fitting_length(needs(way), way.days, soonest))
        return range(way.min_days or way.days, longest + 1)

    def _running(self) -> list[tuple[Project, Arc]]:
        running = []
        for project in self.projects.values():
            running += [(project, arc) for arc in project.arcs if self._days_left(arc)]

        def turn(pair: tuple[Project, Arc]) -> tuple[object, ...]:
            project, arc = pair
            return project.priority or inf, arc.actual_start, importance(project), arc.id

        return sorted(running, key=turn)

    def _days_left(self, arc: Arc) -> int:
        if arc.actual_finish or not arc.actual_start or not is_work(arc):
            return 0
        if arc.remaining_days is not None:
            return arc.remaining_days
        (way,) = ways_of(arc).values()
        return max(
            (arc.planned_days or way.days) + min(self.floor.days.morning(arc.actual_start), 0), 1
        )

    def _rest_of(self, arc: Arc) -> Rest:
        floor = self.floor
        (way,) = ways_of(arc).values()
        days = self._days_left(arc)
        length = days - 1 + (arc.last_day_share or 1)
        written = arc.planned_days or way.days
        hours = needs(way, length / written if arc.share_done is None else 1 - arc.share_done)
        first = max(floor.days.morning(arc.resumes_on or floor.days.today), 0)
        # Work under way slows to the people who are here, rather than wait for a hiring.
        whole = {resource: total * days / length for resource, total in hours.items()}
        fitting = self._fitting_length(whole, days, first, True) if floor.by_day else days
        rest = self._first_fit(arc, hours, length, first)
        if fitting == days or all(
            day in floor.cell_of and share * self._shortest(hours, day, True) <= length + NOISE
            for day, share in rest.days.items()
        ):
            return rest
        return self._first_fit(arc, hours, fitting, first)

    def _first_fit(self, arc: Arc, hours: Daily, length: float, first: int) -> Rest:
        daily = {resource: total / length for resource, total in hours.items()}
        while True:
            shares = self.pacing.walk(length, first, partial(self._share_of_rest, arc, daily))
            left = (
                self.pacing.left(daily, day, self.fixed) - share for day, share in shares.items()
            )
            if min(left) > -TOLERANCE:
                return Rest(shares, hours)
            first += 1

    def _share_of_rest(self, arc: Arc, daily: Daily, day: date) -> float:
        """What the arcs before it leave, and no more than a plan gave it."""
        pacing = self.pacing
        planned = [each.share for each in arc.planned_pace if each.date == day]
        alone = pacing.alone(daily, day)
        left = pacing.left(daily, day, self.fixed, anyone if planned else self._here)
        left = min([left, *planned])
        if left > alone - NOISE:
            return alone
        return max(left if left >= CRUMB else 0, pacing.least(daily, day))

    def _here(self, name: str, day: date) -> float:
        """On a day of absences, a running arc counts on today's people and agreed joiners."""
        skill = self.floor.skills[name]
        joiners = max(self.floor.agreed(skill, self.floor.days.period_of[day]), 0)
        return (skill.headcount or inf) + joiners if self.floor.absent[name, day] else inf

    def _fitting_length(
        self, hours: dict[Resource, float], days: int, first: int, todays_people: bool = False
    ) -> int:
        """The first from `days` on whose rate fits enough usual days in a row; else `days`."""
        inside = (d for d in self.floor.days.horizon[first:] if not self.pacing.is_down(hours, d))
        by_day = (self._shortest(hours, day, todays_people) for day in inside)
        shortest = list(islice(by_day, days))
        if max(shortest, default=0) > days:
            shortest += by_day
        for length in range(days, len(shortest) + 1):
            in_a_row = 0
            for least in shortest:
                in_a_row = in_a_row + 1 if least <= length + NOISE else 0
                if in_a_row == length:
                    return length
        return days

    def _shortest(self, hours: dict[Resource, float], day: date, todays_people: bool) -> float:
        """The length at whose rate some hours would just fit a day, if it were not short."""
        floor = self.floor
        lengths = [0.0]
        for resource, total in hours.items():
            room = floor.capacity(resource, (day,), usual=True)
            if skill := floor.skills.get(resource[1]):
                people = (skill.headcount or inf) if todays_people else inf
                room = min(room, floor.most_hours(skill.id, (day,), people, usual=True))
            lengths.append(total / room if room else inf)
        return max(lengths)
