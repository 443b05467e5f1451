"""What the bus costs: time added to a plan, a burst of events, and the idle stack."""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

import arcload
from benchmarks.common import data_folder, plant_named, table
from harness.generate import Document
from harness.stack import Stack, event, until

RUNS = 7
IDLE_SECONDS = 30


def progress_events(name: str, plant: Document, count: int) -> list[Document]:
    """So many reports of progress, on the first arc of each project in turn."""
    projects = [each for each in plant["projects"] if each["arcs"] and each["arcs"][0]["days"]]
    events = []
    for number in range(count):
        project = projects[number % len(projects)]
        report = {
            "project": project["id"],
            "arc": project["arcs"][0]["id"],
            "actual_start": plant["calendar"]["start"],
            "remaining_days": 1 + number % 3,
        }
        events.append(event("arc.progressed", name, report))
    return events


def seconds_to_plan(stack: Stack, sent: Document) -> float:
    """The time from sending an event until the outbox has a new entry."""
    newest = stack.redis.xrevrange("arcload:outbox", count=1)
    after = newest[0][0] if newest else "0"
    began = time.perf_counter()
    stack.send(sent)
    while not stack.redis.xread({"arcload:outbox": after}, count=1, block=2_000):
        pass
    return time.perf_counter() - began


def seconds_in_process(plant: Document) -> float:
    """The time that the library takes for the same plan, without the bus."""
    began = time.perf_counter()
    arcload.plan(arcload.parse_plant(plant), method="logic-2").model_dump_json()
    return time.perf_counter() - began


def cpu_seconds(processes: list[psutil.Process]) -> float:
    """The user and system time that the processes have used."""
    times = [process.cpu_times() for process in processes]
    return sum(each.user + each.system for each in times)


def rows(stack: Stack, plant: Document) -> Iterator[tuple[str, str]]:
    """Each measure, with its figure."""
    alone = statistics.median(seconds_in_process(plant) for _ in range(RUNS))
    yield "`logic-2` on medium-2, in one process", f"{alone:.2f} s"
    new = statistics.median(
        seconds_to_plan(stack, event("plant.submitted", f"p{n}", plant)) for n in range(RUNS)
    )
    yield "added by the bus, for a new plant", f"{new - alone:.2f} s"
    renamed = (event("settings.changed", "p0", {"name": f"Works {n}"}) for n in range(RUNS))
    again = statistics.median(seconds_to_plan(stack, sent) for sent in renamed)
    yield (
        "added by the bus, for a change (which waits to see if a burst follows)",
        f"{again - alone:.2f} s",
    )

    events = progress_events("p1", plant, 1_000)
    began = time.perf_counter()
    for sent in events:
        stack.send(sent)
    until(lambda: stack.revision("p1") == 1_001)
    yield (
        "1,000 progress events, sent one by one and applied",
        f"{time.perf_counter() - began:.2f} s",
    )
    stack.plan("p1", 1_001)
    yield "replans that they cause", str(len(stack.outbox("plan.published", "p1")) - 1)

    time.sleep(12)
    processes = [psutil.Process(stack.process.pid), *psutil.Process(stack.process.pid).children()]
    before = cpu_seconds(processes)
    time.sleep(IDLE_SECONDS)
    busy = cpu_seconds(processes) - before
    yield "idle: share of one core", f"{busy / IDLE_SECONDS:.1%}"
    resident = sum(process.memory_info().rss for process in processes)
    yield "idle: resident memory of all processes", f"{resident / 2**20:.0f} MB"


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, Stack(Path(scratch), "--method", "logic-2") as running:
        table(("measure", "figure"), rows(running, plant_named("medium-2", data_folder())))
