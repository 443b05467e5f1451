"""A shop that does exactly what the services' plan says, and tells them so each working day."""

import json
import time
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta

from arcload.model.plan import Plan
from harness.generate import Document
from harness.stack import Stack, event

Message = tuple[str, Document]
"""An event's kind, and its data."""

PLAN_SECONDS = 300


def decisions(plan: Plan, today: date) -> Iterator[Message]:
    """Those that cannot wait for the next working day."""
    tomorrow = plan.calendar.working_days.offset(today, 1)
    for choice in plan.choices:
        if choice.decide_by < tomorrow:
            yield "way.chosen", choice.model_dump(include={"project", "arc", "way"})
    for order in plan.purchase_orders:
        if order.order_by < tomorrow:
            fields = {"material", "date", "quantity"}
            yield "delivery.added", order.model_dump(mode="json", include=fields)
    for row in plan.workforce:
        if row.decide_by and row.decide_by < tomorrow:
            change = {
                "skill": row.skill,
                "date": str(plan.periods[row.period - 1].start),
                "people": row.hired - row.laid_off,
            }
            yield "headcount.agreed", change


class Follower:
    """Submits a plant, follows its plans, and holds each of them against the first."""

    def __init__(self, stack: Stack, name: str, plant: Document) -> None:
        self._stack = stack
        self._name = name
        self._revision = 0
        self._cursor = b"0"
        self.sent: Counter[str] = Counter()
        """Events, by kind."""
        self.endings: Counter[str] = Counter()
        """Replans, by how their search ended."""
        self.moved: set[tuple[str, str]] = set()
        """The arcs that some plan gave another start, finish or way than the first."""
        self.slips: dict[str, int] = {}
        """By order, the most days by which a plan had it later than the first."""
        self.first = self._send([("plant.submitted", plant)])
        self.plan = self.first

    def follow(self, last: date) -> Iterator[date]:
        """Work through a date, and yield each day once its plan is in force."""
        days = self.first.calendar.working_days.between(self.first.today, last)
        for number, today in enumerate(days):
            # Finishes are told in turn on the last day, and on the morning after.
            finished_by = today if number % 2 else today - timedelta(1)
            morning = ("today.advanced", {"today": str(today)})
            self._replan(
                [morning, *decisions(self.plan, today), *self._reports(today, finished_by)]
            )
            while due := list(decisions(self.plan, today)):
                self._replan(due)
            yield today

    def held_plant(self) -> Document:
        """The plant as the services hold it."""
        plant: Document = self._stack.http.get(f"/plants/{self._name}").json()
        return plant

    def _reports(self, today: date, finished_by: date) -> Iterator[Message]:
        """Bare dates: the services have to know the way and the length."""
        for row in self.plan.arcs:
            arc = {"project": row.project, "arc": row.arc}
            if row.status == "planned" and row.start <= today:
                yield "arc.progressed", {**arc, "actual_start": str(row.start)}
            is_work = row.status in ("planned", "running")
            if is_work and row.finish <= finished_by:
                yield "arc.progressed", {**arc, "actual_finish": str(row.finish)}

    def _replan(self, messages: list[Message]) -> None:
        self.plan = self._send(messages)
        if self.plan.search:
            self.endings[self.plan.search.ended] += 1
        self._compare_arcs()
        self._compare_orders()

    def _send(self, messages: list[Message]) -> Plan:
        """Send events as one burst, and wait for the plan that covers them."""
        with self._stack.redis.pipeline() as burst:
            for kind, data in messages:
                burst.xadd("arcload:inbox", {"event": json.dumps(event(kind, self._name, data))})
                self.sent[kind] += 1
            burst.execute()
        self._revision += len(messages)
        for kind, data in self._outbox():
            if kind in ("arcload.event.rejected.v1", "arcload.planning.failed.v1"):
                raise RuntimeError(data["reason"])
            if kind == "arcload.plan.published.v1" and data["revision"] == self._revision:
                return Plan.model_validate_json(self._stack.redis.get(data["plan_key"]))
        raise TimeoutError(f"no plan for revision {self._revision} in {PLAN_SECONDS} s")

    def _outbox(self) -> Iterator[Message]:
        """The plant's events that have not been read yet, as they come."""
        deadline = time.monotonic() + PLAN_SECONDS
        while time.monotonic() < deadline:
            found = self._stack.redis.xread({"arcload:outbox": self._cursor}, block=1_000)
            for entry, fields in found[0][1] if found else ():
                self._cursor = entry
                sent = json.loads(fields[b"event"])
                if sent.get("subject") == self._name:
                    yield sent["type"], sent["data"]

    def _compare_arcs(self) -> None:
        first = {(row.project, row.arc): row for row in self.first.arcs}
        for row in self.plan.arcs:
            if row.status not in ("planned", "running"):
                continue
            old = first.get((row.project, row.arc))
            now = (row.actual_start or row.start, row.finish, row.way)
            if not old or now != (old.actual_start or old.start, old.finish, old.way):
                self.moved.add((row.project, row.arc))

    def _compare_orders(self) -> None:
        finishes = {row.project: row.finish for row in self.plan.projects}
        finishes |= {row.project: self.plan.periods[-1].end for row in self.plan.unplaced}
        for old in self.first.projects:
            days = (finishes.get(old.project, old.finish) - old.finish).days
            if days > self.slips.get(old.project, 0):
                self.slips[old.project] = days
