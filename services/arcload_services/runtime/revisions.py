"""A plant's revisions. Only the newest is stored whole; each has the steps to the one before."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Literal

from arcload.changes.deltas import apply_delta, delta
from arcload.formats.stamp import digest_of
from arcload.messages.outbox import Cause
from arcload.model.fields import Document
from arcload_services.runtime.keys import PlantKeys
from arcload_services.runtime.refusals import RefusalError
from arcload_services.runtime.store import RecordReader, Store, compact_json

MOST_KEPT = 25_000
MOST_BYTES = 32 * 2**20
LEAST_KEPT = 20
"""So many are kept, however large they are."""
REVISIONS_SEARCHED = 5_000
"""For the progress that an old copy of a project holds."""


class Revision(Cause):
    """A revision's cause, and the way back from it."""

    format: Literal["arcload.revision/1"] = "arcload.revision/1"
    back: str | None = None
    """The steps to the revision before, packed. Null if that one was never kept."""
    undoes: int | None = None
    restores: int | None = None
    """The revision that this one took back, or went back to."""

    @classmethod
    def of(cls, cause: Cause, new: Document, old: Document | None, **links: int) -> "Revision":
        """The record of a change from one plant to another."""
        steps = None if old is None else zlib.compress(compact_json(delta(new, old)))
        return cls(**dict(cause), back=steps and b64encode(steps).decode(), **links)

    @property
    def cause(self) -> Cause:
        """Without the way back."""
        return Cause(**{name: getattr(self, name) for name in Cause.model_fields})


def stored_since(reader: RecordReader, plant: str, first: int) -> list[Revision]:
    """The revisions from `first` on, as far as they are kept, the oldest first."""
    key = PlantKeys(plant).revisions
    count = 8
    while len(rows := reader.read("LRANGE", key, -count, -1)) == count:
        if Revision.model_validate_json(rows[0]).revision <= first:
            break
        count *= 3
    found = list(map(Revision.model_validate_json, rows))
    if not found and (head := reader.head(plant)):  # Version 1 kept only the last causes.
        found = [Revision(**dict(cause)) for cause in head.causes]
    return [each for each in found if each.revision >= first]


def walk_back(file: bytes, revisions: Sequence[Revision]) -> Iterator[tuple[int, Document]]:
    """Each revision's number and plant, the newest first. It is one object, changed in place."""
    document = json.loads(file)
    for revision in reversed(revisions):
        yield revision.revision, document
        if revision.back is None:
            return
        apply_delta(document, json.loads(zlib.decompress(b64decode(revision.back))))


def plant_at(file: bytes, revisions: Sequence[Revision], number: int) -> Document:
    """The plant as it was at a revision. One that is not kept is refused."""
    for found, document in walk_back(file, revisions):
        if found == number:
            return document
    was = "is no longer kept" if revisions and 0 < number < revisions[-1].revision else "is unknown"
    raise RefusalError("not-found", f"revision {number} {was}")


def is_taken_back(revisions: Sequence[Revision]) -> bool:
    """Whether the later revisions leave the first one's change undone, or restored away."""
    stands = {revisions[0].revision: True}
    now = True
    for each in revisions[1:]:
        if each.restores:
            now = stands.get(each.restores, False)
        elif each.undoes:
            before, after = (stands.get(number, False) for number in (each.undoes - 1, each.undoes))
            now = now if before == after else before
        stands[each.revision] = now
    return not now


def base_of(past: Callable[[int], Document], revision: int, digest: str | None) -> Document:
    """The revision that a copy was taken from. Without it, edits cannot be told from news."""
    with suppress(RefusalError):
        base = past(revision)
        if digest in (None, digest_of(base)):
            return base
    raise RefusalError(
        "conflict",
        f"it was downloaded from revision {revision}, which this plant no longer has; make the "
        "edits in a new download, or upload it as a replacement",
    )


def trim_revisions(store: Store, plant: str) -> None:
    """Drop the oldest revisions, until the rest are within the bounds."""
    key = PlantKeys(plant).revisions
    store.redis.ltrim(key, -MOST_KEPT, -1)
    while (count := store.redis.llen(key)) > LEAST_KEPT:
        if (store.redis.memory_usage(key, samples=0) or 0) <= MOST_BYTES:
            return
        store.redis.ltrim(key, max((count - LEAST_KEPT) // 20, 1), -1)
