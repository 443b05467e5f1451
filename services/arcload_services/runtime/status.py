"""The state of the whole system, which the metrics, the status page and the command all show."""

from collections.abc import Iterator
from typing import Literal

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from redis import RedisError
from redis.exceptions import NoPermissionError

from arcload.messages.streams import DEAD_LETTERS, INBOX, READS, SERVICES
from arcload.model.fields import Record
from arcload_services.runtime import keys
from arcload_services.runtime.heartbeat import replicas
from arcload_services.runtime.records import Job, Replica
from arcload_services.runtime.store import Store, parse_entry_id

State = Literal["ready", "starting", "stuck", "down"]


class Queue(Record):
    """How far a service is behind on one stream."""

    stream: str
    lag: int
    """Entries that the service has yet to take."""
    pending: int
    """Entries that it has taken, and not yet acknowledged."""
    oldest_pending_seconds: float


class ServiceStatus(Record):
    """One service, over all its replicas."""

    service: str
    state: State
    replicas: tuple[Replica, ...]
    queues: tuple[Queue, ...]
    last_error: str | None

    @property
    def lag(self) -> int:
        """Entries yet to be taken, over all its streams."""
        return sum(queue.lag for queue in self.queues)

    @property
    def pending(self) -> int:
        """Entries taken and not yet acknowledged, over all its streams."""
        return sum(queue.pending for queue in self.queues)


class Status(Record):
    """The whole system, as the server knows it."""

    format: Literal["arcload.status/1"] = "arcload.status/1"
    services: tuple[ServiceStatus, ...]
    dead_letters: int
    running_studies: int
    oldest_unplanned_seconds: float
    """The age of the oldest change that no plan has taken in; 0 if there is none."""
    memory_bytes: int
    memory_limit_bytes: int

    @property
    def troubles(self) -> list[str]:
        """A phrase for each service that is not ready."""
        return [
            f"{each.service} is {each.state}" for each in self.services if each.state != "ready"
        ]


def status_of(store: Store) -> Status:
    """Read the system's state from the server."""
    now = store.now()
    alive = replicas(store)
    memory = memory_of(store)
    return Status(
        services=tuple(_service(store, name, alive, now) for name in SERVICES),
        dead_letters=store.redis.xlen(DEAD_LETTERS),
        running_studies=store.redis.scard(keys.RUNNING),
        oldest_unplanned_seconds=max(now - min(_unplanned_since(store), default=now), 0),
        memory_bytes=memory.get("used_memory", 0),
        memory_limit_bytes=memory.get("maxmemory", 0),
    )


def memory_of(store: Store) -> dict[str, int]:
    """What the server says of its memory, if it may be asked."""
    try:
        return dict(store.redis.info("memory"))
    except NoPermissionError:
        return {}


def _service(store: Store, name: str, alive: list[Replica], now: float) -> ServiceStatus:
    own = tuple(replica for replica in alive if replica.service == name)
    queues = (_queue(store, stream, name, now) for stream in READS.get(name, ()))
    return ServiceStatus(
        service=name,
        state=_state(own),
        replicas=own,
        queues=tuple(queue for queue in queues if queue),
        last_error=next((each.last_error for each in own if each.last_error), None),
    )


def _state(own: tuple[Replica, ...]) -> State:
    if not own:
        return "down"
    if not all(replica.healthy for replica in own):
        return "stuck"
    return "ready" if any(replica.ready for replica in own) else "starting"


def _queue(store: Store, stream: str, name: str, now: float) -> Queue | None:
    groups = store.redis.xinfo_groups(stream) if store.redis.exists(stream) else []
    group = next((each for each in groups if each["name"] == name.encode()), None)
    if not group:
        return None
    oldest = store.redis.xpending(stream, name)["min"]
    # The server's own lag is lost when entries are deleted, and wrong after Redis 7.0 restarts.
    upper_bound = max(store.redis.xlen(stream) - group["pending"], 0)
    has_undelivered = store.redis.xrange(stream, b"(" + group["last-delivered-id"], count=1)
    lag = min(upper_bound, group["lag"] or upper_bound) if has_undelivered else 0
    age = max(now - parse_entry_id(oldest)[0] / 1000, 0) if oldest else 0
    return Queue(stream=stream, lag=lag, pending=group["pending"], oldest_pending_seconds=age)


def _unplanned_since(store: Store) -> Iterator[float]:
    """A change is in the inbox, or waits for a job, or is in one, or was in one that failed."""
    cursor = store.redis.get(keys.CURSOR) or b"0-0"
    for entry, _ in store.redis.xrange(INBOX, b"(" + cursor, count=1):
        yield parse_entry_id(entry)[0] / 1000
    yield from (since for _, since in store.redis.zrange(keys.WAITING, 0, 0, withscores=True))
    for plant in store.plants():
        if job := store.record(Job, keys.PlantKeys(plant).job, "job"):
            yield job.since
        if failure := store.outcome(plant).failure:
            yield failure.since


class StatusMetrics(Collector):
    """Every process reports the whole system: a service that is down cannot report its lag."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def describe(self) -> list[GaugeMetricFamily]:
        """Nothing, so that registering the collector does not call the server."""
        return []

    def collect(self) -> Iterator[GaugeMetricFamily]:
        """The gauges, read from the server at each scrape."""
        try:
            status = status_of(self._store)
        except RedisError:
            status = None
        yield GaugeMetricFamily(
            "arcload_server_up", "Whether the server answers.", int(bool(status))
        )
        if not status:
            return
        for name, about, value in (
            ("dead_letters", "Messages that were given up.", status.dead_letters),
            ("running_studies", "Quotes and what-ifs under way.", status.running_studies),
            (
                "oldest_unplanned_change_seconds",
                "Age of the oldest change not in a plan.",
                status.oldest_unplanned_seconds,
            ),
            ("server_memory_bytes", "The server's memory in use.", status.memory_bytes),
            (
                "server_memory_limit_bytes",
                "The server's maxmemory; 0 if it has none.",
                status.memory_limit_bytes,
            ),
        ):
            yield GaugeMetricFamily(f"arcload_{name}", about, value)
        ready = GaugeMetricFamily(
            "arcload_ready_replicas", "Processes that are ready.", labels=["service"]
        )
        lag = GaugeMetricFamily(
            "arcload_group_lag", "Entries not yet taken.", labels=["service", "stream"]
        )
        age = GaugeMetricFamily(
            "arcload_oldest_pending_seconds",
            "Age of the oldest entry in hand.",
            labels=["service", "stream"],
        )
        for each in status.services:
            ready.add_metric([each.service], sum(replica.ready for replica in each.replicas))
            for queue in each.queues:
                lag.add_metric([each.service, queue.stream], queue.lag)
                age.add_metric([each.service, queue.stream], queue.oldest_pending_seconds)
        yield from (ready, lag, age)
