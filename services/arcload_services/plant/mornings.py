"""Moving today each morning, for the plants that ask for it."""

from functools import partial

from arcload.changes import types
from arcload.messages.envelope import Trace
from arcload.messages.streams import INBOX
from arcload_services.runtime.authorship import CLOCK, signed, signing_key
from arcload_services.runtime.keys import PlantKeys
from arcload_services.runtime.store import Store, Transaction, compact_json, envelope

SOURCE = "arcload/clock"
RETRY_SECONDS = 3_600


def start_mornings(store: Store) -> None:
    """Send a new day to each plant whose morning has come."""
    now = store.now()
    secret = signing_key(store)
    for plant in store.plants():
        if (head := store.head(plant)) and head.clock:
            store.transact(partial(_send_if_due, plant, now, secret))


def _send_if_due(plant: str, now: float, secret: bytes, tx: Transaction) -> None:
    head = tx.head(plant)
    if not (head and head.clock and head.today):
        return
    today = head.clock.today(now)
    if not today or today <= head.today:
        return
    # Work is taken to have gone to plan only once the plan has caught up with the reports.
    outcome = tx.outcome(plant)
    if head.clock.as_planned and outcome.revision < head.revision and not outcome.failure:
        return
    key = PlantKeys(plant).morning
    sent = f"{today} after {head.revision}"
    if tx.read("GET", key) != sent.encode():
        data = {"today": str(today), "roll": True, "as_planned": head.clock.as_planned}
        event = envelope(SOURCE, types.TODAY_ADVANCED, plant, data, Trace())
        tx.write(
            "XADD", INBOX, "*", "event", compact_json(signed(secret, event | {"id": sent}, CLOCK))
        )
        tx.write("SET", key, sent, "EX", RETRY_SECONDS)
