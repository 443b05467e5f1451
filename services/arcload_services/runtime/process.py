"""The life of a service's process."""

import asyncio
import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Thread

from redis import RedisError

from arcload_services.runtime.config import Config
from arcload_services.runtime.consumer import Consumer, Service, describe_error, log_failure
from arcload_services.runtime.heartbeat import HEARTBEAT_SECONDS, Heartbeat
from arcload_services.runtime.logs import log
from arcload_services.runtime.probes import address_of, listen, probes, serve_probes
from arcload_services.runtime.store import Store, is_outage
from arcload_services.runtime.subscribers import Subscribers

DRAIN_SECONDS = 2
STUCK_GRACE_SECONDS = 30


class Process:
    """Runs one service, with its subscribers, heartbeat, probes and background work."""

    def __init__(self, kind: type[Service], config: Config) -> None:
        self.config = config
        self.store = Store(config.redis_url.get_secret_value(), kind.name)
        self.service = kind(self.store, config)
        self.heartbeat = Heartbeat(self.store, kind.name)
        self.consumer = Consumer(self.service, self.heartbeat.name)
        self.prepared = False
        self.last_loop = time.monotonic()

    def health(self) -> str | None:
        """Why the process should be restarted, if it should."""
        if self.consumer.stuck_for() > 0:
            return f"a handler has run {self.config.stuck_after:g} s past the time for its search"
        return "the readers have stalled" if time.monotonic() - self.last_loop > 60 else None

    def readiness(self) -> str | None:
        """Why the process cannot take work, if it cannot."""
        if reason := self.health() or self.heartbeat.failure:
            return reason
        return None if self.prepared else "preparing"

    def run(self) -> None:
        """Serve until a signal comes or a handler is stuck, and then end the process."""
        listener = listen(self.config.host, self.config.port or 0)
        self.heartbeat.address = address_of(listener)
        self.heartbeat.send(ready=False)  # No chore may begin on a store that is newer.
        serve_probes(listener, probes(self.store, self.health, self.readiness))
        for work in (self._prepare_and_run_background, self._keep_renewing_claims):
            Thread(target=work, daemon=True).start()
        asyncio.run(self._read())

    async def _read(self) -> None:
        """Read while the server takes our reports: FastStream would spin on one that refuses."""
        subscribers = Subscribers(self.consumer)
        stopping = asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, stopping.set)
        while not stopping.is_set() and self.consumer.stuck_for() < STUCK_GRACE_SECONDS:
            self.last_loop = time.monotonic()
            ready = self.prepared
            usable = await asyncio.to_thread(
                self.heartbeat.send,
                healthy=not self.health(),
                ready=ready,
                last_error=self.service.last_error,
                note=self.service.note,
            )
            can_read = usable and ready
            try:
                await (subscribers.start() if can_read else subscribers.stop())
            except (RedisError, TimeoutError):
                self.heartbeat.failure = "the readers could not start"
                await subscribers.stop()
            with suppress(TimeoutError):
                await asyncio.wait_for(stopping.wait(), HEARTBEAT_SECONDS if can_read else 0.25)
        await subscribers.stop()
        self._end(0 if stopping.is_set() else 1)

    def _end(self, status: int) -> None:
        deadline = time.monotonic() + DRAIN_SECONDS
        self.heartbeat.withdraw()
        while self.consumer.in_flight and time.monotonic() < deadline:
            time.sleep(0.05)
        report = log.error if status else log.info
        report("stopped", unfinished=len(self.consumer.in_flight), stuck=bool(status))
        # A solve cannot be interrupted. Another replica, or the next start, claims its message.
        os._exit(status)

    def _keep_renewing_claims(self) -> None:
        while True:
            time.sleep(self.config.claim_after / 5)
            with suppress(RedisError):
                self.consumer.renew_claims()

    def _prepare_and_run_background(self) -> None:
        while True:
            try:
                if not self.prepared:
                    self.service.prepare()
                    self.prepared = True
                self.service.background_step()
            except Exception as error:
                if not is_outage(error):
                    self.service.last_error = describe_error(error)
                    log_failure("a chore failed", error)
                time.sleep(0.5)


def runner(kind: type[Service]) -> Callable[[Config], None]:
    """The function by which `arcload serve` starts a service."""
    return lambda config: Process(kind, config).run()
