"""The line by which a downloaded file knows its revision."""

import hashlib
import json
import re
from typing import NamedTuple, Self

from arcload.model.fields import Document

STAMP = re.compile(r"revision ([0-9]{1,15}) \(([0-9a-f]{10})\) of ([0-9a-f]{10})")


class Stamp(NamedTuple):
    """Which plant a file was copied from, and when."""

    revision: int
    digest: str
    """Of that revision's content."""
    plant: str
    """A digest of the plant's id, since a spreadsheet might alter the id itself."""

    @classmethod
    def of(cls, plant: str, revision: int, document: Document) -> Self:
        """The stamp of a plant's revision."""
        return cls(revision, digest_of(document), digest_of(plant))

    @classmethod
    def read(cls, text: str) -> Self:
        """The stamp that a cell holds. Raises ValueError if it has been altered."""
        found = STAMP.fullmatch(" ".join(text.lower().split()))
        if not found:
            raise ValueError(
                "has been changed; restore it, or clear it if this file should replace the "
                "whole plant"
            )
        return cls(int(found[1]), found[2], found[3])

    def is_of(self, plant: str) -> bool:
        """Whether the file came from the plant with this id."""
        return self.plant == digest_of(plant)

    def __str__(self) -> str:
        return f"revision {self.revision} ({self.digest}) of {self.plant}"


def digest_of(value: Document | str) -> str:
    """A short digest, whatever the order of the fields, and whether or not 2 is written 2.0."""
    plain = json.loads(json.dumps(value), parse_int=float)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:10]
