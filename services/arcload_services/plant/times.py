"""When each topic of a plant was last stated, by which a late event is known."""

from itertools import product

from arcload.changes.freshness import Topic
from arcload.messages.envelope import Event
from arcload_services.runtime.store import Store, Transaction, compact_json

MOST_TOPICS = 100_000
CLOCK_ERROR_SECONDS = 5
"""A sender's clock may be so far behind the server's, and its next event is still not late."""
AHEAD_SECONDS = 300
"""A time that is further ahead is not real. It is compared only with others of its kind."""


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
        name = _name(topic, is_ahead=time > now + AHEAD_SECONDS)
        # Not watched: whoever writes it also writes the head, which is.
        return time < max(self._new.get(name, 0), self._store.read("ZSCORE", self._key, name) or 0)

    def note(self, event: Event, now: float, topics: list[Topic]) -> None:
        """Record that an event has stated some topics. A topic's time never goes back."""
        arrival = now - CLOCK_ERROR_SECONDS
        time = _claimed_time(event) or arrival
        scores = {True: time, False: arrival} if time > now + AHEAD_SECONDS else {False: time}
        for topic, (is_ahead, score) in product(topics, scores.items()):
            name = _name(topic, is_ahead=is_ahead)
            self._new[name] = max(score, self._new.get(name, score))

    def write(self, tx: Transaction) -> None:
        """Queue the writes."""
        if self._new:
            pairs = (part for name, time in self._new.items() for part in (time, name))
            tx.write("ZADD", self._key, "GT", *pairs)
            tx.write("ZREMRANGEBYRANK", self._key, 0, -MOST_TOPICS - 1)


def _name(topic: Topic, *, is_ahead: bool) -> bytes:
    return compact_json(topic) + (b" ahead" if is_ahead else b"")


def _claimed_time(event: Event) -> float | None:
    """Arcload's own events are made as they are sent, so none of them is late."""
    return None if event.source.startswith("arcload/") else event.timestamp
