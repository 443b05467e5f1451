"""The events that need a plant's past: uploads of old copies, restoring, undoing and baselines."""

from arcload.changes import types
from arcload.changes.differences import summary
from arcload.changes.documents import Changed
from arcload.changes.merging import merge_copy, undo
from arcload.changes.orders import change_project, without_old_reports
from arcload.messages import inbox
from arcload.messages.envelope import Event
from arcload.model.faults import quoted
from arcload.model.outline import Outline
from arcload.model.parsing import parse, parse_plant
from arcload_services.plant.state import Handler, Notes, PlantState
from arcload_services.runtime import baselines
from arcload_services.runtime.refusals import RefusalError, no_such
from arcload_services.runtime.revisions import base_of

REVISIONS_SEARCHED = 5_000
"""For the progress that an old copy of a project holds."""


def submit(state: PlantState, event: Event) -> Notes:
    """Store a whole plant. The one that it replaces stays as a revision."""
    plant = parse_plant(event.data).document()
    text = "The plant was submitted."
    if state.head:
        text = f"The plant was replaced: {summary(state.plant, plant)}."
    return state.revise(Changed(plant, text), event) | {"status": "applied"}


def merge(state: PlantState, event: Event) -> Notes:
    """Apply the edits of a copy."""
    copy = parse(inbox.EditedCopy, event.data)
    base = base_of(state.past, copy.revision, copy.digest)
    plant = merge_copy(base, copy.plant.document(), state.plant)
    text = f"A file was uploaded: {summary(state.plant, plant)}."
    return state.revise(Changed(plant, text), event)


def change_project_since(state: PlantState, event: Event) -> Notes:
    """Change a project, but not back to progress that has been reported or corrected since."""
    data = without_old_reports(state.plant, event.data, state.earlier(REVISIONS_SEARCHED))
    changed = change_project(state.plant, data)
    if data != event.data:
        changed = changed._replace(notice="Its progress is out of date, and was not taken.")
    return state.revise(changed, event)


def restore(state: PlantState, event: Event) -> Notes:
    """Make an old revision the newest."""
    number = parse(inbox.RevisionChoice, event.data).revision
    changed = Changed(state.past(number), f"Revision {number} was restored.")
    return state.revise(changed, event, same_as=number)


def take_back(state: PlantState, event: Event) -> Notes:
    """Undo one revision's change, and keep the later ones."""
    number = parse(inbox.RevisionChoice, event.data).revision
    after = state.past(number)
    if number == 1:
        raise RefusalError("conflict", "the first revision cannot be undone; delete the plant")
    before = state.past(number - 1)
    plant = undo(after, before, state.plant)
    what = state.revisions_since(number)[0].summary
    changed = Changed(plant, f"Revision {number} was undone. It was: {what}")
    return state.revise(changed, event, same_as=number - 1 if plant == before else None)


def delete(state: PlantState, event: Event) -> Notes:
    """Remove the plant for good."""
    state.delete()
    return {}


def save_baseline(state: PlantState, event: Event) -> Notes:
    """Keep the newest plan under a name."""
    name = parse(inbox.BaselineName, event.data).name
    plant = state.keys.plant
    known = baselines.baselines(state.tx, plant)
    revision = state.tx.outcome(plant).revision
    if not revision:
        raise RefusalError("conflict", "there is no plan to keep yet")
    if any(each.name == name for each in known):
        raise RefusalError("conflict", f"there is a baseline {quoted(name)} already", "name")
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


CHANGES: dict[str, Handler] = {
    types.PLANT_SUBMITTED: submit,
    types.PLANT_MERGED: merge,
    types.PROJECT_CHANGED: change_project_since,
    types.REVISION_RESTORED: restore,
    types.REVISION_UNDONE: take_back,
}
"""These only make a revision."""

HANDLERS: dict[str, Handler] = {
    types.PLANT_DELETED: delete,
    types.BASELINE_SAVED: save_baseline,
    types.BASELINE_DELETED: delete_baseline,
}
