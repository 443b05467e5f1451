"""The events that act on a plant's past: undoing, deleting, and baselines."""

from arcload.changes import types
from arcload.changes.documents import Changed
from arcload.changes.merging import undo
from arcload.messages import inbox
from arcload.messages.envelope import Event
from arcload.messages.outbox import PlantRemoved
from arcload.messages.streams import OUTBOX
from arcload.model.faults import quoted
from arcload.model.outline import Outline
from arcload.model.parsing import parse
from arcload_services.plant.changes import WHOLE_PLANT
from arcload_services.plant.state import Handler, Notes, PlantState
from arcload_services.runtime import baselines, deletions
from arcload_services.runtime.refusals import RefusalError, no_such
from arcload_services.runtime.revisions import is_taken_back
from arcload_services.runtime.seen import RESTORE_SOURCE
from arcload_services.runtime.snapshots import put_back, snapshot


def take_back(state: PlantState, event: Event) -> Notes:
    """Undo one revision's change, and keep the later ones."""
    number = parse(inbox.RevisionChoice, event.data).revision
    found = deletions.deletions_of(state.tx, state.keys.plant)
    deleted = {each.cause.revision: each for each in found}
    if number in deleted:
        return _bring_back(state, event, deleted[number])
    if not state.head:
        raise no_such("plant", state.keys.plant)
    after = state.past(number)
    revisions = state.revisions_since(number)
    revision = revisions[0]
    is_first = revision.back is None and revision.type == types.PLANT_SUBMITTED
    if is_first or (revision.type == types.REVISION_UNDONE and number - 1 in deleted):
        raise RefusalError(
            "conflict", "that revision created the plant; to undo it, delete the plant"
        )
    if is_taken_back(revisions):  # A second time, it could take what only looks the same.
        asked = f"An undo of revision {number} was requested."
        return state.revise(Changed(state.plant, asked, "It had already been undone."), event)
    before = state.past(number - 1)
    plant = undo(after, before, state.plant)
    if revision.source == RESTORE_SOURCE:
        state.go_back_to(number - 1)
    changed = Changed(plant, f"Revision {number} was undone. It was: {revision.summary}")
    return state.revise(
        changed, event, same_as=number - 1 if plant == before else None, undoes=number
    )


def _bring_back(state: PlantState, event: Event, deletion: deletions.Deletion) -> Notes:
    saved = deletions.kept_plant(state.tx, deletion)
    if state.head:
        cause = (
            "another plant now has this id; delete that one first (its deletion can be undone too)"
        )
        raise RefusalError("conflict", cause)
    summary = f"The deletion of the plant, revision {deletion.cause.revision}, was undone."
    state.head = put_back(state.tx, saved, state.next_cause(event, summary), state.now)
    state.tx.write("DEL", deletions.key_of(deletion))
    state.remember_again(saved.past)
    return {}


def delete(state: PlantState, event: Event) -> Notes:
    """Remove the plant, and keep it for a while."""
    if state.times.has_newer(event, state.now, WHOLE_PLANT):
        raise RefusalError("conflict", "the plant has been submitted since then", "time")
    state.tx.outcome(state.keys.plant)  # Watched, so that no plan slips in after the snapshot.
    saved = snapshot(state.store, state.keys.plant)
    if not saved:
        raise no_such("plant", state.keys.plant)
    deletion = deletions.delete(state.tx, saved, state.next_cause(event, "The plant was deleted."))
    state.head = None
    state.times.note(event, state.now, [WHOLE_PLANT])
    removed = PlantRemoved(
        revision=deletion.cause.revision,
        event_id=event.id,
        user=state.user,
        kept_until=deletion.kept_until,
    )
    state.tx.publish(OUTBOX, removed, event.subject, event.trace)
    return {"revision": removed.revision}


def save_baseline(state: PlantState, event: Event) -> Notes:
    """Keep the newest plan under a name."""
    name = parse(inbox.BaselineName, event.data).name
    plant = state.keys.plant
    known = baselines.baselines(state.tx, plant)
    revision = state.tx.outcome(plant).revision
    if not revision:
        raise RefusalError("conflict", "there is no plan to keep yet")
    if any(each.name == name for each in known):
        raise RefusalError("conflict", f"a baseline named {quoted(name)} already exists", "name")
    if sum(not each.is_monthly for each in known) >= baselines.MOST_NAMED:
        cause = f"the limit is {baselines.MOST_NAMED} named baselines; delete one first"
        raise RefusalError("conflict", cause)
    plan = state.tx.newest_plan(plant)
    today = Outline.model_validate_json(plan).today
    baseline = baselines.Baseline(name=name, revision=revision, today=today)
    baselines.keep_baseline(state.tx, plant, baseline, plan)
    is_behind = revision < state.revision
    return {"notice": f"It is the plan of revision {revision}." if is_behind else None}


def delete_baseline(state: PlantState, event: Event) -> Notes:
    """Throw a baseline away."""
    name = parse(inbox.BaselineName, event.data).name
    if not state.tx.read("HEXISTS", state.keys.baselines, name):
        raise no_such("baseline", name)
    baselines.drop_baseline(state.tx, state.keys.plant, name)
    return {}


HANDLERS: dict[str, Handler] = {
    types.REVISION_UNDONE: take_back,
    types.PLANT_DELETED: delete,
    types.BASELINE_SAVED: save_baseline,
    types.BASELINE_DELETED: delete_baseline,
}
