"""Plans that are kept for comparison: whole ones by name, and an outline of every recent one."""

import zlib
from collections.abc import Collection, Sequence
from datetime import date
from typing import Literal

from arcload.changes import types
from arcload.messages.outbox import Cause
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
    is_withdrawn: bool = False
    """The change that led into its month was undone, so it is not listed."""


def baselines(reader: RecordReader, plant: str) -> list[Baseline]:
    """The plant's baselines, the newest first."""
    found = (each for each in stored_baselines(reader, plant).values() if not each.is_withdrawn)
    return sorted(found, key=lambda each: (-each.revision, each.name))


def last_months(found: Sequence[Baseline], today: date) -> Baseline | None:
    """Of some baselines, the newest first, the one from last month; or else this month's."""
    monthly = [each for each in found if each.is_monthly]
    past = (each for each in monthly if each.today < today.replace(day=1))
    return next(past, next(iter(monthly), None))


def stored_baselines(reader: RecordReader, plant: str) -> dict[str, Baseline]:
    """All of them by name, the withdrawn ones too."""
    found = map(Baseline.model_validate_json, reader.read("HVALS", PlantKeys(plant).baselines))
    return {each.name: each for each in found}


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


def keep_for_comparison(
    tx: Transaction, plant: str, revision: int, plan: bytes, causes: Sequence[Cause]
) -> None:
    """Keep a new plan's outline, and the whole of it if it is its month's first."""
    outline = Outline.model_validate_json(plan)
    key = PlantKeys(plant).outlines
    member = b"%d " % revision + zlib.compress(outline.model_dump_json().encode())
    tx.write("ZADD", key, revision, member)
    tx.write("ZREMRANGEBYRANK", key, 0, -OUTLINES_KEPT - 1)
    month = f"{outline.today:%Y-%m}"
    known = stored_baselines(tx, plant)
    monthly = {name: each for name, each in known.items() if each.is_monthly}
    for name in sorted(name for name in monthly if name < month)[: -(MONTHS_KEPT - 1)]:
        drop_baseline(tx, plant, monthly.pop(name).name)
    for each in _withdrawn_or_returned(tx, plant, month, monthly.values(), causes):
        known[each.name] = each.model_copy(update={"is_withdrawn": not each.is_withdrawn})
        tx.write("HSET", PlantKeys(plant).baselines, each.name, known[each.name])
    if month not in known or known[month].is_withdrawn:
        baseline = Baseline(name=month, revision=revision, today=outline.today, is_monthly=True)
        keep_baseline(tx, plant, baseline, plan)


def _withdrawn_or_returned(
    tx: Transaction, plant: str, month: str, monthly: Collection[Baseline], causes: Sequence[Cause]
) -> list[Baseline]:
    """Undoing a mistyped today withdraws its month's baseline, and going back there returns it."""
    steps_back = {cause.type for cause in causes} & {types.REVISION_UNDONE, types.REVISION_RESTORED}
    found = [each for each in monthly if steps_back and each.is_withdrawn and each.name <= month]
    last = steps_back == {types.REVISION_UNDONE} and outline_at(
        tx, plant, tx.outcome(plant).revision
    )
    if last:
        left = (each for each in monthly if month < each.name <= f"{last.today:%Y-%m}")
        found += [each for each in left if not each.is_withdrawn]
    return found


def outline_at(reader: RecordReader, plant: str, revision: int) -> Outline | None:
    """The outline of the first plan that took in a revision, if it is still kept."""
    key = PlantKeys(plant).outlines
    is_within = reader.read("ZCOUNT", key, 0, revision) or reader.read("ZCARD", key) < OUTLINES_KEPT
    found = reader.read("ZRANGEBYSCORE", key, revision, "+inf", "LIMIT", 0, 1)
    if not (found and is_within):
        return None
    return _unpacked(found[0])[1]


def some_outlines(reader: RecordReader, plant: str, most: int) -> dict[int, Outline]:
    """By revision, the oldest first: the newest half of so many, and the rest spread over all."""
    key = PlantKeys(plant).outlines
    total = reader.read("ZCARD", key)
    half = most // 2
    older = max(total - half, 0)
    ranks = sorted({*(n * older // half for n in range(half)), *range(older, total)})
    found = (member for rank in ranks for member in reader.read("ZRANGE", key, rank, rank))
    return dict(map(_unpacked, found))


def _unpacked(member: bytes) -> tuple[int, Outline]:
    revision, _, packed = member.partition(b" ")
    return int(revision), Outline.model_validate_json(zlib.decompress(packed))
