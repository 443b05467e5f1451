"""The events that open a study of a plant, or act on one's result."""

from contextlib import suppress
from typing import Any

from arcload.changes import types
from arcload.changes.documents import Changed, without
from arcload.changes.orders import add_project
from arcload.messages import inbox
from arcload.messages.envelope import Event
from arcload.messages.internal import StudyAdvanced
from arcload.messages.outbox import OrderBooked
from arcload.messages.streams import OUTBOX, STUDIES
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Input
from arcload.model.parsing import parse, parse_proposal_for
from arcload.model.project import Project, Proposal
from arcload.model.stages import Schedule
from arcload.model.words import count
from arcload.studies.whatif import Comparison
from arcload_services.plant.state import Handler, Notes, PlantState
from arcload_services.runtime import keys
from arcload_services.runtime.jobs import cancel_trials
from arcload_services.runtime.records import OptionSchedules, StudyState
from arcload_services.runtime.refusals import RefusalError, checked_name, no_such
from arcload_services.runtime.store import compact_json

MAX_RUNNING = 32
STUDIES_KEPT = 50
CHANGES_NAMED = 3


def request_quote(state: PlantState, event: Event) -> Notes:
    """Open a quote for a proposal."""
    proposal = parse_proposal_for(state.plant, event.data)
    _open(state, event, proposal, kind="quote", title=proposal.id)
    return {}


def accept_quote(state: PlantState, event: Event) -> Notes:
    """Add a quote's proposal to the plant, at its best date or another that it offers."""
    study, project, schedule = _quoted(state, parse(inbox.Acceptance, event.data))
    signed = project.document() | {"signed_on": state.plant["calendar"]["start"]}
    notes = _adopt(state, event, study, add_project(state.plant, signed), schedule)
    booked = OrderBooked(
        quote=study.id,
        project=project.id,
        due=project.due,
        revision=state.revision,
        plant_changed=notes["plant_changed"],
    )
    state.tx.publish(OUTBOX, booked, event.subject, event.trace)
    return notes


def keep_quote(state: PlantState, event: Event) -> Notes:
    """The same, as a tender."""
    kept = parse(inbox.KeptQuote, event.data)
    study, project, _ = _quoted(state, kept)
    tender = project.document() | without(kept.document(), "quote")
    return _adopt(state, event, study, add_project(state.plant, tender), None)


def _quoted(
    state: PlantState, acceptance: inbox.Acceptance
) -> tuple[StudyState, Project, Schedule | None]:
    """A quote's proposal at the chosen date, with the schedule behind that date."""
    key, study = _finished(state, acceptance.quote, "quote")
    dates = [option.due for option in study.options]
    due = acceptance.due or study.due
    if due is None or due not in dates:
        offer = (
            f"choose one of its options, from {dates[0]} to {dates[-1]}"
            if dates
            else "it found none"
        )
        raise refusal("due", f"{due or 'no date'} is not a date that the quote can keep: {offer}")
    today = state.plant["calendar"]["start"]
    if str(due) < today:
        cause = f"{due} has passed, since today is {today}; ask for a new quote"
        raise RefusalError("conflict", cause, "due")
    proposal = Proposal.model_validate_json(state.tx.read("HGET", keys.parts(key), "request"))
    schedules = state.tx.record(OptionSchedules, keys.parts(key), "schedules")
    return study, proposal.as_project(due), schedules.at(due) if schedules else None


def request_whatif(state: PlantState, event: Event) -> Notes:
    """Open a comparison of the plant with a changed copy."""
    question = parse(inbox.WhatIf, event.data)
    title = question.applied_to(state.plant, state.plan).summary
    _open(state, event, question, kind="whatif", title=title)
    return {}


def request_bottlenecks(state: PlantState, event: Event) -> Notes:
    """Open a search for the limits that are most worth easing."""
    _open(state, event, Input(), kind="bottleneck", title="What would help most")
    return {}


def apply_whatif(state: PlantState, event: Event) -> Notes:
    """Make a what-if's changes to the plant itself."""
    key, study = _finished(state, parse(inbox.WhatIfChoice, event.data).whatif, "whatif")
    question, result = state.tx.read("HMGET", keys.parts(key), "request", "result")
    freshness = state.freshness(event)
    changes = inbox.WhatIf.model_validate_json(question)
    changed = changes.applied_to(state.plant, state.plan, freshness.change)
    state.times.note(event, state.now, freshness.stated)
    shown = None if freshness.has_left_out else Comparison.model_validate_json(result).after
    return _adopt(state, event, study, changed, shown.schedule if shown else None)


def discard_whatif(state: PlantState, event: Event) -> Notes:
    """Delete a what-if, and cancel its trials."""
    key, study = _known(state, parse(inbox.WhatIfChoice, event.data).whatif, "whatif")
    cancel_trials(state.tx, key, study)
    state.tx.write("LREM", state.keys.studies, 1, key)
    state.tx.write("DEL", key, keys.parts(key))
    return {}


def _adopt(
    state: PlantState,
    event: Event,
    study: StudyState,
    changed: Changed,
    schedule: Schedule | None,
) -> Notes:
    """Make a study's change the next revision, whose plan is the one shown if that still holds."""
    notice = _changes_since(state, study)
    state.revise(changed, event)
    state.tx.write(
        "SET", state.keys.study(study.id), study.model_copy(update={"accepted": state.revision})
    )
    if schedule:
        state.take_up(schedule, is_as_shown=study.is_against_plan_in_force and not notice)
    notices = " ".join(filter(None, [notice, changed.notice]))
    return {"plant_changed": bool(notice), "notice": notices or None}


def _changes_since(state: PlantState, study: StudyState) -> str | None:
    """How the plant differs from the one that was studied, if it does."""
    with suppress(RefusalError):
        if state.revision == study.revision or state.past(study.revision) == state.plant:
            return None
    summaries = [each.summary for each in state.revisions_since(study.revision + 1)]
    others = state.revision - study.revision - len(summaries[-CHANGES_NAMED:])
    earlier = f" Before that, it changed {count(others, 'more time')}." if others else ""
    return (
        f"The plant has changed since this was worked out from revision {study.revision}, so it is "
        f"planned again, and the dates and the gain may differ. "
        f"{' '.join(summaries[-CHANGES_NAMED:])}{earlier}"
    )


def _open(state: PlantState, event: Event, request: Input, **more: Any) -> None:
    tx = state.tx
    key = state.keys.study(checked_name(event.id, "id"))
    if tx.read("EXISTS", key):
        raise RefusalError(
            "conflict", f"the plant already has a quote or what-if {quoted(event.id)}", "id"
        )
    running = tx.read("SMEMBERS", keys.RUNNING)
    if len(running) >= MAX_RUNNING:
        raise RefusalError(
            "busy",
            f"{MAX_RUNNING} quotes and what-ifs are under way; try again when one has ended",
        )
    study = StudyState(
        id=event.id,
        plant=state.keys.plant,
        revision=state.revision,
        trace=event.trace,
        settings=state.settings,
        is_against_plan_in_force=True,
        **more,
    )
    for old in tx.read("LRANGE", state.keys.studies, STUDIES_KEPT - 1, -1):
        if old not in running:
            tx.write("LREM", state.keys.studies, 1, old)
            tx.write("DEL", old, keys.parts(old.decode()))
    tx.write("SET", key, study)
    request_json = compact_json(request.model_dump(mode="json"))
    tx.write("HSET", keys.parts(key), "plant", compact_json(state.plant), "request", request_json)
    tx.write("HSET", keys.parts(key), "previous", tx.newest_plan(state.keys.plant))
    tx.write("LPUSH", state.keys.studies, key)
    tx.write("SADD", keys.RUNNING, key)
    tx.publish(STUDIES, StudyAdvanced(key=key), event.subject, event.trace)


def _known(state: PlantState, name: str, kind: str) -> tuple[str, StudyState]:
    key = state.keys.study(name)
    study = state.tx.record(StudyState, key)
    if not study or study.kind != kind:
        raise no_such(kind, name)
    return key, study


def _finished(state: PlantState, name: str, kind: str) -> tuple[str, StudyState]:
    key, study = _known(state, name, kind)
    if study.status == "running":
        raise RefusalError("conflict", f"the {kind} is still running")
    if study.status == "failed":
        raise RefusalError("conflict", f"the {kind} failed")
    if study.accepted:
        raise RefusalError(
            "conflict", f"the {kind} was accepted already, as revision {study.accepted}"
        )
    return key, study


HANDLERS: dict[str, Handler] = {
    types.QUOTE_REQUESTED: request_quote,
    types.QUOTE_ACCEPTED: accept_quote,
    types.QUOTE_KEPT: keep_quote,
    types.WHATIF_REQUESTED: request_whatif,
    types.BOTTLENECKS_REQUESTED: request_bottlenecks,
    types.WHATIF_APPLIED: apply_whatif,
    types.WHATIF_DISCARDED: discard_whatif,
}
