"""With the default settings: how soon a slip is planned and how well, and what revisions take."""

import json
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import arcload
from benchmarks.common import Row, data_folder, plant_named, table
from benchmarks.services import progress_events
from harness.generate import Document
from harness.stack import Stack, event

SLIPS = (5, 3, 10, 2, 8)
REVISIONS = 20_000
BURST = 200


def slip(name: str, plan: Document, number: int) -> Document:
    """One of the plan's first arcs has begun, and will take some days longer."""
    waiting = (row for row in plan["arcs"] if row["status"] == "planned")
    row = min(waiting, key=lambda row: row["start"])
    days = row["days"] + SLIPS[number]
    report = {"project": row["project"], "arc": row["arc"], "actual_start": plan["today"]}
    return event("arc.progressed", name, report | {"remaining_days": days})


def planned(stack: Stack, sent: Document) -> tuple[Document, float]:
    """The plan that takes in an event, and the seconds until it was published."""
    name = sent["subject"]
    began = time.perf_counter()
    revision = stack.http.post(f"/plants/{name}/events", json=sent).json()["revision"]
    while stack.planned_revision(name) < revision:
        stack.redis.xread({"arcload:outbox": "$"}, block=3_000)
    seconds = time.perf_counter() - began
    return stack.plan(name, revision), seconds


def slips(stack: Stack, plant: Document) -> Iterator[Row]:
    """Slips one after another, each beside a ten-second replan from the same plan."""
    income = sum(project["income"] for project in plant["projects"])
    plan, seconds = planned(stack, event("plant.submitted", "works", plant))
    unhurried = plan["economics"]["merit"]
    yield "a new plant", f"{seconds:.1f}", "", ""
    for number, days in enumerate(SLIPS):
        previous = arcload.Plan.model_validate(plan)
        plan, seconds = planned(stack, slip("works", plan, number))
        now = arcload.parse_plant(stack.http.get("/plants/works").json())
        long = arcload.plan(now, previous=previous)
        gap = (plan["economics"]["merit"] - long.economics.merit) / income
        moved = f"{len(plan['moved'])} ({len(long.moved)})"
        yield f"a slip of {days} days", f"{seconds:.2f}", f"{gap:+.2%}", moved
    stack.send(slip("works", plan, 0))
    time.sleep(0.3)
    first = plant["projects"][0]
    news = {"id": first["id"], "income": first["income"] + 1}
    _, seconds = planned(stack, event("project.changed", "works", news))
    yield "a change 0.3 s behind a slip", f"{seconds:.1f}", "", ""
    stack.send(event("plant.submitted", "hurried", plant))
    time.sleep(1)
    plan, seconds = planned(stack, event("project.changed", "hurried", news))
    gap = (plan["economics"]["merit"] - unhurried) / income
    yield "a change 1 s behind a new plant", f"{seconds:.1f}", f"{gap:+.2%}", ""


def revisions(stack: Stack, plant: Document) -> Iterator[Row]:
    """The server's memory over a long run of reports, with a replan after each burst."""
    stack.send(event("plant.submitted", "long", plant))
    for number, sent in enumerate(progress_events("long", plant, REVISIONS), 1):
        stack.redis.xadd("arcload:inbox", {"event": json.dumps(sent)})
        if number % BURST == 0:
            stack.plan("long", number + 1)
        if number % (REVISIONS // 4) == 0:
            began = time.perf_counter()
            stack.http.get("/plants/long/revisions/1").raise_for_status()
            seconds = time.perf_counter() - began
            keys = ("arcload:plant:long:revisions", "arcload:outbox")
            sizes = [stack.redis.memory_usage(key, samples=0) for key in keys]
            sizes.append(stack.redis.info("memory")["used_memory_peak"])
            yield f"{number:,}", *(f"{size / 2**20:.1f}" for size in sizes), f"{seconds:.2f}"


if __name__ == "__main__":
    daily = plant_named("daily-2", data_folder())
    with TemporaryDirectory() as scratch, Stack(Path(scratch)) as running:
        headers = ("event", "s to its plan", "against 10 s, of income", "arcs moved (in 10 s)")
        table(headers, slips(running, daily))
    with TemporaryDirectory() as scratch, Stack(Path(scratch)) as running:
        columns = (
            "revisions",
            "their MB",
            "outbox, MB",
            "server's peak, MB",
            "s to read the first",
        )
        table(columns, revisions(running, daily))
