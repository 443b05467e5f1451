"""The rules of a schedule: links, lengths, hours, materials and spaces."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from arcload.model.plant import Plant
from arcload.model.resources import Material
from harness.rules.floor import TOLERANCE, Floor, Load, needs
from harness.rules.pace import Shares
from harness.rules.timing import Book, Choice, Timing, book_of, is_open
from harness.rules.work import Work, has_begun, links_of, ways_of

Choices = dict[str, dict[str, Choice]]
"""By placed project, and then by arc."""


class Draw(NamedTuple):
    """What an arc takes of a material."""

    material: str
    day: date
    quantity: float


class Held(NamedTuple):
    """Part of a space over some mornings."""

    space: str
    units: float
    mornings: range
    is_settled: bool
    """No choice decides when it is taken."""


def draws(timing: Timing) -> Iterator[Draw]:
    """A way takes the arc's materials, unless it gives its own."""
    for name, choice in timing.choices.items():
        own = timing.way_of(name).materials
        materials = timing.arcs[name].materials if own is None else own
        yield from (
            Draw(each, choice.start, amount) for each, amount in materials.items() if amount
        )


def supplied(material: Material, day: date) -> float:
    """The stock and the deliveries up to a day."""
    return sum(row.quantity for row in material.supply or () if row.date <= day)


def holds(timing: Timing) -> Iterator[Held]:
    """Each lasts from its arc's start through the end of its last arc."""
    for arc in timing.project.arcs:
        for hold in arc.holds:
            end = max(timing.spans[arc.id].end, timing.spans[hold.until or arc.id].end)
            mornings = range(max(timing.spans[arc.id].start, 0), end)
            yield Held(hold.space, hold.units, mornings, _is_settled(timing, arc.id))


def _on_hold(soonest: Book) -> set[str]:
    """The projects that are put on hold, and those that wait for one."""
    ahead = {name: timing for name, timing in soonest.items() if timing.is_ahead}
    held = {name for name, timing in ahead.items() if timing.project.on_hold}
    while more := {name for name, timing in ahead.items() if timing.awaited() & held} - held:
        held |= more
    return held


def _is_settled(timing: Timing, name: str) -> bool:
    arc = timing.arcs[name]
    if has_begun(arc) or is_open(arc):
        return has_begun(arc)
    sources = ((timing.owner_of(link), link) for link in links_of(arc))
    return all(_is_settled(owner, link.arc) for owner, link in sources)


class Rules:
    """Judges the schedules of one plant."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.floor = Floor(plant)
        self.days = self.floor.days
        self.work = Work(self.floor)
        self.on_hold = _on_hold(book_of(self.work, {}))
        if self.on_hold:
            self.work = Work(self.floor, self.on_hold)
        book = book_of(self.work, {})
        ahead = (name for name in book if book[name].is_ahead and name not in self.on_hold)
        self.soonest = {name: book[name] for name in ahead}
        """The projects that are still to be planned, the most important first."""
        self.expected: Load = defaultdict(float)
        """The hours of tenders and of the forecast."""
        self._lengths: dict[tuple[str, str, str], range] = {}

    def timings(self, choices: Choices) -> list[Timing]:
        """The dates of the placed projects."""
        book = book_of(self.work, choices)
        return [book[name] for name in choices]

    def lengths(self, project: str, arc: str, way: str) -> range:
        """Those that are allowed."""
        if (project, arc, way) not in self._lengths:
            soonest = self.soonest[project]
            written = ways_of(soonest.arcs[arc])[way]
            self._lengths[project, arc, way] = self.work.lengths(written, soonest.spans[arc].start)
        return self._lengths[project, arc, way]

    def load(self, timings: list[Timing]) -> Load:
        """All the hours that are to be worked."""
        load: Load = defaultdict(float, self.work.fixed)
        for key, hours in self.expected.items():
            load[key] += hours
        for timing in timings:
            for name, days in timing.worked.items():
                self.floor.add(load, needs(timing.way_of(name)), days)
        return load

    def broken_by(self, timings: list[Timing]) -> Iterator[str]:
        """Every rule that a schedule breaks."""
        for timing in timings:
            yield from self.broken_in_time(timing)
            for other in timing.awaited() - {each.project.id for each in timings}:
                yield f"{timing.project.id} is placed without {other}, which it waits for"
        yield from self.broken_limits(timings)

    def broken_in_time(self, timing: Timing) -> Iterator[str]:
        """The rules that concern one project alone."""
        project = timing.project.id
        if timing.finish > self.days.horizon[-1]:
            yield f"{project} passes the horizon"
        yield from (f"{project}/{name} starts before it is ready" for name in timing.too_soon())
        for name, choice in timing.choices.items():
            if choice.days not in self.lengths(project, name, choice.way):
                yield f"{project}/{name} may not take {choice.days} days"
            if min(timing.worked[name]) != choice.start:
                yield f"{project}/{name} starts on a day on which it is not worked"
            for day, share in self.short_of_its_rate(timing, name).items():
                if share < self.work.pacing.least(timing.daily(name), day) - TOLERANCE:
                    yield f"{project}/{name} gives up more on {day} than the day lacks"

    def short_of_its_rate(self, timing: Timing, name: str) -> Shares:
        """The days before a chosen arc's last on which it is slowed or paused."""
        worked = timing.worked[name]
        days = map(self.days.date_of, range(timing.spans[name].start, timing.spans[name].end - 1))
        return {day: worked.get(day, 0) for day in days if worked.get(day, 0) < 1}

    def broken_limits(self, timings: list[Timing]) -> Iterator[str]:
        """The rules of what the projects share."""
        yield from self._overloads(self.load(timings))
        yield from self._shortages(timings)
        yield from self._overbookings(timings)

    def _overloads(self, load: Load) -> Iterator[str]:
        floor = self.floor
        for (resource, day), hours in load.items():
            shop, name = resource
            cell = floor.cell_of[day]
            if hours > floor.capacity(resource, cell) + TOLERANCE:
                yield f"{name} in {shop} is overloaded {self._when(day)}"
            if name not in floor.skills:
                continue
            if floor.pooled(load, name, day) > floor.most_hours(name, cell) + TOLERANCE:
                yield f"too few of {name} can be employed {self._when(day)}"

    def _when(self, day: date) -> str:
        return f"on {day}" if self.floor.by_day else f"in period {self.days.period_of[day]}"

    def _shortages(self, timings: list[Timing]) -> Iterator[str]:
        materials = {material.id: material for material in self.plant.materials}
        drawn: defaultdict[str, float] = defaultdict(float)
        for name, day, quantity in all_draws(timings):
            material = materials[name]
            drawn[name] += quantity
            is_unlimited = material.supply is None
            if material.lead_days is not None:
                is_unlimited = day >= self.days.today + timedelta(material.lead_days)
            if not is_unlimited and drawn[name] > supplied(material, day) + TOLERANCE:
                yield f"{name} runs out on {day}"

    def all_holds(self, timings: list[Timing]) -> list[Held]:
        """An unplaced project keeps what it holds already, for as long as it must at the least."""
        placed = {timing.project.id: timing for timing in timings}
        held: list[Held] = []
        for name, timing in (self.soonest | placed).items():
            held += [hold for hold in holds(timing) if hold.is_settled or name in placed]
        for project in (self.work.projects[name] for name in self.on_hold):
            finished = {arc.id for arc in project.arcs if arc.actual_finish}
            for arc in filter(has_begun, project.arcs):
                kept = (e for e in arc.holds if {arc.id, e.until or arc.id} - finished)
                held += [Held(e.space, e.units, range(len(self.days.horizon)), True) for e in kept]
        return held

    def _overbookings(self, timings: list[Timing]) -> Iterator[str]:
        """A space may be overbooked from the start, but then nothing more goes in."""
        held = self.all_holds(timings) if self.plant.spaces else []
        for space in self.plant.spaces:
            own = [hold for hold in held if hold.space == space.id]
            for morning in range(len(self.days.horizon)):
                inside = [hold for hold in own if morning in hold.mornings]
                is_overbooked = sum(hold.units for hold in inside) > space.units + TOLERANCE
                if is_overbooked and not all(hold.is_settled for hold in inside):
                    yield f"{space.id} is overbooked on {self.days.date_of(morning)}"


def all_draws(timings: list[Timing]) -> list[Draw]:
    """By material and day."""
    rows: list[Draw] = []
    for timing in timings:
        rows += draws(timing)
    return sorted(rows)
