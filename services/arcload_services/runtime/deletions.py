"""Deleted plants. Each can be brought back for a while, and its last revision is never reused."""

import json
import zlib
from datetime import datetime, timedelta
from typing import Literal

from arcload.messages.outbox import Cause
from arcload.model.fields import Record
from arcload_services.runtime import keys
from arcload_services.runtime.refusals import RefusalError
from arcload_services.runtime.removal import remove_plant
from arcload_services.runtime.revisions import Revision
from arcload_services.runtime.snapshots import SavedPlant
from arcload_services.runtime.store import RecordReader, Store, Transaction

KEPT_FOR = timedelta(days=30)


class Deletion(Record):
    """The deletion of a plant."""

    format: Literal["arcload.deletion/1"] = "arcload.deletion/1"
    plant: str
    name: str
    cause: Cause
    """Undoing its revision brings the plant back."""
    kept_until: datetime


def deletions_of(reader: RecordReader, plant: str) -> list[Deletion]:
    """Every deletion of a plant with this id, the oldest first."""
    rows = reader.read("LRANGE", keys.PlantKeys(plant).deletions, 0, -1)
    return list(map(Deletion.model_validate_json, rows))


def last_revision(reader: RecordReader, plant: str) -> int:
    """The highest number that a revision has had under this id, or 0."""
    head = reader.head(plant)
    deleted = (each.cause.revision for each in deletions_of(reader, plant))
    return max([head.revision if head else 0, *deleted])


def deleted_ids(reader: RecordReader, since: float = 0) -> list[str]:
    """The ids under which a plant has been deleted, ever or since a time."""
    return [plant.decode() for plant in reader.read("ZRANGEBYSCORE", keys.DELETED, since, "+inf")]


def undoable(store: Store) -> list[Deletion]:
    """The deletions whose plants are still kept, the newest first."""
    recent = deleted_ids(store, since=store.now() - KEPT_FOR.total_seconds())
    found = (each for plant in recent for each in deletions_of(store, plant))
    kept = (each for each in found if store.read("EXISTS", key_of(each)))
    return sorted(kept, key=lambda each: each.kept_until, reverse=True)


def key_of(deletion: Deletion) -> str:
    """Where a deleted plant is kept."""
    return keys.PlantKeys(deletion.plant).deleted(deletion.cause.revision)


def delete(tx: Transaction, saved: SavedPlant, cause: Cause) -> Deletion:
    """Remove a plant, and keep what was saved of it."""
    plant = json.loads(saved.file)
    past = (*saved.past, Revision.of(cause, plant, plant))
    kept = saved.model_copy(update={"revisions": past, "seen": ""}).model_dump_json().encode()
    deletion = Deletion(
        plant=saved.id, name=saved.head.name, cause=cause, kept_until=cause.at + KEPT_FOR
    )
    remove_plant(tx, keys.PlantKeys(saved.id))
    record(tx, deletion, zlib.compress(kept, 3))
    return deletion


def record(tx: Transaction, deletion: Deletion, plant: bytes | None) -> None:
    """Store a deletion, and its packed plant until that expires."""
    tx.write("RPUSH", keys.PlantKeys(deletion.plant).deletions, deletion)
    tx.write("ZADD", keys.DELETED, "GT", deletion.cause.at.timestamp(), deletion.plant)
    if plant:
        tx.write("SET", key_of(deletion), plant, "EXAT", round(deletion.kept_until.timestamp()))


def kept_plant(reader: RecordReader, deletion: Deletion) -> SavedPlant:
    """The plant as a deletion found it. One that is no longer kept is refused."""
    kept = reader.read("GET", key_of(deletion))
    if not kept:
        cause = f"a deletion can be undone only once, and for {KEPT_FOR.days} days"
        raise RefusalError("not-found", cause)
    return SavedPlant.model_validate_json(zlib.decompress(kept))
