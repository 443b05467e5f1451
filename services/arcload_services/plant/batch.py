"""A run of inbox entries, each applied or rejected, in one transaction."""

from contextlib import suppress
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from arcload.changes.types import PLANT_DELETED, PLANT_SUBMITTED, REVISION_UNDONE
from arcload.messages import inbox
from arcload.messages.envelope import Event, Name, Trace
from arcload.messages.outbox import EventRejected
from arcload.messages.streams import INBOX, OUTBOX
from arcload.model.faults import InputError
from arcload.model.fields import Id
from arcload.model.settings import Settings
from arcload_services.plant import changes, past, studies
from arcload_services.plant.state import Notes, PlantState
from arcload_services.runtime import keys
from arcload_services.runtime.authorship import author_of, signing_key
from arcload_services.runtime.consumer import describe_error, log_failure, post_dead_letter
from arcload_services.runtime.records import DeadLetter, Receipt
from arcload_services.runtime.refusals import (
    MAX_FAULTS,
    RefusalError,
    check_length,
    code_of,
    no_such,
    summary,
)
from arcload_services.runtime.store import Entry, Store, Transaction, is_outage, parse_entry_id

RECEIPT_SECONDS = 30
LABELS: dict[str, TypeAdapter[str]] = {"id": TypeAdapter(Id), "subject": TypeAdapter(Name)}


class EntryResult(NamedTuple):
    """What became of one entry, with the plant and the trace to log it under."""

    receipt: Receipt
    plant: str | None
    trace: Trace


class InboxBatch:
    """Applies entries in order. `close` then writes their effects and moves the cursor."""

    def __init__(self, store: Store, tx: Transaction, settings: Settings) -> None:
        self.store = store
        self.tx = tx
        self.settings = settings
        self.now = store.now()
        self.results: list[EntryResult] = []
        self.is_full = False
        self._signing_key = signing_key(store)
        self._states: dict[str, PlantState] = {}
        self._cursor: bytes | None = None

    def add(self, entry: Entry) -> None:
        """Apply an entry, or else reject it or make it a dead letter, and answer its sender."""
        entry_id, fields = entry
        document = None
        event = None
        try:
            raw = fields.get(b"event")
            check_length(raw)
            document = inbox.read_event(raw)
            event = inbox.parse_event(document)
            if event.type == PLANT_DELETED and event.subject in self._states:
                self.is_full = True  # A deletion keeps what is stored, so this is stored first.
                return
            at = min(parse_entry_id(entry_id)[0] / 1000, self.now)
            result = EntryResult(self._apply(event, at), event.subject, event.trace)
        except InputError as error:
            result = self._reject(entry, document, error)
        except Exception as error:
            if is_outage(error):
                raise
            log_failure("an event could not be applied", error, entry=entry_id.decode())
            letter = DeadLetter(
                service="plant", stream=INBOX, entry="", deliveries=1, reason=describe_error(error)
            )
            result = self.dead_letter(entry, letter, document)
        self._cursor = entry_id
        self.results.append(result)
        if event and event.replyto:
            self.tx.write("RPUSH", keys.receipt(event.replyto), result.receipt)
            self.tx.write("EXPIRE", keys.receipt(event.replyto), RECEIPT_SECONDS)

    def dead_letter(self, entry: Entry, letter: DeadLetter, document: Any = None) -> EntryResult:
        """Make an entry a dead letter, and reject it."""
        entry_id, fields = entry
        self._cursor = entry_id
        letter = letter.model_copy(update={"entry": entry_id.decode()})
        post_dead_letter(self.tx, letter, fields.get(b"event"))
        error = RefusalError("failed", f"it is now a dead letter: {letter.reason}")
        return self._reject(entry, document, error)

    def close(self) -> None:
        """Queue the writes of the changed plants and of the cursor."""
        for state in self._states.values():
            state.close()
        if self._cursor:
            self.tx.write("SET", keys.CURSOR, self._cursor)

    def _apply(self, event: Event, at: float) -> Receipt:
        plant = event.subject or ""
        if plant not in self._states:
            self._states[plant] = PlantState(self.store, self.tx, plant, self.settings)
        state = self._states[plant]
        state.now = at
        state.user = author_of(self._signing_key, event)
        if state.has_seen(event):
            return Receipt(status="duplicate", id=event.id, revision=state.revision or None)
        if not state.head and event.type not in (PLANT_SUBMITTED, REVISION_UNDONE):
            raise no_such("plant", plant)
        if event.ifrevision not in (None, state.revision):
            raise RefusalError(
                "stale", f"the plant is at revision {state.revision}, not {event.ifrevision}"
            )
        notes = self._handle(state, event)
        state.remember(event)
        usual = {"status": "applied", "id": event.id, "revision": state.revision or None}
        return Receipt.model_validate(usual | notes)

    def _handle(self, state: PlantState, event: Event) -> Notes:
        if event.type in changes.HANDLERS:
            return changes.HANDLERS[event.type](state, event)
        notes = (past.HANDLERS | studies.HANDLERS)[event.type](state, event)
        # These read keys that they also write, and a transaction does not see its own writes.
        self.is_full = True
        return notes

    def _reject(self, entry: Entry, document: Any, error: InputError) -> EntryResult:
        given = document if isinstance(document, dict) else {}
        name = _label(given, "id")
        plant = _label(given, "subject")
        code = code_of(error)
        trace = Trace(
            correlationid=given.get("correlationid") or name, traceparent=given.get("traceparent")
        )
        faults = error.faults[:MAX_FAULTS]
        rejected = EventRejected(
            event_id=name,
            entry_id=entry[0].decode(),
            code=code,
            reason=summary(error.faults),
            errors=faults,
        )
        self.tx.publish(OUTBOX, rejected, plant, trace)
        return EntryResult(
            Receipt(status="rejected", id=name, code=code, errors=faults), plant, trace
        )


def _label(event: dict[str, Any], attribute: str) -> str | None:
    """What can still be read of a broken envelope."""
    with suppress(ValidationError):
        return LABELS[attribute].validate_python(event.get(attribute))
    return None
