"""The events that open a study of a plant, or act on one's result."""

from collections.abc import Callable
from typing import Any

from arcload.changes import Changed
from arcload.changes.orders import add_project
from arcload.messages import inbox
from arcload.messages.envelope import Event
from arcload.messages.internal import StudyAdvanced
from arcload.messages.outbox import OrderBooked
from arcload.messages.streams import OUTBOX, STUDIES
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Input
from arcload.model.parsing import parse, parse_proposal_for
from arcload.model.plan import Plan
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.model.settings import Settings
from arcload.whatif import Comparison
from arcload_services.plant.book import Book
from arcload_services.runtime import keys
from arcload_services.runtime.jobs import call_off
from arcload_services.runtime.records import StudyState
from arcload_services.runtime.refusals import RefusalError, checked_name, no_such
from arcload_services.runtime.store import packed

MOST_RUNNING = 32
STUDIES_KEPT = 50

Notes = dict[str, Any]


def request_quote(book: Book, event: Event, at: float, settings: Settings) -> Notes:
    proposal = parse_proposal_for(book.plant, event.data)
    _open(book, event, settings, proposal, kind="quote", title=proposal.id)
    return {}


def accept_quote(book: Book, event: Event, at: float, settings: Settings) -> Notes:
    acceptance = parse(inbox.Acceptance, event.data)
    key, study = _finished(book, acceptance.quote, "quote")
    dates = [option.due for option in study.options]
    if (due := acceptance.due or study.due) is None or due not in dates:
        offer = f"choose one of its options, from {dates[0]} to {dates[-1]}" if dates else "it found none"
        raise refusal("due", f"{due or 'no date'} is not a date that the quote can keep: {offer}")
    proposal = Proposal.model_validate_json(book.tx.read("HGET", keys.parts(key), "request"))
    plan = Quote.model_validate_json(book.tx.read("HGET", keys.parts(key), "result")).plan
    notes = _take_up(book, event, at, study, add_project(book.plant, proposal.as_project(due).document()), plan)
    booked = OrderBooked(
        quote=study.id, project=proposal.id, due=due, revision=book.revision, plant_changed=notes["plant_changed"]
    )
    book.tx.publish(OUTBOX, booked, event.subject, event.trace)
    return notes


def request_whatif(book: Book, event: Event, at: float, settings: Settings) -> Notes:
    question = parse(inbox.WhatIf, event.data)
    _open(book, event, settings, question, kind="whatif", title=question.applied_to(book.plant).summary)
    return {}


def apply_whatif(book: Book, event: Event, at: float, settings: Settings) -> Notes:
    key, study = _finished(book, parse(inbox.WhatIfChoice, event.data).whatif, "whatif")
    question, result = book.tx.read("HMGET", keys.parts(key), "request", "result")
    changed = inbox.WhatIf.model_validate_json(question).applied_to(book.plant)
    return _take_up(book, event, at, study, changed, Comparison.model_validate_json(result).after)


def discard_whatif(book: Book, event: Event, at: float, settings: Settings) -> Notes:
    key, study = _known(book, parse(inbox.WhatIfChoice, event.data).whatif, "whatif")
    call_off(book.tx, key, study)
    book.tx.write("LREM", book.keys.studies, 1, key)
    book.tx.write("DEL", key, keys.parts(key))
    return {}


def _take_up(book: Book, event: Event, at: float, study: StudyState, changed: Changed, plan: Plan | None) -> Notes:
    is_stale = book.revision != study.revision
    book.revise(changed, event, at)
    book.tx.write("SET", book.keys.study(study.id), study.model_copy(update={"accepted": book.revision}))
    if plan:
        book.tx.write("SET", book.keys.lead, plan.schedule)
    notice = f"The plant has changed since this was worked out from revision {study.revision}; the gain may differ now."
    return {"plant_changed": is_stale, "notice": notice if is_stale else None}


def _open(book: Book, event: Event, settings: Settings, request: Input, **more: Any) -> None:
    tx, key = book.tx, book.keys.study(checked_name(event.id, "id"))
    if tx.read("EXISTS", key):
        raise RefusalError("conflict", f"the plant already has a quote or what-if {quoted(event.id)}", "id")
    running = tx.read("SMEMBERS", keys.RUNNING)
    if len(running) >= MOST_RUNNING:
        raise RefusalError("busy", f"{MOST_RUNNING} quotes and what-ifs are under way; try again when one has ended")
    study = StudyState(
        id=event.id, plant=book.keys.plant, revision=book.revision, trace=event.trace, settings=settings, **more
    )
    for old in tx.read("LRANGE", book.keys.studies, STUDIES_KEPT - 1, -1):
        if old not in running:
            tx.write("LREM", book.keys.studies, 1, old)
            tx.write("DEL", old, keys.parts(old.decode()))
    tx.write("SET", key, study)
    tx.write("HSET", keys.parts(key), "plant", packed(book.plant), "request", packed(request.model_dump(mode="json")))
    tx.write("HSET", keys.parts(key), "previous", tx.newest_plan(book.keys.plant))
    tx.write("LPUSH", book.keys.studies, key)
    tx.write("SADD", keys.RUNNING, key)
    tx.publish(STUDIES, StudyAdvanced(key=key), event.subject, event.trace)


def _known(book: Book, name: str, kind: str) -> tuple[str, StudyState]:
    study = book.tx.record(StudyState, key := book.keys.study(name))
    if not study or study.kind != kind:
        raise no_such(kind, name)
    return key, study


def _finished(book: Book, name: str, kind: str) -> tuple[str, StudyState]:
    key, study = _known(book, name, kind)
    if study.status != "done":
        raise RefusalError("conflict", f"the {kind} {'is still running' if study.status == 'running' else 'failed'}")
    if study.accepted:
        raise RefusalError("conflict", f"the {kind} was accepted already, as revision {study.accepted}")
    return key, study


HANDLERS: dict[str, Callable[[Book, Event, float, Settings], Notes]] = {
    inbox.QUOTE_REQUESTED: request_quote,
    inbox.QUOTE_ACCEPTED: accept_quote,
    inbox.WHATIF_REQUESTED: request_whatif,
    inbox.WHATIF_APPLIED: apply_whatif,
    inbox.WHATIF_DISCARDED: discard_whatif,
}
