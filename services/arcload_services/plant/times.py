"""When each topic of a plant was last stated, by which a late event is known."""

from arcload.changes.freshness import Topic
from arcload.messages.envelope import Event
from arcload_services.runtime.store import Store, Transaction, compact_json

MOST_TOPICS = 100_000
CLOCK_ERROR_SECONDS = 5
"""A sender's clock may be so far behind the server's, and its next event is still not late."""
FUTURE_SECONDS = 86_400
"""A time that is further ahead does not hold up events whose times are real."""


class Times:
    """The stored times of one plant's topics, and those of the batch in hand."""

    def __init__(self, store: Store, key: str) -> None:
        self._store = store
        self._key = key
        self._new: dict[bytes, float] = {}

    def has_newer(self, event: Event, now: float, topic: Topic) -> bool:
        """Whether a later event than this one has stated a topic."""
        time = _claimed_time(event)
        if time is None:
            return False
        name = compact_json(topic)
        # Not watched: whoever writes it also writes the head, which is.
        last = self._new.get(name) or self._store.read("ZSCORE", self._key, name)
        return last is not None and time < last and not time <= now + FUTURE_SECONDS < last

    def note(self, event: Event, now: float, topics: list[Topic]) -> None:
        """Record that an event has stated some topics."""
        time = _claimed_time(event) or now - CLOCK_ERROR_SECONDS
        self._new |= dict.fromkeys(map(compact_json, topics), time)

    def write(self, tx: Transaction) -> None:
        """Queue the writes."""
        if self._new:
            pairs = (part for name, time in self._new.items() for part in (time, name))
            tx.write("ZADD", self._key, *pairs)
            tx.write("ZREMRANGEBYRANK", self._key, 0, -MOST_TOPICS - 1)


def _claimed_time(event: Event) -> float | None:
    """Arcload's own events are made as they are sent, so none of them is late."""
    return None if event.source.startswith("arcload/") else event.timestamp
