"""The negotiation service. It fans a study's trials out over the chain, and gathers their plans.

It keeps nothing in memory: when a round is complete, it replays the study on the plans so far.
"""

import json
import uuid
from contextlib import suppress
from functools import partial

from arcload.changes.in_force import PlanInForce
from arcload.messages.envelope import Message
from arcload.messages.inbox import WhatIf
from arcload.messages.internal import StudyAdvanced
from arcload.messages.outbox import BottlenecksRanked, PublishedPlan, QuoteMade, WhatIfAnswered
from arcload.messages.streams import OUTBOX
from arcload.model.plan import Plan
from arcload.model.plant import stored_plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.studies.bottlenecks import USUAL_EFFORTS, Bottlenecks, find_bottlenecks
from arcload.studies.negotiation import Negotiated, negotiate
from arcload.studies.trials import Round, Study
from arcload.studies.whatif import Comparison, compare, verdict
from arcload_services.runtime import keys
from arcload_services.runtime.consumer import Delivery, Service, UnreadableError, post_dead_letter
from arcload_services.runtime.jobs import cancel_trials, fail_study, restart_study, start_job
from arcload_services.runtime.logs import log
from arcload_services.runtime.metrics import SOLVER
from arcload_services.runtime.process import runner
from arcload_services.runtime.records import DeadLetter, Job, OptionSchedules, StudyState
from arcload_services.runtime.store import Transaction, compact_json

Result = Negotiated | Comparison | Bottlenecks


class Negotiation(Service):
    """Advances quotes and what-ifs, a round of trials at a time."""

    name = "negotiation"

    def handle(self, delivery: Delivery) -> None:
        """Once every trial asked for has its plan, start the next round or end the study."""
        key = _study_of(delivery)
        study = self.store.record(StudyState, key)
        fields = self.store.read("HKEYS", keys.parts(key))
        priced = sum(field.startswith(b"trial:") for field in fields)
        if not study or not _is_due(study, priced):
            self.count("gathered")
            return
        if not study.is_against_plan_in_force:
            self.store.transact(partial(_start_again, key, study))
            return
        parts = self.store.read("HGETALL", keys.parts(key))
        if self.store.record(StudyState, key) != study:
            self.count("stale")
            return
        with SOLVER.labels(self.name, "trial").time():
            step = _replay(study, parts)

        def commit(tx: Transaction) -> None:
            if tx.record(StudyState, key) != study:
                return
            if isinstance(step, Round):
                _fan_out(tx, key, study, step)
            else:
                _conclude(tx, key, study, step)

        delivery.retry_through_outage(lambda: self.store.transact(commit))
        self.count("done")
        log.info(
            "asked for trials" if isinstance(step, Round) else "ended the study", study=study.id
        )

    def give_up(self, tx: Transaction, delivery: Delivery, letter: DeadLetter) -> None:
        """Post the dead letter, and fail the study that it was for."""
        post_dead_letter(tx, letter, delivery.raw)
        with suppress(UnreadableError):
            key = _study_of(delivery)
            if tx.read("SISMEMBER", keys.RUNNING, key):
                fail_study(tx, key, self.name, letter.reason)


def _is_due(study: StudyState, priced: int) -> bool:
    return study.status == "running" and priced >= study.trials


def _start_again(key: str, study: StudyState, tx: Transaction) -> None:
    """A study that an earlier release began has asked for other trials than this one would."""
    if tx.record(StudyState, key) == study:
        restart_study(tx, key, study)


def _study_of(delivery: Delivery) -> str:
    message = delivery.parsed[1]
    assert isinstance(message, StudyAdvanced)
    return message.key


def _replay(study: StudyState, parts: dict[bytes, bytes]) -> Round | Result:
    """Feed a study its trials' plans, and return its next round or its result."""
    document = json.loads(parts[b"plant"])
    plant = stored_plant(document)
    previous = None
    is_current = False
    if parts[b"previous"] != b"null":
        published = PublishedPlan.model_validate_json(parts[b"previous"])
        previous = Plan(**{name: getattr(published, name) for name in Plan.model_fields})
        is_current = published.revision == study.revision
    steps: Study[Result]
    if study.kind == "quote":
        proposal = Proposal.model_validate_json(parts[b"request"])
        steps = negotiate(plant, proposal, study.settings, previous, is_current)
    elif study.kind == "bottleneck":
        settings = study.settings.share(USUAL_EFFORTS, 0)
        steps = find_bottlenecks(plant, settings, previous, is_current)
    else:
        question = WhatIf.model_validate_json(parts[b"request"])
        changed = question.applied_to(document, PlanInForce(lambda: parts[b"previous"])).plant
        other = stored_plant(changed)
        steps = compare(
            plant, other, study.settings, previous, question.cost, is_current, question.quick
        )
    try:
        asked = next(steps)
        done = 0
        while done < study.trials:
            numbers = range(done, done + len(asked.trials))
            plans = [Plan.model_validate_json(parts[b"trial:%d" % number]) for number in numbers]
            done += len(plans)
            asked = steps.send(plans)
    except StopIteration as end:
        result: Result = end.value
        return result
    return asked


def _fan_out(tx: Transaction, key: str, study: StudyState, asked: Round) -> None:
    for number, trial in enumerate(asked.trials, study.trials):
        job = Job(
            id=uuid.uuid4().hex,
            plant=study.plant,
            revision=study.revision,
            trace=study.trace,
            study=key,
            trial=number,
        )
        plant = compact_json(trial.plant.document())
        start_job(tx, keys.trial_job(key, number), job, plant, trial.request)
    progress = {"trials": study.trials + len(asked.trials), "options": asked.options}
    tx.write("SET", key, study.model_copy(update=progress))


def _conclude(tx: Transaction, key: str, study: StudyState, ended: Result) -> None:
    if isinstance(ended, Negotiated):
        tx.write("HSET", keys.parts(key), "schedules", OptionSchedules.of(ended.plans))
    result = ended.quote if isinstance(ended, Negotiated) else ended
    url = keys.PlantKeys(study.plant).study_url(study.kind, study.id)
    about = {
        study.kind: study.id,
        f"{study.kind}_url": url,
        "revision": study.revision,
        **dict(result),
    }
    announcement: Message
    if isinstance(result, Quote):
        announcement = QuoteMade.model_validate(about)
        ending = {"reason": result.reason, "options": result.options, "due": result.due}
    elif isinstance(result, Bottlenecks):
        announcement = BottlenecksRanked.model_validate(about | {"verdict": result.verdict})
        ending = {"reason": result.verdict}
    else:
        announcement = WhatIfAnswered.model_validate(about)
        ending = {"reason": verdict(result)}
    tx.write("SET", key, study.model_copy(update={"status": "done", **ending}))
    cancel_trials(tx, key, study)
    tx.write("HDEL", keys.parts(key), "plant", "previous")
    tx.write("HSET", keys.parts(key), "result", result)
    tx.publish(OUTBOX, announcement, study.plant, study.trace)


run = runner(Negotiation)
