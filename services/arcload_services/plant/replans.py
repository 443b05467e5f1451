"""When a changed plant is planned again: after its burst of changes, and one job at a time."""

import uuid
from functools import partial

from arcload.changes.types import PLANT_SUBMITTED
from arcload.messages.envelope import Trace
from arcload.model.plan import Plan
from arcload.model.settings import Settings
from arcload_services.runtime import keys
from arcload_services.runtime.jobs import start_job
from arcload_services.runtime.logs import log, tracing
from arcload_services.runtime.records import Head, Job
from arcload_services.runtime.store import Store, Transaction

QUIET_SECONDS = 0.15
LONGEST_WAIT_SECONDS = 2


def request_replans(store: Store, settings: Settings) -> bool:
    """Start every job that is due, and say whether any plant was waiting."""
    waiting = [plant.decode() for plant in store.read("ZRANGE", keys.WAITING, 0, -1)]
    for plant in waiting:
        if store.read("EXISTS", keys.PlantKeys(plant).job):
            continue
        if job := store.transact(partial(_start_if_due, store, plant, settings)):
            covers = [cause.correlationid for cause in job.causes]
            with tracing(job.trace, plant):
                log.info("replanning", revision=job.revision, covers=covers)
    return bool(waiting)


def _start_if_due(store: Store, plant: str, settings: Settings, tx: Transaction) -> Job | None:
    names = keys.PlantKeys(plant)
    head = tx.head(plant)
    outcome = tx.outcome(plant)
    # Not watched, or one plant's burst would hold up another. The head guards this plant's score.
    since = store.redis.zscore(keys.WAITING, plant)
    if since is None or tx.read("EXISTS", names.job):
        return None
    if not head or head.revision <= outcome.revision:
        tx.write("ZREM", keys.WAITING, plant)
        return None
    now = store.now()
    last = head.causes[-1]
    just_changed = 0 <= now - last.at.timestamp() < QUIET_SECONDS
    is_first_submission = last.type == PLANT_SUBMITTED and not outcome.plans
    in_burst = just_changed and not is_first_submission
    if in_burst and now - since < LONGEST_WAIT_SECONDS:
        return None
    job = Job(
        id=uuid.uuid4().hex,
        plant=plant,
        revision=head.revision,
        trace=Trace(correlationid=last.correlationid, traceparent=last.traceparent),
        since=outcome.failure.since if outcome.failure else since,
        causes=tuple(cause for cause in head.causes if cause.revision > outcome.revision),
    )
    tx.write("ZREM", keys.WAITING, plant)
    tx.write("DEL", names.accepted_schedule)
    start_job(tx, names.job, job, tx.read("GET", names.file), _request(tx, names, head, settings))
    return job


def _request(tx: Transaction, names: keys.PlantKeys, head: Head, settings: Settings) -> bytes:
    """A `ScheduleRequest`. The last plan may be large, so it goes in unread."""
    accepted = tx.read("GET", names.accepted_schedule)
    kept = accepted if head.is_as_shown else None
    if old_plan := head.same_as and tx.read("GET", names.plan(head.same_as)):
        kept = Plan.model_validate_json(old_plan).schedule.model_dump_json().encode()
    return (
        b'{"format":"arcload.brief/1","is_live":true,'
        b'"settings":%s,"previous":%s,"keep":%s,"starts":[%s]}'
    ) % (
        settings.model_dump_json().encode(),
        tx.newest_plan(names.plant),
        kept or b"null",
        accepted or b"",
    )
