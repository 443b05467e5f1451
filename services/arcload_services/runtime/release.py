"""An older release must not touch what a newer one has stored: it would drop what it cannot see."""

import re
from importlib.metadata import version

from arcload.model.faults import refusal
from arcload_services.runtime import keys
from arcload_services.runtime.store import RecordReader, Transaction

RELEASE = version("arcload")
STORE_FORMATS = (b"arcload.store/1", b"arcload.store/2")
"""Releases before 1.2 look only at the format, and refuse any but the first."""


def refuse_if_newer(release: str, place: str) -> None:
    """Refuse what a later release than this one has written."""
    if _numbers(release) > _numbers(RELEASE):
        cause = f"was written by release {release}, and this is {RELEASE}; it needs a newer Arcload"
        raise refusal(place, cause)


def check_store(reader: RecordReader) -> None:
    """Refuse a store that is newer than this release."""
    refuse_if_newer((reader.read("GET", keys.RELEASE) or b"").decode(errors="replace"), "the store")
    found = reader.read("GET", keys.FORMAT)
    if found and found not in STORE_FORMATS:
        cause = f"holds {found.decode(errors='replace')!r}, which needs a newer Arcload"
        raise refusal("the store", cause)


def claim_store(tx: Transaction) -> None:
    """Mark the store as this release's, unless it is newer."""
    check_store(tx)
    if tx.read("GET", keys.RELEASE) != RELEASE.encode():
        tx.write("MSET", keys.FORMAT, STORE_FORMATS[-1], keys.RELEASE, RELEASE)


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]{1,9}", release)[:3]]
