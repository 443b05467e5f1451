"""How much longer a large plant takes through the services when it has a forecast."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.common import Row, data_folder, plant_named, table
from benchmarks.replans import planned, slip
from harness.generate import Document
from harness.stack import Stack, event

SLIPS = 3


def timed(stack: Stack, name: str, plant: Document) -> tuple[Document, Row]:
    """The first plan, and the seconds for it and for the median slip."""
    first, seconds = planned(stack, event("plant.submitted", name, plant))
    plan = first
    slips = []
    for number in range(SLIPS):
        plan, taken = planned(stack, slip(name, plan, number))
        slips.append(taken)
    stand_ins = sum(len(row["arcs"]) for row in first["expected"])
    return first, (name, stand_ins, f"{seconds:.1f}", f"{median(slips):.1f}")


def rows(stack: Stack, plant: Document) -> Iterator[Row]:
    """Without a forecast, and then with the one that this plan proposes."""
    planned(stack, event("plant.submitted", "warm-up", plant_named("small-1", None)))
    plan, row = timed(stack, "without", plant)
    yield row
    forecast = {field: value for field, value in plan["proposed_forecast"].items() if value}
    yield timed(stack, "with", plant | {"forecast": [forecast]})[1]


if __name__ == "__main__":
    large = plant_named("daily-large", data_folder())
    with TemporaryDirectory() as scratch, Stack(Path(scratch)) as running:
        table(
            ("forecast", "its arcs", "a new plant, s", "the median of three slips, s"),
            rows(running, large),
        )
