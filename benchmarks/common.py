"""What the benchmarks share: their plants, a timed command, and a Markdown table."""

import csv
import json
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from harness.generate import Document, fabrication_plant

Row = Sequence[object]

BY_DAY = {"format": "arcload.plant/2", "policy": {"stretch": 1.5}}
STAND_INS: dict[str, Callable[[], Document]] = {
    "small-1": lambda: fabrication_plant(2, 30, period="week"),
    "medium-1": lambda: fabrication_plant(12, 30),
    "medium-2": lambda: fabrication_plant(20, 30),
    "daily-1": lambda: fabrication_plant(12, 30) | BY_DAY,
    "daily-2": lambda: fabrication_plant(20, 30) | BY_DAY,
    "daily-large": lambda: fabrication_plant(80, 60) | BY_DAY,
    "yard-small": lambda: fabrication_plant(3, 32) | BY_DAY,
    "yard-medium": lambda: fabrication_plant(14, 32) | BY_DAY,
    "yard-large": lambda: fabrication_plant(80, 62) | BY_DAY,
    "large-1": lambda: fabrication_plant(80, 60),
}

MEASURE = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Usage(NamedTuple):
    """A command's wall time and peak memory."""

    seconds: float
    megabytes: float


def plant_named(name: str, data: Path | None) -> Document:
    """The plant of that name in the data folder, or else a generated one of its size."""
    found = next(data.rglob(f"{name}.json"), None) if data else None
    document: Document = json.loads(found.read_bytes()) if found else STAND_INS[name]()
    return document


def known(data: Path | None, file: str) -> list[dict[str, str]]:
    """The rows of a CSV file in the data folder, if it is there."""
    found = next(data.rglob(file), None) if data else None
    return list(csv.DictReader(found.read_text().splitlines())) if found else []


def repeated(plant: Document, times: int) -> Document:
    """A plant with so many times the orders, and the people, machines and supplies for them."""
    copy: Document = json.loads(json.dumps(plant))
    orders = copy["projects"]
    copy["projects"] = []
    for number in range(times):
        copy["projects"] += [{**order, "id": f"{order['id']}-{number}"} for order in orders]
    scaled = (
        "headcount",
        "min_headcount",
        "final_min",
        "final_max",
        "capacity",
        "hours_per_day",
        "quantity",
    )
    rows = []
    for name in ("skills", "capacity_changes", "commitments"):
        rows += copy.get(name, [])
    for material in copy.get("materials", []):
        rows += material.get("supply", [])
    for row in rows:
        row.update({field: row[field] * times for field in scaled if field in row})
    for shop in copy["shops"]:
        for kind in ("stations", "equipment"):
            levels = shop.get(kind, {})
            levels.update({name: level * times for name, level in levels.items()})
    return copy


def measure(*command: object) -> Usage:
    """A command's wall time and peak memory, start-up included."""
    # A child inherits its parent's peak, so a small process of its own starts it.
    figures = subprocess.check_output([sys.executable, "-S", "-c", MEASURE, *map(str, command)])
    seconds, peak = map(float, figures.split())
    return Usage(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def data_folder() -> Path | None:
    """The folder of plants that the command line names, if it names one."""
    return Path(sys.argv[1]) if len(sys.argv) > 1 else None


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it has been measured."""
    print()
    for row in (headers, ["---"] * len(headers)):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
