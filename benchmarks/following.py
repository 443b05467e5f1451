"""Six months of doing what the plan says, through the services. Nothing should move or slip.

python -m benchmarks.following [DATA] [--moves N] [--plant NAME] [--keep FOLDER]
"""

import argparse
import json
import time
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import arcload
from benchmarks.common import plant_named, table
from harness.follower import Follower
from harness.generate import Document, fabrication_plant, with_leave
from harness.rules import broken_rules
from harness.stack import Stack

LEAD_PERIODS = {"daily-1": None, "yard-medium": 2}
"""The plants, each with the lead periods to put in place of its own."""
LEAVE_SEEDS = {f"leave-{seed}": seed for seed in (1, 2, 3)}
"""Generated plants with leave and short Fridays."""
NAMES = [*LEAD_PERIODS, *LEAVE_SEEDS]
SIX_MONTHS = timedelta(182)
KEPT_EVERY_DAYS = 25
HEADERS = (
    "plant",
    "working days",
    "reports",
    "ways",
    "purchase orders",
    "changes of people",
    "replans that stood",
    "arcs moved",
    "orders slipped",
    "rules broken",
    "s a day",
)


def plant_for(name: str, data: Path | None) -> Document:
    """The plant, leveled by day even if it is a generated stand-in."""
    if seed := LEAVE_SEEDS.get(name):
        plant = with_leave(fabrication_plant(6 + 2 * seed, 30, seed), seed)
    else:
        plant = plant_named(name, data)
    plant["calendar"]["leveling"] = "day"
    plant.setdefault("policy", {"stretch": 1.5})
    if LEAD_PERIODS.get(name):
        for skill in plant["skills"]:
            skill["lead_periods"] = LEAD_PERIODS[name]
    return plant


def follow(stack: Stack, name: str, plant: Document, keep: Path | None) -> tuple[object, ...]:
    """One row of the table. Now and then, the plant and its plan are saved in `keep`."""
    shop = Follower(stack, name, plant)
    days = broken = 0
    seconds = 0.0
    began = time.perf_counter()
    for today in shop.follow(shop.first.today + SIX_MONTHS):
        days += 1
        seconds += time.perf_counter() - began
        broken += len(broken_rules(arcload.parse_plant(shop.held_plant()), shop.plan))
        if keep and days % KEPT_EVERY_DAYS == 0:
            keep.mkdir(exist_ok=True)
            (keep / f"{name}-{today}-plant.json").write_text(json.dumps(shop.held_plant()))
            (keep / f"{name}-{today}-plan.json").write_text(shop.plan.model_dump_json())
        began = time.perf_counter()
    kinds = ("arc.progressed", "way.chosen", "delivery.added", "headcount.agreed")
    return (
        name,
        days,
        *(shop.sent[kind] for kind in kinds),
        f"{shop.endings['unchanged']} of {shop.endings.total()}",
        len(shop.moved),
        len(shop.slips),
        broken,
        f"{seconds / days:.1f}",
    )


def main() -> None:
    """Follow each plant, and print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="a folder of plants")
    parser.add_argument("--moves", type=int, default=300_000, help="each search's budget")
    parser.add_argument("--plant", choices=NAMES, help="follow only this one")
    parser.add_argument("--keep", type=Path, help="a folder for some of the plants and plans")
    asked = parser.parse_args()
    names = [asked.plant] if asked.plant else NAMES
    with TemporaryDirectory() as scratch, Stack(Path(scratch), moves=asked.moves) as stack:
        rows = (follow(stack, name, plant_for(name, asked.data), asked.keep) for name in names)
        table(HEADERS, rows)


if __name__ == "__main__":
    main()
