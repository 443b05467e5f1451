"""Trimming what nobody needs any more."""

from arcload.messages.streams import INBOX, OUTBOX, READS
from arcload_services.runtime import keys
from arcload_services.runtime.records import Replica
from arcload_services.runtime.revisions import trim_revisions
from arcload_services.runtime.store import Store, parse_entry_id

OUTBOX_KEPT = 1_000
FORGET_SECONDS = 600


def clean_up(store: Store) -> None:
    """Trim the streams and the revisions, and forget consumers and replicas that are long gone."""
    for group, streams in READS.items():
        for stream in streams:
            if store.redis.xlen(stream):
                trim(store, stream, keep=0)
                _forget_consumers(store, stream, group)
    while store.redis.xlen(OUTBOX) > OUTBOX_KEPT:
        if not trim(store, OUTBOX, keep=OUTBOX_KEPT):
            break
    for plant in store.plants():
        trim_revisions(store, plant)
    now = store.now()
    for replica in map(Replica.model_validate_json, store.redis.hvals(keys.REPLICAS)):
        if now - replica.at > FORGET_SECONDS:
            store.redis.hdel(keys.REPLICAS, replica.name)


def trim(store: Store, stream: str, keep: int) -> int:
    """Drop old entries, but none that a group has yet to acknowledge: XTRIM itself would."""
    bounds = [parse_entry_id(store.redis.get(keys.CURSOR) or "0-0")] if stream == INBOX else []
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
