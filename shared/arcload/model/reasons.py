"""Why a project is late, or an arc starts later than it could."""

from typing import Literal

from arcload.model.fields import Record


class Reason(Record):
    """One cause, as a sentence and as data."""

    kind: Literal["predecessor", "material", "capacity", "space", "frozen", "release", "money"]
    text: str
    arc: str | None = None
    """The arc that is held up."""
    subject: str | None = None
    """The predecessor, the material, the resource or the space."""
    holders: tuple[str, ...] = ()
    """The projects that hold the resource, or take the material first."""
    project: str | None = None
    """The predecessor's project, if that is another."""


class Explanation(Record):
    """The reasons for one late project, or for one arc that waits."""

    project: str
    arc: str | None
    """Null for a late project. Its reasons are then a chain; an arc's all hold at once."""
    reasons: tuple[Reason, ...]
