"""The events that a plant takes, and how one is read."""

from base64 import b64decode
from typing import Any

from arcload.changes import types
from arcload.changes.kinds import CHANGES, Changes, EventKind, make_changes
from arcload.changes.tenders import Chance
from arcload.formats.jsontext import load_json
from arcload.messages.envelope import Event, Name, Revision
from arcload.model.faults import quoted, refusal, unknown
from arcload.model.fields import Amount, Day, Flag, Id, Input
from arcload.model.parsing import parse
from arcload.model.plant import Plant
from arcload.model.project import Proposal


class EditedCopy(Input):
    """A copy of the plant that was taken at one revision, and has been edited since."""

    plant: Plant
    revision: Revision
    """The revision that was copied."""
    digest: Id | None = None
    """That revision's, from a downloaded file. It proves that the copy is of this plant."""


class RevisionChoice(Input):
    """One of the plant's revisions."""

    revision: Revision


class BaselineName(Input):
    """A baseline."""

    name: Name


class Acceptance(Input):
    """The quote to book as an order, and its due date."""

    quote: Name
    """The id of the event that asked for the quote."""
    due: Day | None = None
    """One of the quote's options. Blank: its best date."""


class TenderTerms(Input):
    """What makes a quoted proposal a tender."""

    chance: Chance
    """The chance of winning it."""
    signed_on: Day | None = None
    """When it should be decided. Blank: any day now."""
    due: Day | None = None
    """One of the quote's options. Blank: its best date."""


class KeptQuote(TenderTerms, Acceptance):
    """The quote to keep as a tender."""


class WhatIf(Changes):
    """Changes to try on a copy of the plant, in order."""

    cost: Amount = 0
    """What they would cost to buy, paid today. The answer then gives the payback."""
    quick: Flag = False
    """Only mend the plan in force, as after a slip. That is sooner, and may miss a better plan."""


class WhatIfChoice(Input):
    """The what-if to apply or to discard."""

    whatif: Name
    """The id of the event that asked for it."""


KINDS = {
    types.PLANT_SUBMITTED: EventKind(Plant, "Stores a whole plant, in place of any with that id."),
    types.PLANT_MERGED: EventKind(EditedCopy, "Applies a copy's edits, and keeps what came since."),
    types.PLANT_DELETED: EventKind(None, "Removes a plant. That can be undone for 30 days."),
    **CHANGES,
    types.CHANGES_MADE: EventKind(Changes, "Makes several changes as one revision.", make_changes),
    types.REVISION_RESTORED: EventKind(RevisionChoice, "Makes an old revision the newest."),
    types.REVISION_UNDONE: EventKind(
        RevisionChoice, "Takes back one revision's change, or a deletion, and keeps later ones."
    ),
    types.BASELINE_SAVED: EventKind(BaselineName, "Keeps the newest plan under a name."),
    types.BASELINE_DELETED: EventKind(BaselineName, "Throws a baseline away."),
    types.QUOTE_REQUESTED: EventKind(Proposal, "Asks for a quote, which takes the event's id."),
    types.QUOTE_ACCEPTED: EventKind(Acceptance, "Makes a quoted proposal a project."),
    types.QUOTE_KEPT: EventKind(KeptQuote, "Makes a quoted proposal a tender."),
    types.WHATIF_REQUESTED: EventKind(
        WhatIf, "Plans a changed copy beside the plant. The what-if takes the event's id."
    ),
    types.BOTTLENECKS_REQUESTED: EventKind(
        None, "Asks which limits are most worth easing. The study takes the event's id."
    ),
    types.WHATIF_APPLIED: EventKind(WhatIfChoice, "Makes a what-if's changes to the plant."),
    types.WHATIF_DISCARDED: EventKind(WhatIfChoice, "Throws a what-if away."),
}


def read_event(raw: bytes | None) -> Any:
    """The JSON in a stream entry's field `event`."""
    if raw is None:
        raise refusal("", "the entry has no field named 'event'")
    return load_json(raw, "event")


def parse_event(document: Any) -> Event:
    """Check an incoming event's envelope."""
    event = parse(Event, document)
    if event.type not in KINDS:
        raise refusal("type", _unknown_type(event.type))
    if event.subject is None:
        raise refusal("subject", "is required: it is the plant's id")
    if event.data_base64 is not None:
        return event.model_copy(update={"data": _decoded(event), "data_base64": None})
    if event.data is None and KINDS[event.type].data:
        raise refusal("data", "is required")
    return event


def _decoded(event: Event) -> Any:
    if event.data is not None:
        raise refusal("data_base64", "give data or data_base64, not both")
    try:
        raw = b64decode(event.data_base64 or "", validate=True)
    except ValueError:
        raise refusal("data_base64", "should be base64") from None
    return load_json(raw, "data")


def _unknown_type(name: str) -> str:
    unversioned = name.rpartition(".v")[0]
    versions = [known for known in KINDS if known.rpartition(".v")[0] == unversioned]
    if versions:
        return f"unknown version {quoted(name)}; use {versions[-1]}"
    return unknown("type", name, KINDS)
