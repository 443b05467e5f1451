"""A shop that works a stream of orders to its end, and keeps its own accounts.

It shares no code with the planner. A task takes the hours that its day has left, up to its own
rate, and overtime is paid for whatever passes the straight hours.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from harness.arrivals import Stream
from harness.generate import TODAY, Document

STRAIGHT_HOURS = 8
LEAST_PACE = 0.5
"""No task is begun with less than this share of its crew."""

Key = tuple[str, str]


class Instruction(NamedTuple):
    """What the shop is told of a task."""

    key: Key
    start: date
    days: int
    may_use_overtime: bool = True


@dataclass
class Progress:
    """A task that has begun."""

    start: date
    days_given: int
    hours: float
    hours_a_day: float
    hours_left: float
    finish: date | None = None

    def report(self) -> Document:
        """As a foreman would give it."""
        begun = {"actual_start": str(self.start), "planned_days": self.days_given}
        if self.finish:
            return begun | {"actual_finish": str(self.finish)}
        days_left = math.ceil(round(self.hours_left / self.hours_a_day, 6))
        return begun | {"remaining_days": days_left, "share_done": 1 - self.hours_left / self.hours}


class Shop:
    """Its money is at present value on the first day."""

    def __init__(self, stream: Stream, crew_share: float = 1) -> None:
        self.stream = stream
        self.today = TODAY
        self.skills = {skill["id"]: skill for skill in stream.plant["skills"]}
        self.people = {name: round(s["headcount"] * crew_share) for name, s in self.skills.items()}
        self.agreed: list[tuple[str, date, int]] = []
        self.orders = {order["id"]: order for order in stream.orders}
        self.tasks = {(o["id"], arc["id"]): arc for o in stream.orders for arc in o["arcs"]}
        self.progress: dict[Key, Progress] = {}
        self.shipped: dict[str, date] = {}
        self.worth = 0.0
        self.hires_and_layoffs = 0

    @property
    def is_done(self) -> bool:
        """Whether the last order has shipped."""
        return len(self.shipped) == len(self.orders)

    def book(self) -> Iterator[Document]:
        """The orders that are signed and have not shipped."""
        for name, order in self.orders.items():
            if order["signed_on"] <= str(self.today) and name not in self.shipped:
                yield order

    def agree(self, skill: str, day: date, people: int) -> None:
        """Hire people, or give them notice."""
        self.agreed.append((skill, day, people))
        self.hires_and_layoffs += abs(people)
        self._earn(-abs(people) * self.skills[skill]["hire_cost" if people > 0 else "layoff_cost"])

    def work(self, instructions: Iterable[Instruction]) -> None:
        """Work today, running tasks first, and go on to the next working day."""
        used = dict.fromkeys(self.skills, 0.0)
        for each in sorted(instructions, key=lambda each: each.key not in self.progress):
            ((skill, hours),) = self.tasks[each.key]["hours"].items()
            overtime = self.skills[skill]["max_overtime_hours"] * each.may_use_overtime
            room = self.people[skill] * (STRAIGHT_HOURS + overtime) - used[skill]
            if self._may_begin(each) and room >= LEAST_PACE * hours / each.days:
                true_days = max(round(each.days * self.stream.overruns[each.key]), 1)
                self.progress[each.key] = Progress(
                    self.today, each.days, hours, hours / true_days, hours
                )
            if each.key in self.progress:
                used[skill] += self._advance(each.key, max(room, 0))
        for name, skill in self.skills.items():
            straight = self.people[name] * STRAIGHT_HOURS
            self._earn(-skill["wage"] * (straight + 1.5 * max(used[name] - straight, 0)))
        self._next_day()

    def close(self) -> None:
        """Let everyone go, so that no way of running it gains by its last headcount."""
        for name, people in self.people.items():
            still_to_come = sum(more for skill, _, more in self.agreed if skill == name)
            self._earn(-(people + still_to_come) * self.skills[name]["layoff_cost"])

    def is_finished(self, key: Key) -> bool:
        """Whether a task is done."""
        return key in self.progress and self.progress[key].finish is not None

    def _may_begin(self, instruction: Instruction) -> bool:
        order, _ = instruction.key
        task = self.tasks[instruction.key]
        is_due = max(str(instruction.start), task["earliest_start"]) <= str(self.today)
        ends = (self.progress.get((order, name)) for name in task["after"])
        is_free = all(each and each.finish and each.finish < self.today for each in ends)
        return is_due and is_free and instruction.key not in self.progress

    def _advance(self, key: Key, room: float) -> float:
        progress = self.progress[key]
        hours = min(progress.hours_a_day, progress.hours_left, room)
        progress.hours_left -= hours
        if progress.hours_left < 1e-3 and not progress.finish:
            progress.hours_left = 0
            progress.finish = self.today
            self._earn(-self.tasks[key]["cost"])
            self._ship_if_complete(self.orders[key[0]])
        return hours

    def _ship_if_complete(self, order: Document) -> None:
        if all(self.is_finished((order["id"], arc["id"])) for arc in order["arcs"]):
            self.shipped[order["id"]] = self.today
            due = date.fromisoformat(order["due"])
            penalty = order["late_penalty_per_day"] * max((self.today - due).days, 0)
            self._earn(order["income"] - penalty, max(self.today, due))

    def _next_day(self) -> None:
        self.today += timedelta(3 if self.today.weekday() == 4 else 1)
        for skill, day, people in self.agreed:
            self.people[skill] += people * (day <= self.today)
        self.agreed = [change for change in self.agreed if change[1] > self.today]

    def _earn(self, amount: float, on: date | None = None) -> None:
        years = ((on or self.today) - TODAY).days / 365
        self.worth += amount * math.exp(-self.stream.plant["discount"]["incoming"] * years)
