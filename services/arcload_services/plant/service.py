"""The plant service. It applies the inbox in order to each plant's state, and asks for replans.

A delivery only wakes it. It applies entries from a cursor that moves in the same transaction as
their effects, so the order holds and nothing is applied twice, whatever the number of replicas
and whichever of them die.
"""

import time
from contextlib import suppress
from threading import Event

from arcload.messages.inbox import read_event
from arcload.messages.streams import INBOX
from arcload.model.faults import InputError
from arcload_services.plant.batch import EntryResult, InboxBatch
from arcload_services.plant.cleanup import clean_up
from arcload_services.plant.mornings import start_mornings
from arcload_services.plant.replans import request_replans
from arcload_services.runtime import keys
from arcload_services.runtime.config import Config
from arcload_services.runtime.consumer import Delivery, Service
from arcload_services.runtime.logs import log, tracing
from arcload_services.runtime.process import runner
from arcload_services.runtime.records import DeadLetter
from arcload_services.runtime.store import Entry, Store, Transaction, parse_entry_id
from arcload_services.runtime.subscribers import INBOX_BATCH

BATCH_SECONDS = 0.5
CLEANUP_SECONDS = 10
SAFE_BYTES = 2**20


class PlantService(Service):
    """The only service that changes a plant."""

    name = "plant"
    outcomes = ("applied", "unchanged", "duplicate", "rejected", "failed", "dead")

    def __init__(self, store: Store, config: Config) -> None:
        super().__init__(store, config)
        self._changed = Event()
        self._last_cleanup = time.monotonic()

    def handle(self, delivery: Delivery) -> None:
        """Apply every entry from the cursor up to the delivery's last."""
        while results := self.store.transact(lambda tx: self._apply(tx, delivery)):
            self._changed.set()
            delivery.last_progress = time.monotonic()
            for result in results:
                self._report(result)

    def give_up(self, tx: Transaction, delivery: Delivery, letter: DeadLetter) -> None:
        """Blame the first unapplied entry, whichever one the deliveries were counted against."""
        batch = InboxBatch(self.store, tx, self.config.settings)
        if pending := self.store.redis.xpending_range(INBOX, self.name, "-", "+", 10_000):
            # The other entries are not at fault, so their counts start again.
            consumer = pending[0]["consumer"]
            entries = (each["message_id"] for each in pending)
            tx.write("XCLAIM", INBOX, self.name, consumer, 0, *entries, "RETRYCOUNT", 0, "JUSTID")
        for entry in self._unapplied(tx, delivery.entries[-1], 1):
            raw = entry[1].get(b"event") or b""
            document = None
            with suppress(InputError):  # A large one may be the killer because it is large.
                document = read_event(raw) if len(raw) < SAFE_BYTES else None
            batch.dead_letter(entry, letter, document)
        batch.close()

    def background_step(self) -> None:
        """Start the replans that are due, and now and then the mornings and the trimming."""
        if time.monotonic() - self._last_cleanup > CLEANUP_SECONDS:
            self._last_cleanup = time.monotonic()
            clean_up(self.store)
            start_mornings(self.store)
        self._changed.clear()
        if request_replans(self.store, self.config.settings):
            time.sleep(0.04)
        else:
            self._changed.wait(3)

    def _unapplied(self, tx: Transaction, last: bytes, limit: int) -> list[Entry]:
        cursor = tx.read("GET", keys.CURSOR) or b"0-0"
        if parse_entry_id(cursor) >= parse_entry_id(last):
            return []
        entries: list[Entry] = self.store.redis.xrange(INBOX, b"(" + cursor, last, limit)
        return entries

    def _apply(self, tx: Transaction, delivery: Delivery) -> list[EntryResult]:
        batch = InboxBatch(self.store, tx, self.config.settings)
        deadline = time.monotonic() + BATCH_SECONDS
        # After a crash, one entry at a time, so that the cursor stops right before its cause.
        limit = 1 if delivery.claimed else INBOX_BATCH
        for entry in self._unapplied(tx, delivery.entries[-1], limit):
            batch.add(entry)
            if batch.is_full or time.monotonic() > deadline:
                break
        batch.close()
        return batch.results

    def _report(self, result: EntryResult) -> None:
        receipt = result.receipt
        self.count(receipt.status)
        with tracing(result.trace, result.plant):
            if receipt.code == "failed":
                self.last_error = receipt.errors[0].cause
                log.error("dead letter", event_id=receipt.id, error=self.last_error)
            elif receipt.errors:  # The causes may quote a price, so only the outbox gets them.
                log.warning(
                    "event rejected",
                    event_id=receipt.id,
                    code=receipt.code,
                    place=receipt.errors[0].place,
                )
            else:
                log.info(f"event {receipt.status}", event_id=receipt.id, revision=receipt.revision)


run = runner(PlantService)
