"""What keeps an arc from starting one day sooner."""

from collections.abc import Iterator, Sequence

import numpy as np

from arcload.loading.loader import Loader
from arcload.model.labels import sentence
from arcload.model.reasons import Reason
from arcload.model.words import count, day, listed, quantity_of, span_name
from arcload.problem.arrays import UNLOADED, Floats, Ints, as_list, floats, ints
from arcload.problem.network import ArcRow, LinkRow, UseRow, WayRow
from arcload.problem.pace import Need, next_worked
from arcload.problem.problem import owners
from arcload.problem.room import excess
from arcload.problem.solution import Solution
from arcload.problem.timing import end_of, link_source

MOST_NAMED = 3


class Obstacles:
    """The reasons why the arcs of a loader lie no sooner.

    The loader may hold a project further forward than the plan does. An arc's dates are the plan's.
    """

    def __init__(self, loader: Loader, planned: Solution) -> None:
        self._planned = planned
        self._loader = loader
        self._problem = loader.problem
        self._solution = loader.solution
        network = self._network = loader.problem.network
        self._arcs = as_list(ArcRow, network.arcs)
        self._links = as_list(LinkRow, network.predecessors)
        self._ways = as_list(WayRow, network.ways)
        self._uses = as_list(UseRow, network.uses)
        self._arc_of_way = owners(network.arcs.first_way, network.arcs.end_way)
        self._way_of_use = owners(network.ways.first_use, network.ways.end_use)
        self._way_of_draw = owners(network.ways.first_draw, network.ways.end_draw)
        self._columns = ints(network.uses.column)
        self._hours = floats(network.uses.hours)
        self._uses_of = [np.flatnonzero(self._columns == n) for n in range(len(loader.full))]

    def date(self, working_day: int) -> str:
        """A day number as people read it."""
        return day(self._problem.timeline.date_of(int(working_day)))

    def of(self, arc: int) -> list[Reason]:
        """Every obstacle: the arc is free to move only when all are gone."""
        sources = dict.fromkeys(self._sources(arc))
        before = [self._predecessor(arc, *source) for source in sources]
        chosen = [reason for reason in before if reason.kind == "predecessor"]
        eve = self._eve(arc)
        if not self._arcs[arc].is_planned or eve < self._problem.soonest.start[arc]:
            return chosen or before[:1] or [self._release(arc)]
        reasons = [*chosen, *self._frozen(arc, eve), *self._materials(arc, eve)]
        reasons += [*self._capacities(arc, eve), *self._spaces(arc, eve)]
        return reasons or before[:1] or [self._held_behind(arc)]

    def slowing(self, arc: int) -> Iterator[tuple[int, Reason]]:
        """The days that an arc loses on short days, if any, with the resource that costs most."""
        problem = self._problem
        start, end = self._planned.start[arc], self._planned.end[arc]
        way = self._ways[self._planned.way[arc]]
        uses, days = self._uses[way.first_use : way.end_use], self._planned.days[arc]
        key = problem.projects[self._arcs[arc].project].id, problem.arcs[arc].id
        if remainder := problem.running.remainders.get(key):
            start, end, uses, days = remainder.start, remainder.end, remainder.uses, remainder.days
        if not uses or end - start <= days:
            return
        lack = self._network.short.lack[:, start:end]
        column, _ = max(
            uses,
            key=lambda use: (lack[use.column] * days).clip(max=use.hours).sum() / (use.hours or 1),
        )
        short = start + np.flatnonzero(lack[column])
        when = f"on {self.date(short[0])}"
        if len(short) > 1:
            when = f"on {len(short)} days from {self.date(short[0])} to {self.date(short[-1])}"
        shops = problem.shops
        name = shops.name_of(column)
        cause = f"the {name} workforce is short-handed"
        if name in shops.pool and not shops.presence[name].works[short].any():
            cause = f"the {name} workforce is off"
        elif column < len(shops.resources):
            cause = f"{name} in {shops.resources[column][0]} has fewer hours than usual"
        text = f"{problem.arcs[arc].label} takes {count(end - start - days, 'working day')} longer"
        text = sentence(f"{text}, because {cause} {when}.")
        yield end - start - days, Reason(kind="capacity", text=text, arc=key[1], subject=name)

    def rivals(self, arcs: Ints, places: Solution, others: Ints) -> tuple[str, ...]:
        """The projects of those `others` that work where some arcs would, in other places."""
        solution = self._solution
        days = np.zeros(len(solution.start))
        for arc in arcs.tolist():
            way = self._ways[places.way[arc]]
            for column in self._columns[way.first_use : way.end_use]:
                users = self._arcs_in(self._way_of_use[self._uses_of[column]])
                users = np.intersect1d(users, others)
                first = np.maximum(solution.start[users], places.start[arc])
                days[users] += (np.minimum(solution.end[users], places.end[arc]) - first).clip(0)
        return self._holders(others, days[others])

    def _reason(
        self,
        arc: int,
        kind: str,
        text: str,
        subject: str | None = None,
        holders: Sequence[str] = (),
    ) -> Reason:
        given = self._problem.arcs[arc]
        start = self._planned.start[arc]
        if kind != "predecessor" and start != self._solution.start[arc]:
            text = f"starts on {self.date(start)}. Even if it were moved earlier, it {text}"
        text = sentence(f"{given.label} {text}.")
        return Reason(kind=kind, text=text, arc=given.id, subject=subject, holders=holders)

    def _eve(self, arc: int) -> int:
        """The last day before its start on which the arc could be worked."""
        start = int(self._solution.start[arc])
        way = self._ways[self._solution.way[arc]]
        if not way.calendar:
            return start - 1
        return next_worked(self._need(arc), start - 1, -1)

    def _need(self, arc: int) -> Need:
        way = self._ways[self._solution.way[arc]]
        uses = self._uses[way.first_use : way.end_use]
        return Need(self._network.short, uses, int(self._solution.days[arc]))

    def _end_from(self, arc: int, start: int) -> int:
        """A pause can bring the end forward by more days than the start."""
        return end_of(self._network, self._solution.way[arc], self._solution.days[arc], start)

    def _sources(self, arc: int) -> Iterator[tuple[int, bool]]:
        """The arcs that bind it, through milestones too, and whether each link is a plain one."""
        row = self._arcs[arc]
        eve = self._eve(arc)
        for link in self._links[row.first_predecessor : row.end_predecessor]:
            bound = link_source(self._solution, link, link.arc) + link.lag
            if bound <= (self._end_from(arc, eve) if link.to_end else eve):
                continue
            before = self._problem.arcs[link.arc]
            is_plain = link.from_end and not link.to_end and not link.lag
            behind = [] if before.days or before.begun else list(self._sources(link.arc))
            yield from ((source, is_plain and plain) for source, plain in behind)
            if not behind:
                yield link.arc, is_plain

    def _predecessor(self, arc: int, source: int, is_plain: bool) -> Reason:
        before = self._problem.arcs[source]
        label = before.label
        other = None
        if self._arcs[source].project != self._arcs[arc].project:
            other = self._problem.projects[self._arcs[source].project]
            label += f" of {other.label}"
        if before.begun or not before.days:
            is_running = before.begun and self._solution.end[source] > 0
            state = "is under way" if is_running else "has a fixed date"
            until = self.date(self._solution.start[arc])
            text = f"waits until {until} for {label}, which {state}"
            return self._reason(arc, "release", text, before.id)
        first = self.date(self._planned.start[source])
        last = self.date(self._planned.end[source] - 1)
        text = f"waits for {label}, which ends on {last}"
        if not is_plain:
            text = f"is held back by its link to {label}, which is planned for {first} to {last}"
        reason = self._reason(arc, "predecessor", text, before.id)
        return reason.model_copy(update={"project": other.id}) if other else reason

    def _release(self, arc: int) -> Reason:
        given = self._problem.arcs[arc]
        timeline = self._problem.timeline
        start = self._solution.start[arc]
        eve = self._eve(arc)
        if given.begun:
            text = f"is under way, and runs until {self.date(self._solution.end[arc] - 1)}"
        elif given.start_on and timeline.number(given.start_on) > eve:
            text = f"is pinned to {day(given.start_on)}"
        elif given.earliest_start and timeline.number(given.earliest_start) > max(eve, 0):
            text = f"may not start before {day(given.earliest_start)}"
        elif not start:
            text = "starts today, so it cannot finish any sooner"
        else:
            text = f"follows work that has begun, and cannot start before {self.date(start)}"
        if given.is_work and not given.begun and eve + 1 < start:
            text = (
                f"cannot start before {self.date(start)}, because the people or machines that it "
                "needs are unavailable"
            )
        return self._reason(arc, "release", text)

    def _frozen(self, arc: int, eve: int) -> Iterator[Reason]:
        if self._arcs[arc].release <= eve < self._loader.network.arcs.release[arc]:
            last = self.date(self._problem.plant.replanning.frozen_days - 1)
            text = f"cannot move, because the plan is frozen through {last}"
            yield self._reason(arc, "frozen", text)

    def _materials(self, arc: int, eve: int) -> Iterator[Reason]:
        draws = self._network.draws
        supply = self._loader.capacity.supply
        way = self._ways[self._solution.way[arc]]
        for draw in range(way.first_draw, way.end_draw):
            material = draws.material[draw]
            steps = slice(*supply.step_of[material, [eve, self._solution.start[arc]]])
            drawn = self._loader.loading.drawn[material, steps] + draws.quantity[draw]
            if not (excess(drawn, supply.total[material, steps]) > 0).any():
                continue
            others = np.flatnonzero(draws.material == material)
            takers = self._arcs_in(self._way_of_draw[others])
            is_sooner = self._solution.start[takers] <= eve
            holders = self._holders(takers, draws.quantity[others] * is_sooner)
            name = self._problem.limited[material].id
            text = f"waits for {quantity_of(draws.quantity[draw], name)} until {self.date(eve + 1)}"
            if holders:
                text += f"; earlier deliveries go to {_listed(self._labels(holders))}"
            yield self._reason(arc, "material", text, name, holders)

    def _capacities(self, arc: int, eve: int) -> Iterator[Reason]:
        capacity = self._loader.capacity
        cell = capacity.cell_of[eve]
        if cell == capacity.cell_of[self._solution.end[arc] - 1]:
            return  # The day that it gains and the day that it gives up are in one period.
        period = "day" if self._problem.by_day else self._problem.plant.calendar.period
        when = span_name(period, self._problem.timeline.dates[capacity.bounds[cell]])
        way = self._ways[self._solution.way[arc]]
        for use in range(way.first_use, way.end_use):
            column = self._columns[use]
            load = (
                self._loader.loading.load[column, cell]
                + self._hours[use] / self._solution.days[arc]
            )
            if excess(load, capacity.hours[column, cell]) <= 0:
                continue
            holders = self._users(column, cell, arc)
            others = [
                *self._labels(holders),
                *(["running or committed work"] if capacity.fixed[column, cell] else []),
            ]
            state = f"the hours go to {_listed(others)}" if others else "there are too few hours"
            text = f"waits for {self._resource(column)}: {when} {state}"
            yield self._reason(arc, "capacity", text, self._problem.shops.name_of(column), holders)

    def _resource(self, column: int) -> str:
        shops = self._problem.shops
        if column >= len(shops.resources):
            return f"people ({shops.name_of(column)}), since no more can be hired by then"
        shop, name = shops.resources[column]
        return f"a station for {name} in {shop}" if name in shops.pool else f"{name} in {shop}"

    def _users(self, column: int, cell: int, arc: int) -> tuple[str, ...]:
        """The projects that have a cell's hours, but for those of one arc."""
        first, end = self._loader.capacity.bounds[cell : cell + 2]
        uses = self._uses_of[column]
        users = self._arcs_in(self._way_of_use[uses])
        solution = self._solution
        days = np.minimum(solution.end[users], end) - np.maximum(solution.start[users], first)
        hours = days.clip(0) * self._hours[uses] / solution.days[users].clip(1)
        return self._holders(users, hours * (users != arc))

    def _spaces(self, arc: int, eve: int) -> Iterator[Reason]:
        network = self._network
        row = self._arcs[arc]
        for hold in (network.holds[n] for n in network.holds_of[row.first_hold : row.end_hold]):
            days = slice(eve, self._solution.start[arc])
            held = self._loader.loading.load[hold.column, days] + hold.units
            if hold.arc != arc or (excess(held, self._loader.full[hold.column, days]) <= 0).all():
                continue
            holds = network.holds
            has_begun = holds.is_fixed | (self._solution.start[holds.arc] < days.stop)
            is_in = (
                has_begun & (self._solution.end[holds.until] > eve) & (holds.column == hold.column)
            )
            holders = self._holders(ints(holds.arc), holds.units * is_in)
            name = self._problem.shops.name_of(hold.column)
            others = _listed(self._labels(holders)) or "other work"
            text = f"waits for {name}, which is held by {others} on {self.date(eve)}"
            yield self._reason(arc, "space", text, name, holders)

    def _held_behind(self, arc: int) -> Reason:
        if len(self._network.holds):
            return self._reason(
                arc,
                "space",
                "cannot start sooner: the space that the following wait needs would be full",
            )
        return self._release(arc)

    def _labels(self, projects: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(self._problem.labels[project] for project in projects))

    def _arcs_in(self, ways: Ints) -> Ints:
        """The arc of each way if it is done in that way, or else -1."""
        arcs = self._arc_of_way[ways]
        return ints(np.where(self._solution.way[arcs] == ways, arcs, -1))

    def _holders(self, arcs: Ints, amounts: Floats) -> tuple[str, ...]:
        """The projects of these arcs, the greatest share first."""
        counts = (arcs >= 0) & (self._solution.start[arcs] != UNLOADED)
        shares = np.bincount(self._network.arcs.project[arcs], amounts * counts)
        greatest = np.argsort(-shares, kind="stable")[
            : min(np.count_nonzero(shares), 2 * MOST_NAMED)
        ]
        return tuple(self._problem.projects[project].id for project in greatest)


def _listed(names: Sequence[str]) -> str:
    shown = [*names[:MOST_NAMED], "others"] if len(names) > MOST_NAMED else list(names)
    return listed(shown)
