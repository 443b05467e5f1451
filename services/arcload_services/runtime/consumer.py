"""What happens to a delivery: it is acknowledged, tried again, or made a dead letter."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from pydantic import ValidationError

from arcload.messages.envelope import Event, Message, Trace
from arcload.messages.streams import CARRIES, DEAD_LETTERS
from arcload_services.runtime.config import Config
from arcload_services.runtime.logs import log, tracing
from arcload_services.runtime.metrics import HANDLER, MESSAGES
from arcload_services.runtime.records import DeadLetter
from arcload_services.runtime.store import Store, Transaction, describe_outage, is_outage

T = TypeVar("T")

MAX_DELIVERIES = 5


class UnreadableError(Exception):
    """No further try will make sense of this message."""


@dataclass(eq=False)
class Delivery:
    """One entry, or for the inbox a run of them."""

    stream: str
    entries: list[bytes]
    raw: bytes | None
    claimed: bool
    last_progress: float = field(default_factory=time.monotonic)
    """When its handler last showed that it is not stuck."""

    @cached_property
    def parsed(self) -> tuple[Event, Message]:
        """The envelope and its message, which must be of the type that the stream carries."""
        try:
            event = Event.model_validate_json(self.raw or b"")
            kind = CARRIES[self.stream]
            if event.type != kind.type:
                raise UnreadableError(f"{self.stream} carries {kind.type}, not {event.type}")
            return event, kind.model_validate(event.data)
        except ValidationError as error:
            raise UnreadableError(describe_error(error)) from None

    def retry_through_outage(self, action: Callable[[], T]) -> T:
        """Run `action`. An outage is waited out, and costs neither a solve nor a delivery."""
        last_logged = ""
        while True:
            try:
                return action()
            except Exception as error:
                if not is_outage(error):
                    raise
                reason = describe_outage(error)
                if reason != last_logged:
                    log.warning("waiting for the server", error=reason)
                    last_logged = reason
            self.last_progress = time.monotonic()
            time.sleep(0.5)


def describe_error(error: Exception) -> str:
    """An error without the values that pydantic would quote."""
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        text = f"not a valid {error.title}: {place} {first['msg']}"
    elif isinstance(error, UnreadableError):
        text = str(error)
    else:
        text = f"{type(error).__name__}: {describe_outage(error)}"
    return text[:500]


def log_failure(what: str, error: Exception, **about: str) -> None:
    """Log an error with its traceback, unless that would quote the data."""
    quotes_data = isinstance(error, UnreadableError | ValidationError)
    log.error(what, error=describe_error(error), exc_info=not quotes_data, **about)


class Service:
    """What differs between the services. `handle` must be safe to repeat."""

    name: str
    outcomes: tuple[str, ...] = ("done", "stale", "failed", "dead")

    def __init__(self, store: Store, config: Config) -> None:
        self.store = store
        self.config = config
        self.last_error: str | None = None
        self.note: str | None = None
        """While it prepares, how far it has come."""
        for outcome in self.outcomes:  # A counter that first appears at 1 shows no increase.
            MESSAGES.labels(self.name, outcome)

    def prepare(self) -> None:
        """Runs before the service is ready."""

    def handle(self, delivery: Delivery) -> None:
        """Do the work that a delivery asks for. The consumer acknowledges it afterwards."""
        raise NotImplementedError

    def give_up(self, tx: Transaction, delivery: Delivery, letter: DeadLetter) -> None:
        """Post the dead letter, acknowledge its entry, and tell whoever waits on it."""
        raise NotImplementedError

    def background_step(self) -> None:
        """Runs over and over on a thread of its own, and must pace itself."""
        time.sleep(3_600)

    def count(self, outcome: str) -> None:
        """Count one message in the metrics."""
        MESSAGES.labels(self.name, outcome).inc()


class Consumer:
    """Hands deliveries to a service, and acknowledges, retries or dead-letters them."""

    def __init__(self, service: Service, name: str) -> None:
        self.service = service
        self.store = service.store
        self.name = name
        self.in_flight: set[Delivery] = set()

    def deliver(self, delivery: Delivery) -> None:
        """See one delivery through, on the calling thread."""
        try:
            with HANDLER.labels(self.service.name).time(), tracing(*_trace_of(delivery)):
                delivery.retry_through_outage(lambda: self._process(delivery))
        finally:
            self.in_flight.discard(delivery)

    def stuck_for(self) -> float:
        """By how many seconds the slowest handler has passed its allowance."""
        now = time.monotonic()
        config = self.service.config
        silences = (now - delivery.last_progress for delivery in list(self.in_flight))
        return max(silences, default=0) - config.stuck_after - config.search_seconds

    def renew_claims(self) -> None:
        """Keep the entries in flight from looking abandoned."""
        for delivery in list(self.in_flight):
            self._mark_idle(delivery, 0)

    def _process(self, delivery: Delivery) -> None:
        deliveries = self._times_delivered(delivery)
        if deliveries > MAX_DELIVERIES:
            self._dead_letter(delivery, deliveries, "every service that took it died or hung")
            return
        try:
            self.service.handle(delivery)
        except Exception as error:
            if is_outage(error):
                raise
            reason = describe_error(error)
            self.service.last_error = reason
            self.service.count("failed")
            log_failure("message failed", error, entry=delivery.entries[0].decode())
            is_last_try = deliveries == MAX_DELIVERIES
            if is_last_try or isinstance(error, UnreadableError):
                self._dead_letter(delivery, deliveries, reason)
            else:
                self.in_flight.discard(delivery)
                self._mark_idle(delivery, self.service.config.claim_after)
        else:
            self.store.redis.xack(delivery.stream, self.service.name, *delivery.entries)

    def _times_delivered(self, delivery: Delivery) -> int:
        if not delivery.claimed:
            return 1
        entry = delivery.entries[0]
        pending = self.store.redis.xpending_range(
            delivery.stream, self.service.name, entry, entry, 1
        )
        return int(pending[0]["times_delivered"]) if pending else 1

    def _mark_idle(self, delivery: Delivery, seconds: float) -> None:
        group = self.service.name
        idle = round(seconds * 1000)
        self.store.redis.xclaim(
            delivery.stream, group, self.name, 0, delivery.entries, idle=idle, justid=True
        )

    def _dead_letter(self, delivery: Delivery, deliveries: int, reason: str) -> None:
        entry = delivery.entries[0]
        group = self.service.name
        letter = DeadLetter(
            service=group,
            stream=delivery.stream,
            entry=entry.decode(),
            deliveries=deliveries,
            reason=reason,
        )

        def give_up_if_pending(tx: Transaction) -> None:
            if self.store.redis.xpending_range(delivery.stream, group, entry, entry, 1):
                self.service.give_up(tx, delivery, letter)

        self.store.transact(give_up_if_pending)
        self.service.last_error = reason
        self.service.count("dead")
        log.error("dead letter", entry=letter.entry, error=reason)


def post_dead_letter(tx: Transaction, letter: DeadLetter, raw: bytes | None) -> None:
    """Add a dead letter, and acknowledge the entry that it stands for."""
    tx.write("XADD", DEAD_LETTERS, "*", "letter", letter, "event", raw or b"")
    tx.write("XACK", letter.stream, letter.service, letter.entry)


def _trace_of(delivery: Delivery) -> tuple[Trace, str | None]:
    try:
        event = delivery.parsed[0] if delivery.stream in CARRIES else None
    except UnreadableError:
        event = None
    return (event.trace, event.subject) if event else (Trace(), None)
