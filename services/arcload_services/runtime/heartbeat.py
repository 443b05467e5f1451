"""Each process reports to the server that it is there, and so learns whether the server is."""

import os
import secrets
import socket
from contextlib import suppress

from redis import RedisError, ResponseError

from arcload.messages.streams import OUTBOX, READS, SERVICES
from arcload_services.runtime import keys
from arcload_services.runtime.logs import log
from arcload_services.runtime.records import Replica
from arcload_services.runtime.release import check_store, claim_store
from arcload_services.runtime.store import Store, Transaction, describe_outage

HEARTBEAT_SECONDS = 3
GONE_SECONDS = 8


class Heartbeat:
    """One process's periodic report."""

    def __init__(self, store: Store, service: str) -> None:
        self.store = store
        self.service = service
        self.name = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(2)}"
        self.address = ""
        self.failure: str | None = "starting"
        """Why the server cannot be used; None while it can."""

    def send(
        self,
        *,
        healthy: bool = True,
        ready: bool = True,
        last_error: str | None = None,
        note: str | None = None,
    ) -> bool:
        """Report once, and return whether the server can be used. A newer store is refused."""
        try:
            check_store(self.store)
            replica = Replica(
                service=self.service,
                name=self.name,
                address=self.address,
                at=self.store.now(),
                healthy=healthy,
                ready=ready and healthy,
                last_error=last_error,
                note=note,
            )
            # A report that is new to the server means that the server may be new, too.
            is_new = self.store.redis.hset(keys.REPLICAS, self.name, replica.model_dump_json())
            if is_new or self.failure:
                initialize_store(self.store)
        except RedisError as error:
            failure = f"the server is unavailable: {describe_outage(error)}"
            if failure != self.failure:
                log.warning("no server", error=describe_outage(error))
            self.failure = failure
            return False
        if self.failure:
            log.info("connected", address=self.address)
        self.failure = None
        return True

    def withdraw(self) -> None:
        """Withdraw the report, so that the process is not listed after it ends."""
        with suppress(RedisError):
            self.store.redis.hdel(keys.REPLICAS, self.name)


def initialize_store(store: Store) -> None:
    """Make whatever an empty server lacks. Groups begin at 0, so no early entry is skipped."""
    store.transact(claim_store)
    store.transact(_make_outbox)
    for group, streams in READS.items():
        for stream in streams:
            try:
                store.redis.xgroup_create(stream, group, "0", mkstream=True)
            except ResponseError as error:
                if "BUSYGROUP" not in str(error):
                    raise


def _make_outbox(tx: Transaction) -> None:
    if not tx.read("EXISTS", OUTBOX):
        tx.write("XADD", OUTBOX, "MAXLEN", 0, "*", "event", "")


def replicas(store: Store) -> list[Replica]:
    """The processes that have reported lately."""
    now = store.now()
    known = map(Replica.model_validate_json, store.redis.hvals(keys.REPLICAS))
    return sorted(
        (replica for replica in known if now - replica.at < GONE_SECONDS),
        key=lambda replica: replica.name,
    )


def preparing(store: Store) -> str | None:
    """How far a service has come that is still getting ready, if it says."""
    return next((each.note for each in replicas(store) if each.note), None)


def missing_services(store: Store) -> list[str]:
    """The services that have no ready replica."""
    ready = {replica.service for replica in replicas(store) if replica.ready}
    return [service for service in SERVICES if service not in ready]
