"""Backups: gzipped JSON lines, with a header and then a line for each plant."""

import base64
import gzip
import io
import json
import zlib
from collections import deque
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from arcload.formats.files import write_bytes
from arcload.formats.jsontext import load_json
from arcload.messages.envelope import Name
from arcload.messages.outbox import PublishedPlan
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Record
from arcload.model.outline import Outline
from arcload.model.parsing import expect, parse_plant
from arcload_services.runtime import keys
from arcload_services.runtime.baselines import Baseline
from arcload_services.runtime.consumer import describe_error
from arcload_services.runtime.jobs import restart_study
from arcload_services.runtime.records import Head, Outcome, StudyState
from arcload_services.runtime.removal import remove_past, remove_results
from arcload_services.runtime.revisions import Revision, stored_since, walk_back
from arcload_services.runtime.store import Store, Transaction

LINE_BYTES = 2**31

Packed = Annotated[str, Field(pattern=r"^[A-Za-z0-9+/]*={0,2}$")]
"""Bytes, in base64."""


class Header(Record):
    """The first line of a backup."""

    format: Literal["arcload.backup/1"] = "arcload.backup/1"
    made: datetime
    plants: int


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


def back_up(store: Store, path: Path) -> int:
    """Write every plant to a file that only its owner can read, and return their number."""
    plants = list(filter(None, (_snapshot(store, plant) for plant in store.plants())))
    header = Header(made=datetime.now(UTC), plants=len(plants))
    buffer = io.BytesIO()
    with gzip.GzipFile(fileobj=buffer, mode="wb", compresslevel=5) as file:
        file.write(header.model_dump_json().encode() + b"\n")
        for plant in plants:
            file.write(plant.model_dump_json().encode() + b"\n")
    write_bytes(path, buffer.getvalue(), mode=0o600)
    return len(plants)


def _snapshot(store: Store, plant: str) -> SavedPlant | None:
    """Read in one step, after a look at which plan and studies there are."""
    names = keys.PlantKeys(plant)
    revision = store.outcome(plant).revision
    study_keys = [key.decode() for key in store.read("LRANGE", names.studies, 0, -1)]
    with store.redis.pipeline() as pipe:
        pipe.mget(names.file, names.head, names.seen, names.plan(revision))
        pipe.lrange(names.revisions, 0, -1).zrange(names.outlines, 0, -1, withscores=True)
        pipe.hgetall(names.baselines).hgetall(names.baseline_plans)
        for key in study_keys:
            pipe.get(key).hgetall(keys.parts(key))
        (file, head, seen, plan), revisions, outlines, baselines, plans, *rest = pipe.execute()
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
        seen=_packed(seen or b""),
        plan=plan,
        planned_revision=revision if plan else 0,
        studies=studies,
        revisions=tuple(map(Revision.model_validate_json, revisions)),
        baselines=tuple(
            SavedBaseline(baseline=Baseline.model_validate_json(text), plan=_packed(plans[name]))
            for name, text in baselines.items()
        ),
        outlines={int(revision): _packed(outline) for outline, revision in outlines},
    )


def _packed(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _saved_study(state: bytes, parts: dict[bytes, bytes]) -> SavedStudy:
    without_trials = {name: text for name, text in parts.items() if b":" not in name}
    return SavedStudy(state=StudyState.model_validate_json(state), parts=without_trials)


def read_backup(path: Path) -> Iterator[SavedPlant]:
    """The plants of a backup. A damaged or incomplete file is refused."""
    try:
        with gzip.open(path) as file:
            first_line = load_json(file.readline(10_000))
            expect("backup", first_line)
            header = Header.model_validate(first_line)
            count = 0
            while line := file.readline(LINE_BYTES):
                count += 1
                yield SavedPlant.model_validate_json(line)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise refusal(str(path), "is not a backup, or is cut short or damaged") from None
    except OSError as error:
        raise refusal(str(path), f"cannot be read: {error.strerror}") from None
    except ValidationError as error:
        raise refusal(str(path), f"is damaged: {describe_error(error)}") from None
    if count != header.plants:
        raise refusal(str(path), f"holds {count} of its {header.plants} plants")


def restore(store: Store, path: Path, *, replace: bool) -> Iterator[tuple[str, bool]]:
    """Check the whole file, and then yield each plant's id and whether it was restored."""
    for saved in read_backup(path):
        try:
            parse_plant(load_json(saved.file.encode()))
            base64.b64decode(saved.seen)
            deque(walk_back(saved.file.encode(), saved.revisions), maxlen=0)
            for each in saved.baselines:
                Outline.model_validate_json(zlib.decompress(base64.b64decode(each.plan)))
            if saved.plan:
                PublishedPlan.model_validate_json(saved.plan)
        except (ValueError, LookupError, TypeError, zlib.error):
            raise refusal(str(path), f"is damaged in the plant {quoted(saved.id)}") from None
    for saved in read_backup(path):
        yield saved.id, store.transact(partial(_restore_plant, saved, replace, store.now()))


def _restore_plant(saved: SavedPlant, replace: bool, now: float, tx: Transaction) -> bool:
    names = keys.PlantKeys(saved.id)
    present = tx.head(saved.id)
    if present and not replace:
        return False
    # Of two pasts, the longer is kept.
    keeps_own_past = present is not None and present.revision >= saved.head.revision
    if not keeps_own_past:
        _restore_past(tx, names, saved)
    head = saved.head
    if present:
        remove_results(tx, names)
        head = _as_next_revision(tx, saved, present, keeps_own_past, now)
    seen = base64.b64decode(saved.seen)
    tx.write("MSET", names.file, saved.file, names.head, head, names.seen, seen)
    tx.write("SADD", keys.PLANTS, saved.id)
    if saved.plan:
        outcome = Outcome(plans=(saved.planned_revision,))
        tx.write("MSET", names.plan(saved.planned_revision), saved.plan, names.outcome, outcome)
    if head.revision > saved.planned_revision:
        tx.write("ZADD", keys.WAITING, now, saved.id)
    for study in saved.studies:
        key = names.study(study.state.id)
        tx.write("SET", key, study.state)
        tx.write("RPUSH", names.studies, key)
        for part, text in study.parts.items():
            tx.write("HSET", keys.parts(key), part, text)
        if study.state.status == "running":
            restart_study(tx, key, study.state)
    return True


def _restore_past(tx: Transaction, names: keys.PlantKeys, saved: SavedPlant) -> None:
    remove_past(tx, names)
    revisions = saved.revisions or [Revision(**dict(cause)) for cause in saved.head.causes]
    tx.write("RPUSH", names.revisions, *revisions)
    for revision, outline in saved.outlines.items():
        tx.write("ZADD", names.outlines, revision, base64.b64decode(outline))
    for each in saved.baselines:
        tx.write("HSET", names.baselines, each.baseline.name, each.baseline)
        tx.write("HSET", names.baseline_plans, each.baseline.name, base64.b64decode(each.plan))


def _as_next_revision(
    tx: Transaction, saved: SavedPlant, present: Head, keeps_own_past: bool, now: float
) -> Head:
    """Revisions never go back, or a reader would take this for a plant that it has seen."""
    names = keys.PlantKeys(saved.id)
    cause = saved.head.causes[-1].model_copy(
        update={
            "revision": max(present.revision, saved.head.revision) + 1,
            "summary": "The plant was restored from a backup.",
            "source": "arcload/restore",
            "at": datetime.fromtimestamp(now, UTC),
        }
    )
    plant = json.loads(saved.file)
    before = json.loads(tx.read("GET", names.file)) if keeps_own_past else plant
    lacks_list = keeps_own_past and not tx.read("EXISTS", names.revisions)
    from_version_1 = stored_since(tx, saved.id, 0) if lacks_list else []
    tx.write("RPUSH", names.revisions, *from_version_1, Revision.of(cause, plant, before))
    return Head.of(plant, (cause,))
