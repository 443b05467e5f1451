"""Turn projects into the tables of a network."""

import math
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import NamedTuple

from arcload.model.arc import Arc, Key, Way, links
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
from arcload.problem.numbering import most_urgent_first
from arcload.problem.prices import Prices
from arcload.problem.progress import Remainder, actual_span
from arcload.problem.shops import Shops
from arcload.problem.short_days import Calendars

CALENDAR_MARGIN = timedelta(3_660)
LENGTHS_SLOWED = 3
DAYS_SLOWED = 25
"""Other work may slow an arc for so many times its length, and so many days more."""


class Settled(NamedTuple):
    """What is known of arcs before any network is built."""

    remainders: dict[Key, Remainder]
    past: dict[Key, tuple[int, int]]
    """The start and the end of each arc that is over, if another project may wait for it."""


class NetworkBuilder:
    """Numbers the arcs and ways of some projects, and keeps the records beside the rows."""

    def __init__(
        self,
        plant: Plant,
        projects: Sequence[Project],
        shops: Shops,
        calendars: Calendars,
        settled: Settled,
    ) -> None:
        self._plant = plant
        self._shops = shops
        self._timeline = shops.timeline
        self._calendars = calendars
        self._remainders, self._past = settled
        self._prices = Prices(plant, shops.timeline)
        limited = sorted(material.id for material in plant.materials if material.is_limited)
        self._material_number = {name: number for number, name in enumerate(limited)}

        self._given = {
            (project.id, arc.id): arc
            for project in (*plant.projects, *projects)
            for arc in project.arcs
        }
        keys = most_urgent_first(projects)
        self._numbers = {key: number for number, key in enumerate(keys)}

        self.arcs = [self._given[key] for key in keys]
        self.ways: list[Arc | Way] = []
        self._projects: list[ProjectRow] = []
        self._members: list[int] = []
        self._arcs: list[ArcRow] = []
        self._ways: list[WayRow] = []
        self._uses: list[UseRow] = []
        self._draws: list[DrawRow] = []
        self._holds: list[HoldRow] = []
        self._holds_of: list[int] = []
        self._predecessors: list[LinkRow] = []
        self._successors: list[LinkRow] = []
        self._add_arcs(projects, keys)
        self._add_projects(projects)

    def network(self) -> Network:
        """The tables."""
        timeline = self._timeline
        first = timeline.today - CALENDAR_MARGIN
        around = timeline.workdays.between(first, timeline.dates[-1] + CALENDAR_MARGIN)
        return Network(
            projects=table(ProjectRow, self._projects),
            members=ints(self._members),
            arcs=table(ArcRow, self._arcs),
            predecessors=table(LinkRow, self._predecessors),
            successors=table(LinkRow, self._successors),
            ways=table(WayRow, self._ways),
            uses=table(UseRow, self._uses),
            draws=table(DrawRow, self._draws),
            holds=table(HoldRow, self._holds),
            holds_of=ints(self._holds_of),
            horizon=timeline.days,
            short=self._calendars.short,
            short_before=self._calendars.short_before(),
            elapsed=ints([(day - timeline.today).days for day in around]),
            today=around.index(timeline.dates[0]),
        )

    def _open_links(self, key: Key) -> list[LinkRow]:
        """All but the links from a day that has come, which are fixed bounds."""
        return sorted(
            (
                LinkRow(self._numbers[source], lag, kind[0] == "F", kind[1] == "F")
                for source, kind, lag in self._links(key)
                if source in self._numbers and self._fixed_source(key, source, kind) is None
            ),
            key=lambda link: (link.arc, not link.from_end, not link.to_end, link.lag),
        )

    def _links(self, key: Key) -> Iterable[tuple[Key, str, int]]:
        arc = self._given[key]
        return () if arc.actual_finish else links(key[0], arc)

    def _fixed_source(self, key: Key, source: Key, kind: str) -> int | None:
        """The day from which a link counts, if it has come."""
        before = self._given.get(source)
        if kind[0] == "S" and before and before.begun:
            return actual_span(before, self._timeline)[0]
        if source[0] != key[0] and source in self._past:
            return self._past[source][kind[0] == "F"]
        return None

    def _add_arcs(self, projects: Sequence[Project], keys: list[Key]) -> None:
        before = [self._open_links(key) for key in keys]
        after: list[list[LinkRow]] = [[] for _ in keys]
        for number, own in enumerate(before):
            for link in own:
                after[link.arc].append(LinkRow(number, *link[1:]))
        holds = self._add_holds(keys, before)
        numbered = {project.id: number for number, project in enumerate(projects)}
        for number, (key, arc) in enumerate(zip(keys, self.arcs, strict=True)):
            project = projects[numbered[key[0]]]
            release, least_end = self._bounds(project, arc)
            ways = self._add_ways(arc, takes_supply=not isinstance(project, ExpectedProject))
            shares = self._arcs[-1].end_share if self._arcs else 0
            row = ArcRow(
                numbered[project.id],
                arc.is_work and not arc.begun,
                release,
                NEVER,
                least_end,
                *ways,
                *_extend(self._predecessors, before[number]),
                *_extend(self._successors, after[number]),
                *_extend(self._holds_of, holds.get(number, [])),
                shares,
                shares + self._room_for_shares(key, *ways),
            )
            self._arcs.append(row)

    def _add_projects(self, projects: Sequence[Project]) -> None:
        last_follower = list(range(len(self._arcs)))
        for number, arc in reversed(list(enumerate(self._arcs))):
            for link in self._predecessors[arc.first_predecessor : arc.end_predecessor]:
                last_follower[link.arc] = max(last_follower[link.arc], last_follower[number])
        for project in projects:
            own = sorted(self._numbers[project.id, arc.id] for arc in project.arcs)
            end_follower = max((last_follower[number] for number in own), default=-1) + 1
            last_dated = max((own_day(arc, self._shops) for arc in project.arcs), default=0)
            row = ProjectRow(*_extend(self._members, own), end_follower, max(last_dated, 0) + 1)
            self._projects.append(row)

    def _room_for_shares(self, key: Key, first_way: int, end_way: int) -> int:
        """For so many days from its start, other work may slow an arc."""
        ways = [
            (self._uses[way.first_use : way.end_use], way.max_days)
            for way in self._ways[first_way:end_way]
            if way.calendar
        ]
        if remainder := self._remainders.get(key):
            ways = [(remainder.uses, remainder.days)]
        longest = max((days for uses, days in ways if self._calendars.may_share(uses)), default=0)
        return longest and min(LENGTHS_SLOWED * longest + DAYS_SLOWED, self._timeline.days)

    def _bounds(self, project: Project, arc: Arc) -> tuple[int, int]:
        """The arc's least start and least end, where only dates count."""
        key = project.id, arc.id
        least = {"S": self._release(project, arc), "F": LONG_AGO}
        for source, kind, lag in self._links(key):
            if (day := self._fixed_source(key, source, kind)) is not None:
                least[kind[1]] = max(least[kind[1]], day + lag)
        return least["S"], least["F"]

    def _release(self, project: Project, arc: Arc) -> int:
        if remainder := self._remainders.get((project.id, arc.id)):
            return remainder.end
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
            *_extend(self._uses, uses),
            *_extend(self._draws, draws),
            self._prices.material_cost(materials),
            way.cost,
        )

    def _add_holds(self, keys: list[Key], before: list[list[LinkRow]]) -> dict[int, list[int]]:
        """For each arc, the holds that it opens or closes."""
        holds: dict[int, list[int]] = {}
        movable: set[int] = set()
        for number, arc in enumerate(self.arcs if self._plant.spaces else ()):
            follows_a_choice = any(link.arc in movable for link in before[number])
            if not arc.begun and (arc.is_work or follows_a_choice):
                movable.add(number)
            for hold in sorted(arc.holds, key=lambda each: (each.space, each.until or "")):
                until = self._numbers[keys[number][0], hold.until or arc.id]
                for edge in {number, until}:
                    holds.setdefault(edge, []).append(len(self._holds))
                column = self._shops.space_column[hold.space]
                is_fixed = number not in movable
                self._holds.append(
                    HoldRow(number, until, column, hold.units, is_fixed, 0, 0, False)
                )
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
