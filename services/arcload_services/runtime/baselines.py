"""Plans that are kept for comparison: whole ones by name, and an outline of every recent one."""

import zlib
from datetime import date
from typing import Literal

from arcload.model.fields import Record
from arcload.model.outline import Outline
from arcload_services.runtime.keys import PlantKeys
from arcload_services.runtime.refusals import no_such
from arcload_services.runtime.store import RecordReader, Transaction

MONTHS_KEPT = 24
MOST_NAMED = 50
OUTLINES_KEPT = 2_000


class Baseline(Record):
    """A plan that is kept under a name."""

    format: Literal["arcload.baseline/1"] = "arcload.baseline/1"
    name: str
    revision: int
    today: date
    is_monthly: bool = False
    """It is the first plan of its month, and was kept without being asked for."""


def baselines(reader: RecordReader, plant: str) -> list[Baseline]:
    """The plant's baselines, the newest first."""
    stored = reader.read("HVALS", PlantKeys(plant).baselines)
    found = map(Baseline.model_validate_json, stored)
    return sorted(found, key=lambda each: (-each.revision, each.name))


def baseline_plan(reader: RecordReader, plant: str, name: str) -> bytes:
    """A baseline's plan, as JSON. An unknown one is refused."""
    packed = reader.read("HGET", PlantKeys(plant).baseline_plans, name)
    if not packed:
        raise no_such("baseline", name)
    return zlib.decompress(packed)


def keep_baseline(tx: Transaction, plant: str, baseline: Baseline, plan: bytes) -> None:
    """Store a plan's JSON as a baseline."""
    names = PlantKeys(plant)
    tx.write("HSET", names.baselines, baseline.name, baseline)
    tx.write("HSET", names.baseline_plans, baseline.name, zlib.compress(plan, 3))


def drop_baseline(tx: Transaction, plant: str, name: str) -> None:
    """Delete a baseline."""
    names = PlantKeys(plant)
    tx.write("HDEL", names.baselines, name)
    tx.write("HDEL", names.baseline_plans, name)


def keep_for_comparison(tx: Transaction, plant: str, revision: int, plan: bytes) -> None:
    """Keep a new plan's outline, and the whole of it if it is its month's first."""
    outline = Outline.model_validate_json(plan)
    key = PlantKeys(plant).outlines
    member = b"%d " % revision + zlib.compress(outline.model_dump_json().encode())
    tx.write("ZADD", key, revision, member)
    tx.write("ZREMRANGEBYRANK", key, 0, -OUTLINES_KEPT - 1)
    month = f"{outline.today:%Y-%m}"
    known = baselines(tx, plant)
    monthly = sorted(each.name for each in known if each.is_monthly)
    earlier = [name for name in monthly if name < month]
    # A later month's comes from a mistyped today, which has been taken back.
    for name in [*earlier[: -(MONTHS_KEPT - 1)], *(name for name in monthly if name > month)]:
        drop_baseline(tx, plant, name)
    if all(each.name != month for each in known):
        baseline = Baseline(name=month, revision=revision, today=outline.today, is_monthly=True)
        keep_baseline(tx, plant, baseline, plan)


def outline_at(reader: RecordReader, plant: str, revision: int) -> Outline | None:
    """The outline of the first plan that took in a revision, if it is still kept."""
    key = PlantKeys(plant).outlines
    is_within = reader.read("ZCOUNT", key, 0, revision) or reader.read("ZCARD", key) < OUTLINES_KEPT
    found = reader.read("ZRANGEBYSCORE", key, revision, "+inf", "LIMIT", 0, 1)
    if not (found and is_within):
        return None
    return Outline.model_validate_json(zlib.decompress(found[0].partition(b" ")[2]))
