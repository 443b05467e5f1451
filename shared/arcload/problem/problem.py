"""A plant, ready to be planned."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from arcload.model.arc import way_id
from arcload.model.plant import Plant
from arcload.model.project import Project
from arcload.model.settings import Method
from arcload.model.shipment import last_arcs, shipment, with_shipment
from arcload.model.stages import Mode, Schedule, Unplaced
from arcload.problem.arrays import UNLOADED, Bools, Ints, ints
from arcload.problem.building import NetworkBuilder
from arcload.problem.capacity import Capacity, supply_of
from arcload.problem.expected import ExpectedProject, expected_projects
from arcload.problem.holds import HeldSpaces
from arcload.problem.network import Network
from arcload.problem.prices import Prices
from arcload.problem.progress import RunningWork
from arcload.problem.room import Calendars, excess, least_length
from arcload.problem.shops import Shops
from arcload.problem.solution import Solution
from arcload.problem.timeline import Timeline, span_of_each_day, sum_within
from arcload.problem.timing import schedule_early, schedule_soonest


class Problem:
    """Everything is numbered in an order of its own, so the order of the input does not matter."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.expected = expected_projects(plant)
        self.labels = {each.id: each.label for each in (*plant.projects, *self.expected)}
        self.by_day = plant.leveling == "day"
        self.timeline = Timeline(plant.calendar)
        self.shops = Shops(plant, self.timeline)
        self.prices = Prices(plant, self.timeline)
        limited = (material for material in plant.materials if material.is_limited)
        self.limited = sorted(limited, key=lambda material: material.id)
        self.calendars = Calendars(self.shops, pauses=self.by_day)

        booked = (project for project in plant.projects if not project.is_tender)
        projects = sorted(map(with_shipment, booked), key=lambda each: each.importance)
        self.running = RunningWork(projects, self.shops, self.calendars, self.by_day)
        self.shipped = self._shipped(projects)
        """By id: the projects with nothing ahead, each with its arcs' ends."""
        self.projects = [project for project in projects if project.id not in self.shipped]
        self.booked = len(self.projects)
        """So many of the projects are booked. The expected ones follow them."""
        self.projects += self.expected
        builder = self._builder(self.projects)
        self.arcs = builder.arcs
        self.ways = builder.ways
        self.network = builder.network()

        self.soonest = soonest_of(self.network)
        """No solution starts or ends an arc sooner."""
        while self.by_day and self._lengthen():
            self.soonest = soonest_of(self.network)
        self.held = HeldSpaces(self.network, self.arcs, self.soonest, self.shops.capacity)
        self.daily_fixed = self.shops.committed + self.running.load + self.held.load
        """By column and day: commitments, running arcs, and spaces that are held already."""
        self.capacity = self.capacity_by("day" if self.by_day else plant.calendar.period)

    def capacity_by(self, period: str) -> Capacity:
        """The limits, with the load averaged over each day, week or month."""
        shops = self.shops
        bounds = self.timeline.split(period)
        hours = sum_within(shops.capacity, bounds)
        fixed = self.daily_fixed
        if self.by_day:  # Commitments that cannot be worked do not crowd out the running arcs.
            fixed = fixed - shops.committed + shops.workable(shops.committed, shops.capacity)
        return Capacity(
            hours=hours,
            fixed=shops.workable(sum_within(fixed, bounds), hours),
            bounds=bounds,
            cell_of=span_of_each_day(bounds),
            supply=supply_of(self.limited, self.timeline),
        )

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
        projects = self.network.projects
        return np.arange(projects.first_arc[project], projects.end_arc[project])

    def arcs_of_all(self, projects: Iterable[int]) -> Ints:
        """The same for several projects."""
        return ints(np.flatnonzero(np.isin(self.network.arcs.project, list(projects))))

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

    def wishes(self, schedule: Schedule) -> Solution:
        """The starts and modes that a schedule names, which may no longer keep the rules."""
        wishes = Solution.empty(self.network)
        arcs = self.network.arcs
        for arc in np.flatnonzero(arcs.is_planned).tolist():
            project = self.projects[self._project_of[arc]].id
            name = self.arcs[arc].id
            if start := schedule.starts.get(project, {}).get(name):
                wishes.start[arc] = self.timeline.days_before(start)
            if mode := schedule.modes.get(project, {}).get(name):
                self._wish_for(wishes, arc, mode)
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
        for arc in np.flatnonzero(self.network.arcs.is_planned & solution.is_loaded).tolist():
            project = self.projects[self._project_of[arc]].id
            name = self.arcs[arc].id
            way = self.ways[solution.way[arc]]
            starts[project][name] = self.timeline.dates[solution.start[arc]]
            if way is not self.arcs[arc] or solution.days[arc] != way.days:
                mode = Mode(way=way_id(way), days=int(solution.days[arc]))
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

    def _builder(self, projects: Sequence[Project]) -> NetworkBuilder:
        remainders = self.running.remainders
        return NetworkBuilder(self.plant, projects, self.shops, self.calendars, remainders)

    def _shipped(self, projects: list[Project]) -> dict[str, tuple[Project, dict[str, int]]]:
        without_work = [project for project in projects if not _has_work_to_start(project)]
        if not without_work:
            return {}
        builder = self._builder(without_work)
        network = builder.network()
        ends = soonest_of(network).end.tolist()
        shipped = {}
        for project, row in zip(without_work, network.projects, strict=True):
            own = {builder.arcs[arc].id: ends[arc] for arc in range(row.first_arc, row.end_arc)}
            # An unreported wait before the finished last arcs holds nothing up.
            awaited = last_arcs(project) if shipment(project) else project.arcs
            if all(own[arc.id] <= 0 for arc in awaited):
                shipped[project.id] = project, own
        return shipped

    def _lengthen(self) -> bool:
        """Lengthen each way that would never fit at its daily rate. Say whether any was."""
        shops = self.shops
        ways = self.network.ways
        uses = self.network.uses
        room = shops.capacity - shops.workable(shops.committed, shops.capacity)
        is_paused = (shops.levels == 0) & (np.arange(shops.columns) < len(shops.resources))[:, None]
        least_room = np.where(is_paused, np.inf, room).min(axis=1)
        user = owners(ways.first_use, ways.end_use)
        is_doubtful = excess(uses.hours / ways.days[user], least_room[uses.column]) > 0
        arc_of = owners(self.network.arcs.first_way, self.network.arcs.end_way)
        before = ways.days.copy()
        for way in np.unique(user[is_doubtful]).tolist():
            needs = shops.uses(self.ways[way])
            workable = self.calendars.days_from(needs, self.soonest.start[arc_of[way]])
            ways.days[way] = least_length(room, needs, workable, int(before[way]))
        np.maximum(ways.max_days, ways.days, out=ways.max_days)
        return bool((ways.days != before).any())


def _has_work_to_start(project: Project) -> bool:
    return any(arc.is_work and not arc.begun for arc in project.arcs)


def soonest_of(network: Network) -> Solution:
    """For each arc, a start and an end that no solution beats."""
    soonest = Solution.empty(network)
    schedule_soonest(network, soonest)
    return soonest


def project_ends(network: Network, solution: Solution) -> Ints:
    """Each project's end. An unloaded arc does not count."""
    last = np.maximum.reduceat(np.append(solution.end, UNLOADED), network.projects.first_arc)
    return ints(np.maximum(last, network.projects.least_end))


def owners(first: Ints, end: Ints) -> Ints:
    """For each row of a table, the row of another whose range holds it."""
    return ints(np.repeat(np.arange(len(first)), end - first))
