"""The events that do nothing but make a revision."""

from arcload.changes import types
from arcload.changes.differences import summary
from arcload.changes.documents import Changed
from arcload.changes.kinds import CHANGES, make_changes
from arcload.changes.losses import losses
from arcload.changes.merging import merge_copy
from arcload.messages import inbox
from arcload.messages.envelope import Event
from arcload.model.parsing import parse, parse_plant
from arcload_services.plant.state import Handler, Notes, PlantState
from arcload_services.runtime.refusals import RefusalError
from arcload_services.runtime.revisions import base_of

WHOLE_PLANT = ("plant",)
"""The topic of a submission and of a deletion."""


def change(state: PlantState, event: Event) -> Notes:
    """Make one change, or several as one, but for what is out of date."""
    freshness = state.freshness(event)
    if event.type == types.CHANGES_MADE:
        changed = make_changes(state.plant, event.data, state.plan, freshness.change)
    else:
        changed = freshness.change(state.plant, event.type, event.data, state.plan)
    state.times.note(event, state.now, freshness.stated)
    return state.revise(changed, event)


def submit(state: PlantState, event: Event) -> Notes:
    """Store a whole plant. The one that it replaces stays as a revision."""
    plant = parse_plant(event.data).document()
    changed = Changed(plant, "The plant was submitted.")
    if state.times.has_newer(event, state.now, WHOLE_PLANT):
        if not state.head:
            raise RefusalError("conflict", "the plant has been deleted since then", "time")
        notice = "A newer version of the plant had already been submitted."
        return state.revise(
            Changed(state.plant, "An older version of the plant arrived late.", notice), event
        )
    if state.head:
        text = f"The plant was replaced: {summary(state.plant, plant)}."
        changed = Changed(plant, text, losses(state.plant, plant))
    state.times.note(event, state.now, [WHOLE_PLANT])
    return state.revise(changed, event) | {"status": "applied"}


def merge(state: PlantState, event: Event) -> Notes:
    """Apply the edits of a copy."""
    copy = parse(inbox.EditedCopy, event.data)
    base = base_of(state.past, copy.revision, copy.digest)
    plant = merge_copy(base, copy.plant.document(), state.plant)
    text = f"The plant was edited: {summary(state.plant, plant)}."
    return state.revise(Changed(plant, text, losses(state.plant, plant)), event)


def restore(state: PlantState, event: Event) -> Notes:
    """Make an old revision the newest."""
    number = parse(inbox.RevisionChoice, event.data).revision
    changed = Changed(state.past(number), f"Revision {number} was restored.")
    state.go_back_to(number)
    return state.revise(changed, event, same_as=number, restores=number)


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys([*CHANGES, types.CHANGES_MADE], change),
    types.PLANT_SUBMITTED: submit,
    types.PLANT_MERGED: merge,
    types.REVISION_RESTORED: restore,
}
