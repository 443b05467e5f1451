"""Trimming what nobody needs any more."""

import math

from arcload.messages.streams import INBOX, OUTBOX, READS
from arcload_services.runtime import keys
from arcload_services.runtime.records import Replica
from arcload_services.runtime.revisions import trim_revisions
from arcload_services.runtime.status import memory_of
from arcload_services.runtime.store import Store, parse_entry_id

OUTBOX_SECONDS = 7 * 86_400
OUTBOX_BYTES = 512 * 2**20
OUTBOX_SHARE = 0.25
"""Of the server's memory limit, where that is less."""
OUTBOX_LEAST = 1_000
"""So many events are kept, however old or large they are."""
FORGET_SECONDS = 600


def clean_up(store: Store) -> None:
    """Trim the streams and the revisions, and forget consumers and replicas that are long gone."""
    for group, streams in READS.items():
        for stream in streams:
            if store.redis.xlen(stream):
                trim(store, stream, keep=0)
                _forget_consumers(store, stream, group)
    limit = memory_of(store).get("maxmemory") or math.inf
    trim_outbox(store, OUTBOX, min(OUTBOX_BYTES, limit * OUTBOX_SHARE))
    for plant in store.plants():
        trim_revisions(store, plant)
    now = store.now()
    for replica in map(Replica.model_validate_json, store.redis.hvals(keys.REPLICAS)):
        if now - replica.at > FORGET_SECONDS:
            store.redis.hdel(keys.REPLICAS, replica.name)


def trim_outbox(store: Store, stream: str, most_bytes: float) -> None:
    """Drop the events that are over a week old, and then the oldest until the rest fit."""
    week_ago = round((store.now() - OUTBOX_SECONDS) * 1000)
    while trim(store, stream, OUTBOX_LEAST, before=week_ago):
        pass
    while (store.redis.memory_usage(stream, samples=0) or 0) > most_bytes:
        if not trim(store, stream, OUTBOX_LEAST):
            return


def trim(store: Store, stream: str, keep: int, before: int | None = None) -> int:
    """Drop old entries, but none that a group has yet to acknowledge: XTRIM itself would."""
    bounds = [parse_entry_id(store.redis.get(keys.CURSOR) or "0-0")] if stream == INBOX else []
    if before is not None:
        if not store.redis.xrange(stream, "-", before, count=1):
            return 0
        bounds.append((before, 0))
    for group in store.redis.xinfo_groups(stream):
        millisecond, sequence = parse_entry_id(group["last-delivered-id"])
        oldest_pending = store.redis.xpending(stream, group["name"])["min"]
        bounds.append((millisecond, sequence + 1))
        if oldest_pending:
            bounds.append(parse_entry_id(oldest_pending))
    if keep:
        surplus = min(store.redis.xlen(stream) - keep, 200)
        if surplus <= 0:
            return 0
        first_kept, _ = store.redis.xrange(stream, count=surplus + 1)[-1]
        bounds.append(parse_entry_id(first_kept))
    if not bounds:
        return 0
    millisecond, sequence = min(bounds)
    return int(store.redis.xtrim(stream, minid=f"{millisecond}-{sequence}", approximate=False))


def _forget_consumers(store: Store, stream: str, group: str) -> None:
    for consumer in store.redis.xinfo_consumers(stream, group):
        is_long_idle = consumer["idle"] > FORGET_SECONDS * 1000
        is_gone = is_long_idle and not store.redis.hexists(keys.REPLICAS, consumer["name"])
        # Deleting a consumer drops its pending entries.
        if is_gone and not consumer["pending"]:
            store.redis.xgroup_delconsumer(stream, group, consumer["name"])
