"""A plant, ready to be planned."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from arcload.model.arc import Arc, Key, Pace, way_id
from arcload.model.plant import Plant
from arcload.model.project import Project
from arcload.model.settings import Method
from arcload.model.shipment import last_arcs, shipment, with_shipment
from arcload.model.stages import Mode, Schedule, Unplaced
from arcload.problem.arrays import UNLOADED, Bools, Floats, Ints, ints
from arcload.problem.building import NetworkBuilder, Settled
from arcload.problem.capacity import Capacity, supply_of
from arcload.problem.expected import ExpectedProject, expected_projects
from arcload.problem.holds import HeldSpaces, holds_kept
from arcload.problem.network import Network
from arcload.problem.pace import NOISE
from arcload.problem.prices import Prices
from arcload.problem.progress import RunningWork
from arcload.problem.room import excess, least_length
from arcload.problem.shops import Shops
from arcload.problem.short_days import Calendars
from arcload.problem.solution import Solution, room_of
from arcload.problem.timeline import Timeline, span_of_each_day, sum_within
from arcload.problem.timing import members_of, schedule_early, schedule_soonest, write_paces
from arcload.problem.waiting import Waiting, sources_of_links


class Problem:
    """Everything is numbered in an order of its own, so the order of the input does not matter."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.by_day = plant.leveling == "day"
        self.timeline = Timeline(plant.calendar)
        self.shops = Shops(plant, self.timeline)
        self.prices = Prices(plant, self.timeline)
        limited = (material for material in plant.materials if material.is_limited)
        self.limited = sorted(limited, key=lambda material: material.id)
        self.calendars = Calendars(self.shops, self.by_day)

        booked = (project for project in plant.projects if not project.is_tender)
        projects = sorted(map(with_shipment, booked), key=lambda each: each.importance)
        expected = expected_projects(plant)
        self.labels = {each.id: each.label for each in (*plant.projects, *expected)}
        self.shipped: dict[str, tuple[Project, dict[str, int]]] = {}
        """By id: the projects with nothing ahead, each with its arcs' ends."""
        past = self._find_the_past(projects)
        projects = [project for project in projects if project.id not in self.shipped]
        self._waiting = Waiting([*projects, *expected], past)
        self.on_hold = {row.project: row for row in self._waiting.on_hold()}
        self.held_projects = [project for project in projects if project.id in self.on_hold]
        projects = [project for project in projects if project.id not in self.on_hold]
        self.expected = [project for project in expected if project.id not in self.on_hold]
        self.booked = len(projects)
        """So many of the projects are booked. The expected ones follow them."""
        self.projects = [*projects, *self.expected]
        self.running = RunningWork(projects, self.shops, self.calendars, self.by_day)
        builder = self._builder(self.projects, Settled(self.running.remainders, past))
        self.arcs = builder.arcs
        self.ways = builder.ways
        self.network = builder.network()

        self.soonest = soonest_of(self.network)
        """No solution starts or ends an arc sooner."""
        while self.by_day and self._lengthen():
            self.soonest = soonest_of(self.network)
        self._kept = self._spaces_kept()
        room = self.shops.capacity - self._kept
        self.held = HeldSpaces(self.network, self.arcs, self.soonest, room)
        self.daily_fixed = self.shops.committed + self.running.load + self.held.load
        """By column and day: commitments, running arcs, and spaces that are held already."""
        self.capacity = self.capacity_by("day" if self.by_day else plant.calendar.period)

    def capacity_by(self, period: str) -> Capacity:
        """The limits, with the load averaged over each day, week or month."""
        shops = self.shops
        bounds = self.timeline.split(period)
        hours = sum_within((shops.capacity - self._kept).clip(0), bounds)
        fixed = self.daily_fixed
        if self.by_day:  # Commitments that cannot be worked do not crowd out the running arcs.
            fixed = fixed - shops.committed + shops.workable(shops.committed, shops.capacity)
        return Capacity(
            hours=hours,
            in_hand=hours,
            fixed=shops.workable(sum_within(fixed, bounds), hours),
            bounds=bounds,
            cell_of=span_of_each_day(bounds),
            supply=supply_of(self.limited, self.timeline),
        )

    def hours_with(self, headcounts: Mapping[str, ArrayLike], agency: bool = True) -> Floats:
        """The limits by column and cell, with each skill at a given headcount for each period."""
        daily = self.shops.capacity_with(headcounts, agency) - self._kept
        return sum_within(daily.clip(0), self.capacity.bounds)

    @cached_property
    def due_ends(self) -> Ints:
        """For each project, the last end inside the horizon that is on time."""
        return ints([self.timeline.days_through(project.due) for project in self.projects])

    @cached_property
    def soonest_ends(self) -> Ints:
        """For each project, an end that no solution beats."""
        return self.ends(self.soonest)

    @cached_property
    def booked_arcs(self) -> Ints:
        """The numbers of the booked projects' arcs."""
        return self.arcs_of_all(range(self.booked))

    @cached_property
    def tenders(self) -> dict[int, ExpectedProject]:
        """By their numbers among the projects."""
        numbered = enumerate(self.expected, self.booked)
        return {number: each for number, each in numbered if each.kind == "tender"}

    @cached_property
    def stand_ins(self) -> list[int]:
        """The numbers of the projects that stand for the forecast."""
        return [n for n in range(self.booked, len(self.projects)) if n not in self.tenders]

    @property
    def keeps_reserves(self) -> bool:
        """Whether it has stand-ins, and the plant has not asked for the best plan on paper."""
        return bool(self.stand_ins) and not self.plant.policy.no_reserves

    @cached_property
    def forecast_ends(self) -> int:
        """The working day on which the last stand-in may begin, or 0 if there is none."""
        arcs = self.network.arcs
        last = self.arcs_of_all(self.stand_ins[-1:])
        first = min(arcs.release[last[arcs.is_planned[last]]].tolist(), default=0)
        return int(min(first, self.timeline.days - 1))

    def booked_first(self, projects: list[int]) -> list[list[int]]:
        """The booked ones among some projects, and then the expected ones if there are any."""
        booked = [project for project in projects if project < self.booked]
        expected = [project for project in projects if project >= self.booked]
        return [booked, expected] if expected else [booked]

    def arcs_of(self, project: int) -> Ints:
        """The numbers of a project's arcs."""
        return self.network.members[members_of(self.network, project)]

    def arcs_of_all(self, projects: Iterable[int]) -> Ints:
        """The same for several projects."""
        return ints(np.sort(np.concatenate([[], *map(self.arcs_of, projects)])))

    def with_awaited(self, project: int) -> list[int]:
        """A project, and those that it waits for."""
        return self._numbered(project, self._waiting.awaited_by(self.projects[project].id))

    def with_waiting(self, project: int) -> list[int]:
        """A project, and those that wait for it."""
        return self._numbered(project, self._waiting.waiting_for(self.projects[project].id))

    def elapsed(self, days: Ints) -> Ints:
        """Calendar days from today to working days, outside the horizon too."""
        network = self.network
        known = np.clip(network.today + days, 0, len(network.elapsed) - 1)
        return ints(network.elapsed[known] + network.today + days - known)

    def ends(self, solution: Solution) -> Ints:
        """Each project's end."""
        return project_ends(self.network, solution)

    def placed(self, solution: Solution) -> Bools:
        """For each project, whether all of its arcs are loaded."""
        placed = np.ones(len(self.projects), dtype=bool)
        placed[self.network.arcs.project[~solution.is_loaded]] = False
        return placed

    def paces(self, solution: Solution) -> dict[int, Floats]:
        """For each loaded arc that is worked below its rate: its shares, by day from its start."""
        spans = solution.end - solution.start
        is_slower = self.network.arcs.is_planned & solution.is_loaded & (spans > solution.days)
        arcs = ints(np.flatnonzero(is_slower))
        shares = np.zeros(spans[arcs].sum())
        write_paces(self.network, solution, arcs, shares)
        return dict(zip(arcs.tolist(), np.split(shares, spans[arcs].cumsum()), strict=False))

    def dated(self, start: int, shares: Floats) -> tuple[Pace, ...]:
        """The days of a pace that are below 1."""
        return tuple(
            Pace.model_construct(date=self.timeline.date_of(day), share=share)
            for day, share in enumerate(shares.tolist(), start)
            if share < 1 - NOISE
        )

    def wishes(self, schedule: Schedule) -> Solution:
        """The starts and modes that a schedule names, which may no longer keep the rules."""
        wishes = Solution.empty(self.network)
        arcs = self.network.arcs
        for arc in np.flatnonzero(arcs.is_planned).tolist():
            project = self.projects[self._project_of[arc]].id
            name = self.arcs[arc].id
            if mode := schedule.modes.get(project, {}).get(name):
                self._wish_for(wishes, arc, mode)
            if start := schedule.starts.get(project, {}).get(name):
                wishes.start[arc] = self.timeline.days_before(start)
                wishes.end[arc] = wishes.start[arc] + wishes.days[arc]
                if mode and mode.pace:
                    self._wish_for_pace(wishes, arc, mode.pace)
        return wishes

    def solution(self, schedule: Schedule) -> Solution:
        """A schedule of this very problem, as arrays."""
        solution = self.wishes(schedule)
        schedule_early(self.network, solution)
        is_placed = np.array([project.id in schedule.starts for project in self.projects], bool)
        return solution.only(np.flatnonzero(is_placed[self.network.arcs.project]))

    def schedule(self, method: Method, solution: Solution, unplaced: dict[int, str]) -> Schedule:
        """A solution in dates and names, with the cause of each unplaced project."""
        placed = (project for n, project in enumerate(self.projects) if n not in unplaced)
        starts: dict[str, dict[str, object]] = {project.id: {} for project in placed}
        modes: dict[str, dict[str, Mode]] = {}
        paces = self.paces(solution)
        for arc in np.flatnonzero(self.network.arcs.is_planned & solution.is_loaded).tolist():
            project = self.projects[self._project_of[arc]].id
            name = self.arcs[arc].id
            way = self.ways[solution.way[arc]]
            starts[project][name] = self.timeline.dates[solution.start[arc]]
            if way is not self.arcs[arc] or solution.days[arc] != way.days or arc in paces:
                pace = self.dated(int(solution.start[arc]), paces[arc]) if arc in paces else ()
                mode = Mode(way=way_id(way), days=int(solution.days[arc]), pace=pace)
                modes.setdefault(project, {})[name] = mode
        left_out = [
            Unplaced(
                project=self.projects[number].id, reason=reason, name=self.projects[number].name
            )
            for number, reason in sorted(unplaced.items())
            if number < self.booked
        ]
        return Schedule(method=method, starts=starts, modes=modes, unplaced=tuple(left_out))

    @cached_property
    def _project_of(self) -> list[int]:
        return list(self.network.arcs.project.tolist())

    def _wish_for(self, wishes: Solution, arc: int, mode: Mode) -> None:
        row = self.network.arcs[arc]
        for way in range(row.first_way, row.end_way):
            if way_id(self.ways[way]) == mode.way:
                lengths = self.network.ways[way]
                wishes.way[arc] = way
                wishes.days[arc] = min(max(mode.days, lengths.min_days), lengths.max_days)

    def _wish_for_pace(self, wishes: Solution, arc: int, pace: Sequence[Pace]) -> None:
        offsets = (self.timeline.days_before(day.date) - wishes.start[arc] for day in pace)
        given = {n: day.share for n, day in zip(offsets, pace, strict=True) if n >= 0}
        wishes.end[arc] += round(len(given) - sum(given.values()))
        shares = wishes.pace[room_of(self.network, arc)][: max(given, default=-1) + 1]
        shares[:] = [given.get(offset, 1) for offset in range(len(shares))]
        wishes.slowed[arc] = len(shares)

    def _numbered(self, project: int, others: set[str]) -> list[int]:
        if not others:
            return [project]
        return [n for n, each in enumerate(self.projects) if n == project or each.id in others]

    def _builder(self, projects: Sequence[Project], settled: Settled) -> NetworkBuilder:
        return NetworkBuilder(self.plant, projects, self.shops, self.calendars, settled)

    def _find_the_past(self, projects: list[Project]) -> dict[Key, tuple[int, int]]:
        """Note the shipped projects. Return the spans of the arcs that are over and awaited."""
        awaited = sources_of_links(self.plant.projects)
        chosen = [each for each in projects if each.id in awaited or not _has_work_to_start(each)]
        if not chosen:
            return {}
        builder = self._builder(chosen, Settled({}, {}))
        network = builder.network()
        soonest = soonest_of(network)
        unsettled = _behind_open_work(builder.arcs, network)
        past = {}
        for number, project in enumerate(chosen):
            arcs = {
                builder.arcs[arc].id: arc
                for arc in network.members[members_of(network, number)].tolist()
            }
            ends = {name: int(soonest.end[arc]) for name, arc in arcs.items()}
            # An unreported wait before the finished last arcs holds nothing up.
            last = last_arcs(project) if shipment(project) else project.arcs
            if not _has_work_to_start(project) and all(ends[arc.id] <= 0 for arc in last):
                self.shipped[project.id] = project, ends
            for name in arcs if project.id in awaited else ():
                if (ends[name] <= 0 and arcs[name] not in unsettled) or project.id in self.shipped:
                    start = int(soonest.start[arcs[name]])
                    past[project.id, name] = min(start, 0), min(ends[name], 0)
        return past

    def _spaces_kept(self) -> Floats:
        """By column and day, for the projects on hold."""
        kept = np.zeros_like(self.shops.capacity)
        for _, _, hold in holds_kept(self.held_projects):
            kept[self.shops.space_column[hold.space]] += hold.units
        return kept

    def _lengthen(self) -> bool:
        """Lengthen each way whose daily rate fits no usual day. Say whether any was."""
        shops = self.shops
        ways = self.network.ways
        uses = self.network.uses
        least_room = np.where(self.calendars.is_down, np.inf, shops.usual).min(axis=1)
        user = owners(ways.first_use, ways.end_use)
        is_doubtful = excess(uses.hours / ways.days[user], least_room[uses.column]) > 0
        arc_of = owners(self.network.arcs.first_way, self.network.arcs.end_way)
        before = ways.days.copy()
        for way in np.unique(user[is_doubtful]).tolist():
            needs = shops.uses(self.ways[way])
            workable = self.calendars.days_from(needs, self.soonest.start[arc_of[way]])
            ways.days[way] = least_length(shops.usual, needs, workable, int(before[way]))
        np.maximum(ways.max_days, ways.days, out=ways.max_days)
        return bool((ways.days != before).any())


def _behind_open_work(arcs: list[Arc], network: Network) -> set[int]:
    """Unfinished work, and what follows it unreported. A negative lag can put that before today."""
    found: set[int] = set()
    for number, arc in enumerate(arcs):
        row = network.arcs[number]
        before = network.predecessors.arc[row.first_predecessor : row.end_predecessor].tolist()
        follows = not arc.begun and not found.isdisjoint(before)
        if follows or (arc.is_work and not arc.actual_finish and arc.remaining_days != 0):
            found.add(number)
    return found


def _has_work_to_start(project: Project) -> bool:
    return any(arc.is_work and not arc.begun for arc in project.arcs)


def soonest_of(network: Network) -> Solution:
    """For each arc, a start and an end that no solution beats."""
    soonest = Solution.empty(network)
    schedule_soonest(network, soonest)
    return soonest


def project_ends(network: Network, solution: Solution) -> Ints:
    """Each project's end. An unloaded arc does not count."""
    ends = np.append(solution.end[network.members], UNLOADED)
    last = np.maximum.reduceat(ends, network.projects.first_member)
    return ints(np.maximum(last, network.projects.least_end))


def owners(first: Ints, end: Ints) -> Ints:
    """For each row of a table, the row of another whose range holds it."""
    return ints(np.repeat(np.arange(len(first)), end - first))
