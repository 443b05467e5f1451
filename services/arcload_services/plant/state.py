"""One plant's state, within a transaction."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from functools import cached_property, partial
from typing import Any

from arcload.changes.documents import Changed
from arcload.changes.freshness import Freshness
from arcload.changes.in_force import PlanInForce
from arcload.messages.envelope import Event
from arcload.messages.outbox import Cause, EventUnchanged
from arcload.messages.streams import OUTBOX
from arcload.model.fields import Document
from arcload.model.settings import Settings
from arcload.model.stages import Schedule
from arcload_services.plant.times import Times
from arcload_services.runtime import keys
from arcload_services.runtime.deletions import last_revision
from arcload_services.runtime.records import Head
from arcload_services.runtime.revisions import (
    REVISIONS_SEARCHED,
    Revision,
    plant_at,
    stored_since,
    walk_back,
)
from arcload_services.runtime.seen import (
    DIGEST_BYTES,
    EVENTS_REMEMBERED,
    RESTORE_SOURCE,
    event_digest,
)
from arcload_services.runtime.store import Store, Transaction, compact_json

CAUSES_KEPT = 20

Notes = dict[str, Any]
"""The fields that a handler gives its event's receipt."""


class PlantState:
    """A plant as a batch of events changes it. Nothing is written until `close`."""

    def __init__(self, store: Store, tx: Transaction, plant: str, settings: Settings) -> None:
        self.store = store
        self.tx = tx
        self.settings = settings
        self.keys = keys.PlantKeys(plant)
        self.head = tx.head(plant)
        self.plan = PlanInForce(lambda: tx.newest_plan(plant))
        self.now = 0.0
        """When the event in hand reached the inbox."""
        self.user = ""
        """Who sent it."""
        self.times = Times(store, self.keys.times)
        self._seen: bytes = tx.read("GET", self.keys.seen) or b""
        self._newly_seen = b""
        self._first_change = math.inf
        self._new_revisions: list[Revision] = []

    @cached_property
    def plant(self) -> Document:
        """The plant's document, read when it is first needed."""
        document: Document = json.loads(self.tx.read("GET", self.keys.file))
        return document

    @property
    def revision(self) -> int:
        """The latest revision; 0 while there is no plant."""
        return self.head.revision if self.head else 0

    def revisions_since(self, first: int) -> list[Revision]:
        """The stored ones and this batch's, the oldest first."""
        new = [each for each in self._new_revisions if each.revision >= first]
        return stored_since(self.tx, self.keys.plant, first) + new

    def past(self, revision: int) -> Document:
        """The plant at a revision. One that is not kept is refused."""
        revisions = self.revisions_since(min(revision, self.revision))
        return plant_at(compact_json(self.plant), revisions, revision)

    def freshness(self, event: Event) -> Freshness:
        """What makes an event's changes, but for those that are out of date."""
        return Freshness(partial(self.times.has_newer, event, self.now), self._earlier)

    def _earlier(self) -> Iterator[Document]:
        """The plant at its last revisions, the newest first. Each is gone when the next comes."""
        revisions = self.revisions_since(self.revision - REVISIONS_SEARCHED)
        for _, document in walk_back(compact_json(self.plant), revisions):
            yield document

    def has_seen(self, event: Event) -> bool:
        """Whether an event with this source and id has been applied."""
        digest = event_digest(event.source, event.id)
        return digest in self._newly_seen or digest in self._seen

    def remember(self, event: Event) -> None:
        """Mark an event as applied, so that a repeat has no effect."""
        self._newly_seen += event_digest(event.source, event.id)

    def remember_again(self, causes: Iterable[Cause]) -> None:
        """Restoring a backup forgets the later events. With their changes back, they are seen."""
        starts = range(0, len(self._seen), DIGEST_BYTES)
        known = {self._seen[start : start + DIGEST_BYTES] for start in starts}
        digests = (event_digest(cause.source, cause.event_id) for cause in causes)
        self._newly_seen += b"".join(digest for digest in digests if digest not in known)

    def go_back_to(self, revision: int) -> None:
        """Note that a revision's changes are in force again."""
        if any(each.source == RESTORE_SOURCE for each in self.revisions_since(revision + 1)):
            self.remember_again(
                each for each in self.revisions_since(0) if each.revision <= revision
            )

    def next_cause(self, event: Event, summary: str) -> Cause:
        """The cause of the next revision. The numbers go on past a deletion."""
        return Cause(
            revision=(self.revision or last_revision(self.tx, self.keys.plant)) + 1,
            event_id=event.id,
            type=event.type,
            source=event.source,
            user=self.user,
            summary=summary,
            at=datetime.fromtimestamp(self.now, UTC),
            **event.trace.model_dump(),
        )

    def revise(
        self, changed: Changed, event: Event, same_as: int | None = None, **links: int
    ) -> Notes:
        """Make a changed plant the next revision.

        So does a change that changes nothing, since its sender may be waiting for a plan.
        """
        old = self.plant if self.head else None
        is_unchanged = changed.plant == old
        notice = changed.notice
        if is_unchanged:
            notice = f"Nothing changed. {notice or 'The plant already had these values.'}"
        cause = self.next_cause(event, f"{changed.summary} {notice}" if notice else changed.summary)
        self._new_revisions.append(Revision.of(cause, changed.plant, old, **links))
        causes = (*(self.head.causes if self.head else ()), cause)[-CAUSES_KEPT:]
        self.plant = changed.plant
        self.head = Head.of(changed.plant, causes, same_as)
        self._first_change = min(self._first_change, self.now)
        if not is_unchanged:
            return {"notice": notice}
        unchanged = EventUnchanged(event_id=event.id, revision=cause.revision, reason=notice)
        self.tx.publish(OUTBOX, unchanged, event.subject, event.trace)
        return {"status": "unchanged", "notice": notice}

    def take_up(self, schedule: Schedule, is_as_shown: bool) -> None:
        """Let the latest revision's plan be a study's, or else only start from it."""
        assert self.head
        self.tx.write("SET", self.keys.accepted_schedule, schedule)
        self.head = self.head.model_copy(update={"is_as_shown": is_as_shown})

    def close(self) -> None:
        """Queue the writes, and mark a changed plant as waiting for a replan."""
        if self.head and self._new_revisions:
            self._write_revisions(self.head)
        self.times.write(self.tx)
        max_bytes = EVENTS_REMEMBERED * DIGEST_BYTES
        if len(self._seen) > max_bytes * 1.1:
            self.tx.write("SET", self.keys.seen, self._seen[-max_bytes:])
        if self._newly_seen:
            self.tx.write("APPEND", self.keys.seen, self._newly_seen)

    def _write_revisions(self, head: Head) -> None:
        names = self.keys
        has_list = self.tx.read("EXISTS", names.revisions)
        from_version_1 = [] if has_list else stored_since(self.tx, names.plant, 0)
        self.tx.write("RPUSH", names.revisions, *from_version_1, *self._new_revisions)
        self.tx.write("MSET", names.file, compact_json(self.plant), names.head, head)
        self.tx.write("SADD", keys.PLANTS, names.plant)
        self.tx.write("ZADD", keys.WAITING, "NX", self._first_change, names.plant)


Handler = Callable[[PlantState, Event], Notes]
