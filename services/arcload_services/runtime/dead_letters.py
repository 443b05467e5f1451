"""The messages that were given up: listing them, trying them again, and throwing them away."""

import re
from contextlib import suppress
from typing import NamedTuple

from pydantic import ValidationError

from arcload.messages.envelope import Event
from arcload.messages.internal import StudyAdvanced
from arcload.messages.streams import DEAD_LETTERS, INBOX
from arcload_services.runtime import keys
from arcload_services.runtime.jobs import restart_study
from arcload_services.runtime.records import DeadLetter, StudyState
from arcload_services.runtime.refusals import no_such
from arcload_services.runtime.store import Store, Transaction


class StoredLetter(NamedTuple):
    """A dead letter, with its id in the stream and the event that it is about."""

    id: str
    letter: DeadLetter
    event: bytes


def dead_letters(store: Store, only: str | None = None) -> list[StoredLetter]:
    """Every dead letter, or only the one with the given id."""
    is_well_formed = only is None or re.fullmatch(r"[0-9]{1,18}-[0-9]{1,18}", only)
    entries = store.redis.xrange(DEAD_LETTERS, only or "-", only or "+") if is_well_formed else []
    if only and not entries:
        raise no_such("dead letter", only)
    return [
        StoredLetter(
            entry.decode(), DeadLetter.model_validate_json(fields[b"letter"]), fields[b"event"]
        )
        for entry, fields in entries
    ]


def discard(store: Store, stored: StoredLetter) -> None:
    """Throw a dead letter away."""
    store.redis.xdel(DEAD_LETTERS, stored.id)


def retry(store: Store, stored: StoredLetter) -> None:
    """Start the letter's plan or study again, since its job ended with it. Or else resend it."""

    def requeue(tx: Transaction) -> None:
        if not tx.read("XRANGE", DEAD_LETTERS, stored.id, stored.id):
            return
        tx.write("XDEL", DEAD_LETTERS, stored.id)
        plant, key = _plant_and_key(stored)
        if plant and key == keys.PlantKeys(plant).job:
            tx.write("ZADD", keys.WAITING, "NX", store.now(), plant)
            return
        study_key = re.sub(r":job:\d+$", "", key or "")
        study = tx.record(StudyState, study_key) if key else None
        if not study:
            tx.write("XADD", stored.letter.stream, "*", "event", stored.event)
        elif study.status == "failed":
            restart_study(tx, study_key, study)

    store.transact(requeue)


def _plant_and_key(stored: StoredLetter) -> tuple[str | None, str | None]:
    with suppress(ValidationError):
        event = Event.model_validate_json(stored.event)
        if stored.letter.stream != INBOX:
            return event.subject, StudyAdvanced.model_validate(event.data).key
    return None, None
