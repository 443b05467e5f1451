"""Starting a job down the chain, and ending one that cannot go on."""

from arcload.messages.internal import PlantRevised, StudyAdvanced
from arcload.messages.outbox import PlanningFailed
from arcload.messages.streams import OUTBOX, STUDIES, lane
from arcload.model.request import ScheduleRequest
from arcload_services.runtime import keys
from arcload_services.runtime.records import Failure, Job, StudyState
from arcload_services.runtime.store import Transaction


def start_job(
    tx: Transaction, key: str, job: Job, plant: bytes, request: ScheduleRequest | bytes
) -> None:
    """Store a job in place of any under its key, and send it to the first service."""
    tx.write("DEL", key)
    tx.write("HSET", key, "job", job, "plant", plant, "brief", request)
    stream = lane(PlantRevised, trial=bool(job.study))
    tx.publish(stream, PlantRevised(key=key, job=job.id), job.plant, job.trace)


def fail_job(tx: Transaction, key: str, job: Job, service: str, reason: str) -> None:
    """End a job and announce why. A failed trial fails its whole study."""
    tx.write("DEL", key)
    if job.study:
        fail_study(tx, job.study, service, reason)
        return
    failure = Failure(revision=job.revision, reason=reason, since=job.since)
    outcome = tx.outcome(job.plant).model_copy(update={"failure": failure})
    tx.write("SET", keys.PlantKeys(job.plant).outcome, outcome)
    failed = PlanningFailed(revision=job.revision, service=service, reason=reason)
    tx.publish(OUTBOX, failed, job.plant, job.trace)


def fail_study(tx: Transaction, key: str, service: str, reason: str) -> None:
    """End a study and announce why, if it is still running."""
    study = tx.record(StudyState, key)
    if study and study.status == "running":
        tx.write("SET", key, study.model_copy(update={"status": "failed", "reason": reason}))
        cancel_trials(tx, key, study)
        failed = PlanningFailed(
            revision=study.revision, quote=study.id, service=service, reason=reason
        )
        tx.publish(OUTBOX, failed, study.plant, study.trace)


def restart_study(tx: Transaction, key: str, study: StudyState) -> None:
    """Run a study again from its first trial."""
    cancel_trials(tx, key, study)
    reset = {"status": "running", "reason": None, "trials": 0, "options": ()}
    tx.write("SET", key, study.model_copy(update=reset | {"is_against_plan_in_force": True}))
    tx.write("SADD", keys.RUNNING, key)
    tx.publish(STUDIES, StudyAdvanced(key=key), study.plant, study.trace)


def cancel_trials(tx: Transaction, key: str, study: StudyState) -> None:
    """End a study's trials. Whatever is still being solved for them finds its job gone."""
    tx.write("SREM", keys.RUNNING, key)
    for trial in range(study.trials):
        tx.write("DEL", keys.trial_job(key, trial))
        tx.write("HDEL", keys.parts(key), f"trial:{trial}")
