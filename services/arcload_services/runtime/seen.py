"""The events that a plant has applied, as digests laid end to end."""

import hashlib

from arcload_services.runtime.store import compact_json

EVENTS_REMEMBERED = 100_000
DIGEST_BYTES = 12
RESTORE_SOURCE = "arcload/restore"
"""Of the revision that a backup makes, with which the later events are forgotten."""


def event_digest(source: str | None, name: str) -> bytes:
    """What is kept of an event's source and id."""
    return hashlib.blake2b(compact_json([source, name]), digest_size=DIGEST_BYTES).digest()
