"""Random faults against a stack, while events and quotes flow."""

import random
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from threading import Event, Thread

import httpx
import psutil
from redis import RedisError

import arcload
from harness.generate import Document, fabrication_plant
from harness.rules import broken_rules
from harness.stack import Stack, event, until

PLANTS = ("north", "south")
FAULTS = (
    "kill a service",
    "kill a service",
    "pause a service",
    "kill the server",
    "cut the connections",
)


@dataclass
class Traffic:
    """A client that sends each event again, under the same id, until it is accepted."""

    stack: Stack
    plant: str
    rng: random.Random
    sent: int = 0
    received: int = 0
    accepted: list[int] = field(default_factory=list)
    quotes: list[str] = field(default_factory=list)
    stop: Event = field(default_factory=Event)

    def flow(self) -> None:
        """Send changes, and now and then ask for a quote, until `stop` is set."""
        while not self.stop.wait(self.rng.expovariate(5)):
            # Each event leaves a mark of its own in the plant, and none alters what can be planned.
            mark = len(self.accepted) + 1
            change = {"shop": "office", "resource": "mark", "capacity": mark}
            times = self.rng.choice((1, 1, 1, 2))
            self._deliver(event("capacity.changed", self.plant, change), times)
            if mark % 5 == 0:
                self._make_and_correct_a_mistake(mark, times)
            self.accepted.append(mark)
            if mark % 60 == 3:
                self._ask_for_quote(f"offer {mark}")

    def _make_and_correct_a_mistake(self, mark: int, times: int) -> None:
        """A delivery comes, and a start draws on it and is taken back: each adds 1 to the stock."""
        delivery = {"material": "tally", "date": "2200-01-01"}
        arc = {"project": "P0", "arc": "tally"}
        for kind, data in (
            ("delivery.added", {**delivery, "quantity": 1}),
            ("delivery.received", delivery),
            ("arc.progressed", {**arc, "actual_start": "2000-01-03"}),
            ("arc.corrected", {**arc, "actual_start": None}),
            ("material.changed", {"id": "tally", "unit_cost": mark}),
        ):
            self._deliver(event(kind, self.plant, data), times)
        self.received += 1

    def _ask_for_quote(self, name: str) -> None:
        proposal = {
            "id": name,
            "earliest_due": "2027-06-01",
            "latest_due": "2027-06-30",
            "income": 900,
            "arcs": [{"id": "a", "days": 3}],
        }
        request = event("quote.requested", self.plant, proposal)
        if self._deliver(request, 1):
            self.quotes.append(request["id"])

    def _deliver(self, sent: Document, times: int) -> bool:
        """Have an event accepted so many times. False if it is refused as one too many."""
        while times:
            self.sent += 1
            with suppress(RedisError, httpx.TransportError):
                is_change = not sent["type"].startswith("arcload.quote")
                if is_change and self.rng.random() < 0.7:
                    self.stack.send(sent)
                    times -= 1
                    continue
                status = self.stack.http.post(f"/plants/{self.plant}/events", json=sent).status_code
                if status == 429:
                    return False
                if status == 202:
                    times -= 1
            time.sleep(0.1)
        return True


def strike(stack: Stack, rng: random.Random, longest_pause: float) -> str:
    """Cause one random fault, and return its name."""
    fault = rng.choice(FAULTS)
    children = stack.children()
    services = sorted(children.keys() - {"valkey"})
    victim = children.get("valkey" if "server" in fault else rng.choice(services))
    with suppress(psutil.Error, RedisError):
        if fault == "cut the connections":
            stack.redis.client_kill_filter(_type="normal")
        elif victim and fault == "pause a service":
            victim.suspend()
            time.sleep(rng.random() ** 3 * longest_pause)
            victim.resume()
        elif victim:
            victim.kill()
    return fault


def seconds_to_resume(stack: Stack) -> float:
    """The time until a plan is published that takes in an event sent after the fault."""
    began = time.monotonic()
    probe = event("project.changed", PLANTS[0], {"id": "P0"})

    revision = None

    def attempt() -> bool:
        nonlocal revision
        with suppress(httpx.TransportError):
            if not revision:
                receipt = stack.http.post(f"/plants/{PLANTS[0]}/events", json=probe).json()
                revision = receipt.get("revision")
            if revision:
                return bool(stack.planned_revision(PLANTS[0]) >= revision)
        return False

    until(attempt, 120)
    return time.monotonic() - began


def findings(stack: Stack, traffic: Traffic) -> Iterator[tuple[str, int]]:
    """Count what one client sent, and each way in which the stack failed it."""
    ended = [stack.quote(traffic.plant, name)["status"] for name in traffic.quotes[-40:]]
    until(lambda: not stack.http.get("/status").json()["oldest_unplanned_seconds"])
    plant = stack.http.get(f"/plants/{traffic.plant}").json()
    plan = stack.plan(traffic.plant)
    marks = [
        row["capacity"] for row in plant.get("capacity_changes", ()) if row["resource"] == "mark"
    ]
    yield "events sent, repeats included", traffic.sent
    yield "events accepted", len(traffic.accepted) + 5 * traffic.received
    yield "quotes accepted", len(traffic.quotes)
    yield "lost", len(set(traffic.accepted) - set(marks))
    yield "duplicated", len(marks) - len(set(marks))
    yield "out of order", sum(a > b for a, b in pairwise(marks))
    stock = sum(row["quantity"] for row in plant["materials"][-1]["supply"])
    yield "units of stock too many or too few", round(abs(stock - 1 - traffic.received))
    yield "revisions missing or not as they were", _wrong_revisions(stack, traffic.plant)
    running = stack.http.get("/status").json()["running_studies"]
    yield "quotes that failed or did not end", ended.count("failed") + running
    yield "last plans not of the last revision", plan["revision"] != stack.revision(traffic.plant)
    broken = broken_rules(arcload.parse_plant(plant), arcload.Plan.model_validate(plan))
    yield "rules broken by the last plans", len(broken)


def _wrong_revisions(stack: Stack, plant: str) -> int:
    """Every revision is listed once, and the way back through them all leads to the first."""
    listed = stack.http.get(f"/plants/{plant}/revisions", params={"limit": 25_000}).json()
    missing = stack.revision(plant) - len({row["revision"] for row in listed})
    first = stack.http.get(f"/plants/{plant}/revisions/1").json()
    submitted = arcload.parse_plant(_plant(PLANTS.index(plant)))
    return missing + (arcload.parse_plant(first) != submitted)


def _plant(seed: int) -> Document:
    plant = fabrication_plant(3, 10, seed)
    plant["projects"][0]["id"] = "P0"
    tally = {"id": "tally", "days": 1, "shop": "office", "materials": {"tally": 1}}
    plant["projects"][0]["arcs"].append(tally)
    plant["shops"].append({"id": "office", "equipment": {"mark": 0}})
    stock = {"date": plant["calendar"]["start"], "quantity": 1}
    plant["materials"].append({"id": "tally", "supply": [stock]})
    return plant


def drill(
    stack: Stack, faults: int, seed: int, longest_pause: float = 9
) -> tuple[Counter[str], list[float]]:
    """Strike a stack under traffic. Return the counts, and the seconds that recoveries took."""
    rng = random.Random(seed)
    clients = [Traffic(stack, name, random.Random(f"{seed} {name}")) for name in PLANTS]
    for number, name in enumerate(PLANTS):
        stack.http.put(f"/plants/{name}", json=_plant(number)).raise_for_status()
    threads = [Thread(target=client.flow, daemon=True) for client in clients]
    tally = Counter[str]()
    waits = []
    for thread in threads:
        thread.start()
    for number in range(faults):
        time.sleep(rng.random() * 0.4)
        tally[f"faults: {strike(stack, rng, longest_pause)}"] += 1
        # Unless it waits, the next fault strikes during the recovery.
        if rng.random() < 0.7 or number == faults - 1:
            waits.append(seconds_to_resume(stack))
    for client, thread in zip(clients, threads, strict=True):
        client.stop.set()
        thread.join()
    until(lambda: stack.is_ready() and not stack.http.get("/status").json()["running_studies"], 180)
    for client in clients:
        tally.update(dict(findings(stack, client)))
    tally["dead letters"] = stack.http.get("/status").json()["dead_letters"]
    return tally, waits


def broken_promises(tally: Counter[str]) -> dict[str, int]:
    """Those counts of a drill that should be zero, and are not."""
    harmless = ("faults", "events", "quotes accepted")
    return {name: count for name, count in tally.items() if count and not name.startswith(harmless)}
