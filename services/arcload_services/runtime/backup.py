"""Backups: gzipped JSON lines, with a header, a line of what is common, and one for each plant."""

import gzip
import io
import uuid
import zlib
from base64 import b64decode
from collections.abc import Collection, Iterator
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Literal

from pydantic import Field, ValidationError

from arcload.changes import types
from arcload.formats.files import write_bytes
from arcload.formats.jsontext import load_json
from arcload.messages.outbox import Cause
from arcload.model.faults import quoted, refusal, unknown
from arcload.model.fields import Record
from arcload.model.parsing import expect
from arcload.model.settings import Notify, silent
from arcload.model.words import count
from arcload_services.runtime import deletions, keys
from arcload_services.runtime.accounts import Account, all_accounts, save_account
from arcload_services.runtime.authorship import COMMAND_LINE
from arcload_services.runtime.consumer import describe_error
from arcload_services.runtime.deletions import Deletion
from arcload_services.runtime.records import MAPPING_KEPT_UNUSED, Mapping
from arcload_services.runtime.release import RELEASE, refuse_if_newer
from arcload_services.runtime.seen import RESTORE_SOURCE, event_digest
from arcload_services.runtime.snapshots import Packed, SavedPlant, packed, put_back, snapshot
from arcload_services.runtime.store import Store, Transaction

LINE_BYTES = 2**31


class Header(Record):
    """The first line of a backup."""

    format: Literal["arcload.backup/1", "arcload.backup/2"] = "arcload.backup/2"
    """Version 1 has no line of what is common."""
    release: str = ""
    made: datetime
    plants: int


class SavedDeletions(Record):
    """What has outlived the deleted plants of one id."""

    deletions: tuple[Deletion, ...]
    plants: dict[int, Packed]
    """By a deletion's revision, the plant if it can still be brought back."""
    seen: Packed


class Common(Record):
    """What belongs to no present plant."""

    mappings: dict[str, Mapping] = Field(default_factory=dict)
    accounts: tuple[Account, ...] = ()
    deleted: dict[str, SavedDeletions] = Field(default_factory=dict)


def back_up(store: Store, path: Path, only: Collection[str] = ()) -> int:
    """Write every plant, or `only` some, to a file that only its owner can read. Count them."""
    _check_names(only, [*store.plants(), *deletions.deleted_ids(store)])
    plants = list(filter(None, (snapshot(store, plant) for plant in only or store.plants())))
    header = Header(release=RELEASE, made=datetime.now(UTC), plants=len(plants))
    buffer = io.BytesIO()
    with gzip.GzipFile(fileobj=buffer, mode="wb", compresslevel=5) as file:
        for line in (header, _common(store, only), *plants):
            file.write(line.model_dump_json().encode() + b"\n")
    write_bytes(path, buffer.getvalue(), mode=0o600)
    return len(plants)


def _check_names(wanted: Collection[str], known: Collection[str]) -> None:
    for name in (name for name in wanted if name not in known):
        raise refusal("--plant", unknown("plant", name, known))


def _common(store: Store, only: Collection[str]) -> Common:
    found = (key.decode() for key in store.redis.scan_iter(f"{keys.MAPPINGS}*", 1_000))
    mappings = {key.removeprefix(keys.MAPPINGS): store.record(Mapping, key) for key in found}
    deleted = {
        plant: _saved_deletions(store, plant, rows)
        for plant in only or deletions.deleted_ids(store)
        if (rows := deletions.deletions_of(store, plant))
    }
    return Common(
        mappings={layout: mapping for layout, mapping in mappings.items() if mapping},
        accounts=() if only else tuple(all_accounts(store)),
        deleted=deleted,
    )


def _saved_deletions(store: Store, plant: str, found: list[Deletion]) -> SavedDeletions:
    kept = {each.cause.revision: store.read("GET", deletions.key_of(each)) for each in found}
    seen = None if store.head(plant) else store.read("GET", keys.PlantKeys(plant).seen)
    return SavedDeletions(
        deletions=tuple(found),
        plants={revision: packed(data) for revision, data in kept.items() if data},
        seen=packed(seen or b""),
    )


def _read(path: Path) -> Iterator[Common | SavedPlant]:
    """The lines of a backup. A damaged or incomplete file is refused, and so is a newer one."""
    try:
        with gzip.open(path) as file:
            first_line = load_json(file.readline(10_000))
            expect("backup", first_line)
            header = Header.model_validate(first_line)
            refuse_if_newer(header.release, str(path))
            if header.format != "arcload.backup/1":
                yield Common.model_validate_json(file.readline(LINE_BYTES))
            plants = 0
            while line := file.readline(LINE_BYTES):
                plants += 1
                yield SavedPlant.model_validate_json(line)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise refusal(str(path), "is not a backup, or is cut short or damaged") from None
    except OSError as error:
        raise refusal(str(path), f"cannot be read: {error.strerror}") from None
    except ValidationError as error:
        raise refusal(str(path), f"is damaged: {describe_error(error)}") from None
    if plants != header.plants:
        raise refusal(str(path), f"holds {plants} of its {header.plants} plants")


def restore(
    store: Store, path: Path, *, replace: bool, only: Collection[str] = (), notify: Notify = silent
) -> Iterator[tuple[str, bool]]:
    """Check the whole file, and then yield each plant's id and whether it was restored."""
    _check_names(only, [name for line in _read(path) for name in _checked(line, path)])
    for line in _read(path):
        if isinstance(line, Common):
            for sentence in store.transact(partial(_restore_common, line, only)):
                notify(sentence)
        elif line.id in only or not only:
            yield line.id, store.transact(partial(_restore_plant, line, replace, store.now()))


def _checked(saved: Common | SavedPlant, path: Path) -> list[str]:
    """The ids of a line's plants, if they are whole."""
    if isinstance(saved, Common):
        return list(saved.deleted)
    try:
        saved.check()
    except (ValueError, LookupError, TypeError, zlib.error):
        raise refusal(str(path), f"is damaged in the plant {quoted(saved.id)}") from None
    return [saved.id]


def _restore_common(common: Common, only: Collection[str], tx: Transaction) -> list[str]:
    """Add what the store lacks. Among accounts, that could bring back one that was removed."""
    seconds = round(MAPPING_KEPT_UNUSED.total_seconds())
    for layout, mapping in common.mappings.items():
        tx.write("SET", keys.mapping(layout), mapping, "NX", "EX", seconds)
    done = []
    if common.accounts and not (only or all_accounts(tx)):
        done.append(f"Restored {count(len(common.accounts), 'account')}; everybody must sign in")
        for account in common.accounts:
            save_account(tx, account)
    for plant, saved in common.deleted.items():
        if (plant in only or not only) and not deletions.last_revision(tx, plant):
            tx.write("SET", keys.PlantKeys(plant).seen, b64decode(saved.seen))
            for each in saved.deletions:
                deletions.record(tx, each, b64decode(saved.plants.get(each.cause.revision, "")))
            if saved.plants:
                done.append(f"Restored a deleted {plant}, which the first page can bring back")
    return done


def _restore_plant(saved: SavedPlant, replace: bool, now: float, tx: Transaction) -> bool:
    present = tx.head(saved.id)
    if present and not replace:
        return False
    last = deletions.last_revision(tx, saved.id)
    # Revisions never go back, or a reader would take this for a plant that it has seen.
    cause = Cause(
        revision=max(last, saved.head.revision) + 1,
        event_id=uuid.uuid4().hex,
        type=types.REVISION_RESTORED,
        summary="The plant was restored from a backup.",
        at=datetime.fromtimestamp(now, UTC),
        source=RESTORE_SOURCE,
        user=COMMAND_LINE,
    )
    put_back(tx, saved, cause if present or last >= saved.head.revision else None, now)
    # What came after the backup can be sent again, but no deletion may strike twice.
    struck = (each.cause for each in deletions.deletions_of(tx, saved.id))
    seen = b64decode(saved.seen) + b"".join(event_digest(c.source, c.event_id) for c in struck)
    tx.write("SET", keys.PlantKeys(saved.id).seen, seen)
    return True
