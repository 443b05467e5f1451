"""One whole plant, as a backup or a deletion keeps it, and putting it back."""

import json
import zlib
from base64 import b64decode, b64encode
from collections import deque
from itertools import chain, count
from typing import Annotated, Literal

from pydantic import Field

from arcload.formats.jsontext import load_json
from arcload.messages.envelope import Name
from arcload.messages.outbox import Cause, PublishedPlan
from arcload.model.fields import Record
from arcload.model.outline import Outline
from arcload.model.parsing import parse_plant
from arcload_services.runtime import keys
from arcload_services.runtime.baselines import Baseline, keep_baseline, stored_baselines
from arcload_services.runtime.jobs import restart_study
from arcload_services.runtime.records import Head, Outcome, StudyState
from arcload_services.runtime.removal import remove_results
from arcload_services.runtime.revisions import Revision, stored_since, walk_back
from arcload_services.runtime.store import Store, Transaction

Packed = Annotated[str, Field(pattern=r"^[A-Za-z0-9+/]*={0,2}$")]
"""Bytes, in base64."""


class SavedStudy(Record):
    """A quote or a what-if, without the plans of its trials."""

    state: StudyState
    parts: dict[str, str]


class SavedBaseline(Record):
    """A baseline, with its plan as it is stored."""

    baseline: Baseline
    plan: Packed


class SavedPlant(Record):
    """A plant, with its newest plan, its studies and its past.

    The large parts are JSON as text, exactly as stored. Each has its own format version.
    """

    format: Literal["arcload.saved-plant/1"] = "arcload.saved-plant/1"
    id: Name
    head: Head
    file: str
    seen: Packed
    plan: str | None
    planned_revision: int
    studies: tuple[SavedStudy, ...]
    revisions: tuple[Revision, ...] = ()
    baselines: tuple[SavedBaseline, ...] = ()
    outlines: dict[int, Packed] = Field(default_factory=dict)
    times: dict[str, float] = Field(default_factory=dict)

    @property
    def past(self) -> list[Revision]:
        """Its revisions. Release 1.0 kept only the last causes."""
        return list(self.revisions) or [Revision(**dict(cause)) for cause in self.head.causes]

    def check(self) -> None:
        """Read every part, so that a damaged one raises its error."""
        parse_plant(load_json(self.file.encode()))
        b64decode(self.seen)
        deque(walk_back(self.file.encode(), self.revisions), maxlen=0)
        for each in self.baselines:
            Outline.model_validate_json(zlib.decompress(b64decode(each.plan)))
        if self.plan:
            PublishedPlan.model_validate_json(self.plan)


def packed(data: bytes) -> str:
    """Bytes as text."""
    return b64encode(data).decode()


def snapshot(store: Store, plant: str) -> SavedPlant | None:
    """Read in one step, after a look at which plan and studies there are."""
    names = keys.PlantKeys(plant)
    revision = store.outcome(plant).revision
    study_keys = [key.decode() for key in store.read("LRANGE", names.studies, 0, -1)]
    with store.redis.pipeline() as pipe:
        pipe.mget(names.file, names.head, names.seen, names.plan(revision))
        pipe.lrange(names.revisions, 0, -1).zrange(names.outlines, 0, -1, withscores=True)
        pipe.hgetall(names.baselines).hgetall(names.baseline_plans)
        pipe.zrange(names.times, 0, -1, withscores=True)
        for key in study_keys:
            pipe.get(key).hgetall(keys.parts(key))
        texts, revisions, outlines, baselines, plans, times, *rest = pipe.execute()
    file, head, seen, plan = texts
    if not head:
        return None
    studies = tuple(
        _saved_study(state, parts)
        for state, parts in zip(rest[::2], rest[1::2], strict=True)
        if state
    )
    return SavedPlant(
        id=plant,
        head=Head.model_validate_json(head),
        file=file,
        seen=packed(seen or b""),
        plan=plan,
        planned_revision=revision if plan else 0,
        studies=studies,
        revisions=tuple(map(Revision.model_validate_json, revisions)),
        baselines=tuple(
            SavedBaseline(baseline=Baseline.model_validate_json(text), plan=packed(plans[name]))
            for name, text in baselines.items()
        ),
        outlines={int(revision): packed(outline) for outline, revision in outlines},
        times=dict(times),
    )


def _saved_study(state: bytes, parts: dict[bytes, bytes]) -> SavedStudy:
    without_trials = {name: text for name, text in parts.items() if b":" not in name}
    return SavedStudy(state=StudyState.model_validate_json(state), parts=without_trials)


def put_back(tx: Transaction, saved: SavedPlant, cause: Cause | None, now: float) -> Head:
    """Store a plant in place of any of its id: as it was, or with a cause as a new revision."""
    names = keys.PlantKeys(saved.id)
    present = tx.head(saved.id)
    head = saved.head
    plant = json.loads(saved.file)
    # Of two pasts, the longer is kept.
    if present and present.revision >= saved.head.revision:
        before = json.loads(tx.read("GET", names.file))
        past = [] if tx.read("EXISTS", names.revisions) else stored_since(tx, saved.id, 0)
    else:
        before, past = plant, saved.past
        tx.write("DEL", names.revisions, names.outlines)
        for revision, outline in saved.outlines.items():
            tx.write("ZADD", names.outlines, revision, b64decode(outline))
    if cause:
        past.append(Revision.of(cause, plant, before))
        head = Head.of(plant, (cause,))
    tx.write("RPUSH", names.revisions, *past)
    tx.write("MSET", names.file, saved.file, names.head, head)
    tx.write("SADD", keys.PLANTS, saved.id)
    tx.write("DEL", names.times)
    for topic, time in saved.times.items():
        tx.write("ZADD", names.times, time, topic)
    _add_baselines(tx, saved)
    _replace_results(tx, saved)
    if head.revision > saved.planned_revision:
        tx.write("ZADD", keys.WAITING, now, saved.id)
    return head


def _add_baselines(tx: Transaction, saved: SavedPlant) -> None:
    """The store's own stay. Another plan by one of their names comes in under a longer name."""
    held = stored_baselines(tx, saved.id)
    plans = keys.PlantKeys(saved.id).baseline_plans
    for each in saved.baselines:
        plan = zlib.decompress(b64decode(each.plan))
        own = each.baseline.name
        for name in chain([own], (f"{own[:180]} (backup {number})" for number in count(1))):
            if name not in held:
                is_monthly = each.baseline.is_monthly and name == own
                held[name] = each.baseline.model_copy(
                    update={"name": name, "is_monthly": is_monthly}
                )
                keep_baseline(tx, saved.id, held[name], plan)
                break
            if (stored := tx.read("HGET", plans, name)) and zlib.decompress(stored) == plan:
                break


def _replace_results(tx: Transaction, saved: SavedPlant) -> None:
    names = keys.PlantKeys(saved.id)
    remove_results(tx, names)
    if saved.plan:
        outcome = Outcome(plans=(saved.planned_revision,))
        tx.write("MSET", names.plan(saved.planned_revision), saved.plan, names.outcome, outcome)
    for study in saved.studies:
        key = names.study(study.state.id)
        tx.write("SET", key, study.state)
        tx.write("RPUSH", names.studies, key)
        for part, text in study.parts.items():
            tx.write("HSET", keys.parts(key), part, text)
        if study.state.status == "running":
            restart_study(tx, key, study.state)
