"""Who sent an event. Anyone on the bus can claim a name, so a name counts only if it is signed."""

import hmac
import secrets

from arcload.messages.envelope import Event
from arcload.model.fields import Document
from arcload_services.runtime import keys
from arcload_services.runtime.store import Store, compact_json

BUS = "bus"
CLOCK = "clock"
COMMAND_LINE = "command line"
LOCAL_USER = "local user"
READ_TOKEN = "read token"
WRITE_TOKEN = "write token"
WITHOUT_ACCOUNTS = (BUS, CLOCK, COMMAND_LINE, LOCAL_USER, READ_TOKEN, WRITE_TOKEN)
"""The authors who have no account. No account can take one of these names."""


def signing_key(store: Store) -> bytes:
    """The secret that the services share, and that an integrator's ACL does not reach."""
    while not (key := store.redis.get(keys.SIGNING_KEY)):
        store.redis.set(keys.SIGNING_KEY, secrets.token_hex(32), nx=True)
    return bytes(key)


def signed(key: bytes, event: Document, user: str) -> Document:
    """The event, with its author in place of any that it claims."""
    return {**event, "sentby": _signed_name(key, event, user)}


def author_of(key: bytes, event: Event) -> str:
    """Who is proven to have sent an event."""
    claimed = event.sentby or ""
    user = claimed.partition(" ")[2]
    expected = _signed_name(key, dict(event), user)
    return user if hmac.compare_digest(claimed.encode(), expected.encode()) else BUS


def _signed_name(key: bytes, event: Document, user: str) -> str:
    facts = [user, *(str(event.get(name)) for name in ("source", "id", "subject", "type"))]
    return f"{hmac.new(key, compact_json(facts), 'sha256').hexdigest()} {user}"
