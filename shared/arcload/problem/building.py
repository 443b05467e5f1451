"""Turn projects into the tables of a network."""

import math
from collections.abc import Sequence
from datetime import timedelta
from graphlib import TopologicalSorter
from heapq import heappop, heappush

import numpy as np

from arcload.model.arc import Arc, Way, links
from arcload.model.plant import Plant
from arcload.model.project import Project
from arcload.problem.arrays import EPS, LONG_AGO, NEVER, ints, table
from arcload.problem.expected import ExpectedProject
from arcload.problem.network import (
    ArcRow,
    DrawRow,
    HoldRow,
    LinkRow,
    Network,
    ProjectRow,
    UseRow,
    WayRow,
)
from arcload.problem.prices import Prices
from arcload.problem.progress import Key, Remainder, actual_span
from arcload.problem.room import Calendars
from arcload.problem.shops import Shops

CALENDAR_MARGIN = timedelta(3_660)


def most_urgent_first(project: Project) -> list[Arc]:
    """A project's arcs, each after its predecessors, and otherwise by the longest path ahead."""
    arcs = {arc.id: arc for arc in project.arcs}
    graph = {arc.id: {before for before, _, _ in links(arc)} for arc in project.arcs}
    ahead = {name: arc.days for name, arc in arcs.items()}
    for name in reversed(list(TopologicalSorter(graph).static_order())):
        for before in graph[name]:
            ahead[before] = max(ahead[before], arcs[before].days + ahead[name])
    sorter = TopologicalSorter(graph)
    sorter.prepare()
    ready: list[tuple[int, str]] = []
    ordered = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heappush(ready, (-ahead[name], name))
        _, name = heappop(ready)
        sorter.done(name)
        ordered.append(arcs[name])
    return ordered


class NetworkBuilder:
    """Numbers the arcs and ways of some projects, and keeps the records beside the rows."""

    def __init__(
        self,
        plant: Plant,
        projects: Sequence[Project],
        shops: Shops,
        calendars: Calendars,
        remainders: dict[Key, Remainder],
    ) -> None:
        self._plant = plant
        self._shops = shops
        self._timeline = shops.timeline
        self._calendars = calendars
        self._remainders = remainders
        self._prices = Prices(plant, shops.timeline)
        limited = sorted(material.id for material in plant.materials if material.is_limited)
        self._material_number = {name: number for number, name in enumerate(limited)}

        self.arcs: list[Arc] = []
        self.ways: list[Arc | Way] = []
        self._projects: list[ProjectRow] = []
        self._arcs: list[ArcRow] = []
        self._ways: list[WayRow] = []
        self._uses: list[UseRow] = []
        self._draws: list[DrawRow] = []
        self._holds: list[HoldRow] = []
        self._holds_of: list[int] = []
        self._predecessors: list[LinkRow] = []
        self._successors: list[LinkRow] = []
        for project in projects:
            self._add_project(project)

    def network(self) -> Network:
        """The tables."""
        timeline = self._timeline
        calendars = self._calendars.days
        every_day = np.arange(timeline.days + 1)
        nth_day = np.full((len(calendars), timeline.days + 1), timeline.days)
        for number, days in enumerate(calendars):
            nth_day[number, : len(days)] = days
        first = timeline.today - CALENDAR_MARGIN
        around = timeline.workdays.between(first, timeline.dates[-1] + CALENDAR_MARGIN)
        return Network(
            projects=table(ProjectRow, self._projects),
            arcs=table(ArcRow, self._arcs),
            predecessors=table(LinkRow, self._predecessors),
            successors=table(LinkRow, self._successors),
            ways=table(WayRow, self._ways),
            uses=table(UseRow, self._uses),
            draws=table(DrawRow, self._draws),
            holds=table(HoldRow, self._holds),
            holds_of=ints(self._holds_of),
            horizon=timeline.days,
            days_before=ints([days.searchsorted(every_day) for days in calendars]),
            nth_day=nth_day,
            elapsed=ints([(day - timeline.today).days for day in around]),
            today=around.index(timeline.dates[0]),
        )

    def _add_project(self, project: Project) -> None:
        ordered = most_urgent_first(project)
        first_arc = len(self.arcs)
        numbers = {arc.id: number for number, arc in enumerate(ordered, first_arc)}
        self.arcs += ordered
        before = {arc.id: self._open_links(arc, numbers) for arc in ordered}
        after: dict[str, list[LinkRow]] = {arc.id: [] for arc in ordered}
        for arc in ordered:
            for link in before[arc.id]:
                after[self.arcs[link.arc].id].append(LinkRow(numbers[arc.id], *link[1:]))
        holds = self._add_holds(ordered, numbers, before)
        for arc in ordered:
            release, least_end = self._bounds(project, arc, numbers)
            row = ArcRow(
                len(self._projects),
                arc.is_work and not arc.begun,
                release,
                NEVER,
                least_end,
                *self._add_ways(arc, takes_supply=not isinstance(project, ExpectedProject)),
                *_extend(self._predecessors, before[arc.id]),
                *_extend(self._successors, after[arc.id]),
                *_extend(self._holds_of, holds.get(arc.id, [])),
            )
            self._arcs.append(row)
        last_dated = max((own_day(arc, self._shops) for arc in ordered), default=0)
        self._projects.append(ProjectRow(first_arc, len(self.arcs), max(last_dated, 0) + 1))

    def _open_links(self, arc: Arc, numbers: dict[str, int]) -> list[LinkRow]:
        """All but the links from an actual start, which are fixed bounds."""
        if arc.actual_finish:
            return []
        return [
            LinkRow(numbers[name], lag, kind[0] == "F", kind[1] == "F")
            for name, kind, lag in sorted(links(arc), key=lambda link: (numbers[link[0]], link))
            if kind[0] == "F" or not self.arcs[numbers[name]].begun
        ]

    def _bounds(self, project: Project, arc: Arc, numbers: dict[str, int]) -> tuple[int, int]:
        """The arc's least start and least end, where only dates count."""
        start = self._release(project, arc)
        end = LONG_AGO
        for name, kind, lag in () if arc.actual_finish else links(arc):
            before = self.arcs[numbers[name]]
            if kind[0] == "F" or not before.begun:
                continue
            bound = actual_span(before, self._timeline)[0] + lag
            if kind[1] == "F":
                end = max(end, bound)
            else:
                start = max(start, bound)
        return start, end

    def _release(self, project: Project, arc: Arc) -> int:
        if remainder := self._remainders.get((project.id, arc.id)):
            return int(remainder.days[-1]) + 1
        if arc.begun:
            return actual_span(arc, self._timeline)[1]
        days = [self._timeline.number(day) for day in (arc.earliest_start, arc.start_on) if day]
        may_lie_in_the_past = not arc.is_work and bool(days or arc.after or arc.links)
        if project.signed_on and project.signed_on > self._timeline.today:
            days.append(self._timeline.number(project.signed_on))
        return max([LONG_AGO if may_lie_in_the_past else 0, *days])

    def _add_ways(self, arc: Arc, takes_supply: bool) -> tuple[int, int]:
        own, *others = arc.open_ways
        ways = [own, *sorted(others, key=lambda way: way.id)]
        self.ways += ways
        return _extend(self._ways, [self._way_row(arc, way, takes_supply) for way in ways])

    def _way_row(self, arc: Arc, way: Arc | Way, takes_supply: bool) -> WayRow:
        if arc.begun or not arc.is_work:
            days = 0 if arc.begun else arc.days
            cost = 0 if arc.actual_finish else way.cost
            return WayRow(days, days, days, days > 0, 0, 0, 0, 0, 0, 0, cost)
        uses = self._shops.uses(way)
        has_people = any(hours and name in self._shops.pool for name, hours in way.hours.items())
        stretch = self._plant.policy.stretch if has_people else 1
        materials = arc.materials_by(way)
        draws = [
            DrawRow(self._material_number[name], quantity)
            for name, quantity in sorted(materials.items())
            if takes_supply and quantity and name in self._material_number
        ]
        return WayRow(
            way.days,
            way.min_days or way.days,
            way.max_days or math.ceil(way.days * stretch - EPS),
            False,
            self._calendars.number(uses),
            *_extend(self._uses, [UseRow(*use) for use in uses]),
            *_extend(self._draws, draws),
            self._prices.material_cost(materials),
            way.cost,
        )

    def _add_holds(
        self, ordered: list[Arc], numbers: dict[str, int], before: dict[str, list[LinkRow]]
    ) -> dict[str, list[int]]:
        """For each arc, the holds that it opens or closes."""
        holds: dict[str, list[int]] = {}
        movable: set[int] = set()
        for arc in ordered if any(arc.holds for arc in ordered) else ():
            follows_a_choice = any(link.arc in movable for link in before[arc.id])
            if not arc.begun and (arc.is_work or follows_a_choice):
                movable.add(numbers[arc.id])
            for hold in sorted(arc.holds, key=lambda each: (each.space, each.until or "")):
                until = hold.until or arc.id
                for name in sorted({arc.id, until}):
                    holds.setdefault(name, []).append(len(self._holds))
                column = self._shops.space_column[hold.space]
                is_fixed = numbers[arc.id] not in movable
                row = HoldRow(numbers[arc.id], numbers[until], column, hold.units, is_fixed, 0)
                self._holds.append(row)
        return holds


def own_day(arc: Arc, shops: Shops) -> int:
    """The day before which a milestone does not lie: its date, or today if it has no links."""
    if arc.days or arc.begun:
        return LONG_AGO
    if dates := [day for day in (arc.earliest_start, arc.start_on) if day]:
        return shops.timeline.number(max(dates))
    return LONG_AGO if arc.after or arc.links else 0


def _extend(rows: list, more: list) -> tuple[int, int]:  # type: ignore[type-arg]
    """Add rows to a table, and return their range."""
    rows += more
    return len(rows) - len(more), len(rows)
