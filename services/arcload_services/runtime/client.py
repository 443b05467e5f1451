"""What the gateway and the command line ask of the running services."""

import json
import math
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from threading import Semaphore
from typing import Any

from arcload.messages.envelope import Trace
from arcload.messages.outbox import Cause, PublishedPlan
from arcload.messages.streams import INBOX, OUTBOX
from arcload.model.fields import Document
from arcload.model.plant import Plant, stored_plant
from arcload_services.runtime import keys
from arcload_services.runtime.accounts import folded
from arcload_services.runtime.authorship import COMMAND_LINE, signed, signing_key
from arcload_services.runtime.records import Head, Receipt, StudyState
from arcload_services.runtime.refusals import RefusalError, check_length, no_such
from arcload_services.runtime.revisions import (
    REVISIONS_SEARCHED,
    Revision,
    plant_at,
    stored_since,
    walk_back,
)
from arcload_services.runtime.store import Entry, Store, Transaction, compact_json, envelope

RECEIPT_WAIT_SECONDS = 8
MAX_WAITING_WRITERS = 64
"""Each writer that waits holds a thread. Any more are answered `queued` at once."""


class ListedRevision(Cause):
    """A revision in the list of them."""

    is_kept: bool
    """Whether it can be seen and restored. Release 1.0 kept only the newest."""


class ServiceClient:
    """Reads what the services have stored, and sends them events."""

    _wait_slots = Semaphore(MAX_WAITING_WRITERS)

    def __init__(self, store: Store, author: str = COMMAND_LINE) -> None:
        self.store = store
        self.author = author

    def event(self, kind: str, plant: str, data: Any, trace: Trace | None = None) -> Document:
        """A new event about a plant, ready to send."""
        return envelope(self.store.source, kind, plant, data, trace or Trace())

    def send(self, event: Document) -> Receipt:
        """Add an event to the inbox, and wait a little to hear what became of it."""
        return self.send_all([event])[0]

    def send_all(self, events: list[Document]) -> list[Receipt]:
        """The same for several, which enter the inbox together and in order."""
        token = uuid.uuid4().hex
        key = signing_key(self.store)
        sent = (signed(key, event, self.author) | {"replyto": token} for event in events)
        entries = list(map(compact_json, sent))
        with self.store.redis.pipeline() as pipe:
            for raw in entries:
                check_length(raw)
                pipe.xadd(INBOX, {"event": raw})
            pipe.execute()
        seconds = RECEIPT_WAIT_SECONDS + sum(map(len, entries)) / 500_000
        receipts: list[Receipt] = []
        with self._waiting(seconds) as timeouts:
            while len(receipts) < len(events) and (timeout := next(timeouts, None)):
                if popped := self.store.redis.blpop([keys.receipt(token)], timeout):
                    receipts.append(Receipt.model_validate_json(popped[1]))
        unanswered = events[len(receipts) :]
        return receipts + [Receipt(status="queued", id=str(each["id"])) for each in unanswered]

    def read_outbox(self, after: str, limit: int, seconds: float) -> list[Entry]:
        """The outbox's entries after a cursor, for which it waits up to so many seconds."""
        read = partial(self.store.redis.xrange, OUTBOX, f"({after}", count=limit)
        entries: list[Entry] = read()
        with self._waiting(seconds) as timeouts:
            while not entries and (timeout := next(timeouts, None)):
                self.store.redis.xread({OUTBOX: after}, count=1, block=math.ceil(timeout * 1000))
                entries = read()
        return entries

    @contextmanager
    def _waiting(self, seconds: float) -> Iterator[Iterator[float]]:
        """Short timeouts that add up to so many seconds; none if too many others are waiting."""
        has_slot = self._wait_slots.acquire(blocking=False)
        deadline = time.monotonic() + seconds * has_slot

        def timeouts() -> Iterator[float]:
            while (left := deadline - time.monotonic()) > 0.01:
                yield min(left, 2)

        try:
            yield timeouts()
        finally:
            if has_slot:
                self._wait_slots.release()

    def heads(self) -> dict[str, Head]:
        """The latest revision of every plant, by id."""
        heads = {plant: self.store.head(plant) for plant in self.store.plants()}
        return {plant: head for plant, head in heads.items() if head}

    def head(self, plant: str) -> Head:
        """The plant's latest revision. An unknown plant is refused."""
        head = self.store.head(plant)
        if not head:
            raise no_such("plant", plant)
        return head

    def file(self, plant: str) -> tuple[bytes, int]:
        """The plant's JSON, and its revision."""
        names = keys.PlantKeys(plant)
        file, head = self.store.redis.mget(names.file, names.head)
        if not file:
            raise no_such("plant", plant)
        return file, Head.model_validate_json(head).revision

    def document(self, plant: str) -> Document:
        """The plant as it is now, in its JSON form."""
        document: Document = json.loads(self.file(plant)[0])
        return document

    def plant(self, plant: str) -> Plant:
        """The plant as it is now."""
        return stored_plant(self.document(plant))

    def past(self, plant: str, revision: int) -> Document:
        """The plant at a revision. One that is not kept is refused."""
        first = min(revision, self.head(plant).revision)
        return plant_at(*self.store.transact(partial(_file_and_revisions, plant, first)), revision)

    def earlier(self, plant: str) -> Iterator[Document]:
        """The plant at its last revisions, the newest first. Each is gone when the next comes."""
        first = self.head(plant).revision - REVISIONS_SEARCHED
        stored = self.store.transact(partial(_file_and_revisions, plant, first))
        yield from (document for _, document in walk_back(*stored))

    def revisions(
        self, plant: str, before: int | None, limit: int, user: str | None = None
    ) -> list[ListedRevision]:
        """So many revisions before a given one, or else the last, the newest first."""
        latest = self.head(plant).revision
        end = min(before or latest + 1, latest + 1)
        listed = self._listed(plant, end - limit, end, user)
        if len(listed) < limit < end:  # Others' revisions, or a deletion's gap, lie between.
            listed = self._listed(plant, 0, end, user)
        return listed[:limit]

    def _listed(self, plant: str, first: int, end: int, user: str | None) -> list[ListedRevision]:
        listed = []
        is_kept = True
        for each in reversed(stored_since(self.store, plant, first)):
            if each.revision < end and (not user or folded(user) == folded(each.user or "")):
                listed.append(ListedRevision(**dict(each.cause), is_kept=is_kept))
            is_kept &= each.back is not None
        return listed

    def published(self, plant: str) -> PublishedPlan:
        """The plant's newest plan."""
        return PublishedPlan.model_validate_json(self.plan(plant)[0])

    def plan(
        self,
        plant: str,
        revision: int | None = None,
        *,
        exact: bool = False,
        or_later: bool = False,
    ) -> tuple[bytes, int]:
        """The newest plan, or the first that takes in a revision: its JSON and its own revision.

        If that plan is no longer kept, a later one stands in for it only with `or_later`.
        """
        self.head(plant)
        outcome = self.store.outcome(plant)
        first = revision or outcome.revision
        if revision and outcome.plans and not or_later:
            dropped = (keys.PlantKeys(plant).outlines, revision, min(outcome.plans) - 1)
            exact = exact or bool(self.store.read("ZCOUNT", *dropped))
        for kept in sorted(outcome.plans):
            is_wanted = kept == first if exact else kept >= first
            if is_wanted and (plan := self.store.read("GET", keys.PlantKeys(plant).plan(kept))):
                return plan, kept
        if revision and outcome.failure and outcome.failure.revision >= revision:
            raise RefusalError("conflict", f"planning failed: {outcome.failure.reason}")
        if revision:
            raise RefusalError(
                "not-found",
                f"there is no plan of revision {revision}; "
                f"the revisions that have one are {sorted(outcome.plans)}",
            )
        if outcome.failure:
            raise RefusalError("not-found", f"planning failed: {outcome.failure.reason}")
        raise RefusalError("not-found", "the first plan is being made")

    def studies(self, plant: str, kind: str) -> list[StudyState]:
        """The plant's quotes or its what-ifs, the newest first."""
        study_keys = self.store.read("LRANGE", keys.PlantKeys(plant).studies, 0, -1)
        found = (self.store.record(StudyState, key) for key in study_keys)
        return [study for study in found if study and study.kind == kind]

    def study(self, plant: str, name: str, kind: str) -> tuple[StudyState, Document]:
        """A study, with its result once it has one."""
        self.head(plant)
        study, result = self.store.transact(partial(_study, keys.PlantKeys(plant).study(name)))
        if not study or study.kind != kind:
            raise no_such(kind, name)
        return study, json.loads(result or "{}")


def _file_and_revisions(plant: str, first: int, tx: Transaction) -> tuple[bytes, list[Revision]]:
    return tx.read("GET", keys.PlantKeys(plant).file), stored_since(tx, plant, first)


def _study(key: str, tx: Transaction) -> tuple[StudyState | None, bytes | None]:
    study = tx.record(StudyState, key)
    if study and study.status == "done":
        return study, tx.read("HGET", keys.parts(key), "result")
    return study, None
