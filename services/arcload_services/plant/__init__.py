"""The plant service. It owns each plant's state: it applies the inbox in order, and asks for replans.

A delivery only wakes it. It applies entries from a cursor that moves in the same transaction as their effects, so the
order holds and nothing is applied twice, whatever the number of replicas and whichever of them die.
"""

import time
from threading import Event

from arcload.messages.streams import INBOX
from arcload_services.plant.intake import Intake, Verdict
from arcload_services.plant.janitor import tidy
from arcload_services.plant.replans import request_replans
from arcload_services.runtime import keys
from arcload_services.runtime.config import Config
from arcload_services.runtime.consumer import Delivery, Service
from arcload_services.runtime.logs import log, tracing
from arcload_services.runtime.process import runner
from arcload_services.runtime.readers import INBOX_BATCH
from arcload_services.runtime.records import DeadLetter
from arcload_services.runtime.store import Entry, Store, Transaction, position

BATCH_SECONDS = 0.5
TIDY_SECONDS = 10


class PlantOwner(Service):
    name, outcomes = "plant", ("applied", "duplicate", "rejected", "failed", "dead")

    def __init__(self, store: Store, config: Config) -> None:
        super().__init__(store, config)
        self._changed, self._tidied = Event(), time.monotonic()

    def handle(self, delivery: Delivery) -> None:
        while verdicts := self.store.transact(lambda tx: self._apply(tx, delivery.entries[-1])):
            self._changed.set()
            delivery.stirred = time.monotonic()
            for verdict in verdicts:
                self._report(verdict)

    def give_up(self, tx: Transaction, delivery: Delivery, letter: DeadLetter) -> None:
        """The entry that keeps killing this service is the first that has not been applied."""
        intake = Intake(tx, self.config.settings, self.store.now())
        for entry in self._unapplied(tx, delivery.entries[-1])[:1]:
            intake.abandon(entry, letter)
        intake.close()

    def chores(self) -> None:
        if time.monotonic() - self._tidied > TIDY_SECONDS:
            self._tidied = time.monotonic()
            tidy(self.store)
        self._changed.clear()
        if request_replans(self.store, self.config.settings):
            time.sleep(0.04)
        else:
            self._changed.wait(3)

    def _unapplied(self, tx: Transaction, last: bytes) -> list[Entry]:
        cursor = tx.read("GET", keys.CURSOR) or b"0-0"
        if position(cursor) >= position(last):
            return []
        entries: list[Entry] = self.store.redis.xrange(INBOX, b"(" + cursor, last, INBOX_BATCH)
        return entries

    def _apply(self, tx: Transaction, last: bytes) -> list[Verdict]:
        intake, deadline = Intake(tx, self.config.settings, self.store.now()), time.monotonic() + BATCH_SECONDS
        for entry in self._unapplied(tx, last):
            intake.take(entry)
            if intake.is_full or time.monotonic() > deadline:
                break
        intake.close()
        return intake.verdicts

    def _report(self, verdict: Verdict) -> None:
        receipt = verdict.receipt
        self.count(receipt.status)
        with tracing(verdict.trace, verdict.plant):
            if receipt.code == "failed":
                self.last_error = receipt.errors[0].cause
                log.error("dead letter", event_id=receipt.id, error=self.last_error)
            elif receipt.errors:  # The causes may quote a price, so only the outbox gets them.
                log.warning("event rejected", event_id=receipt.id, code=receipt.code, place=receipt.errors[0].place)
            else:
                log.info(f"event {receipt.status}", event_id=receipt.id, revision=receipt.revision)


run = runner(PlantOwner)
