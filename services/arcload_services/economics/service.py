"""The economic analysis service."""

from contextlib import suppress

from redis import RedisError

from arcload.messages.internal import StudyAdvanced
from arcload.messages.outbox import Cause, PublishedPlan, announcements
from arcload.messages.streams import OUTBOX, STUDIES
from arcload.model.plan import Plan
from arcload.model.stages import Allocation, Projection, Schedule
from arcload.results.plan import analyze
from arcload_services.runtime import keys
from arcload_services.runtime.baselines import keep_for_comparison
from arcload_services.runtime.metrics import EVENT_TO_PLAN
from arcload_services.runtime.process import runner
from arcload_services.runtime.records import Outcome
from arcload_services.runtime.revisions import stored_since
from arcload_services.runtime.stage import JobData, Stage
from arcload_services.runtime.store import Transaction

PLANS_KEPT = 5


class Economics(Stage[Plan]):
    """The last stage of the chain."""

    name = "economics"
    input_model = Allocation
    result_model = Plan

    def solve(self, job_data: JobData) -> Plan:
        """Price the schedule, and put the plan together."""
        return analyze(
            job_data.problem,
            job_data.get(Projection),
            job_data.get(Schedule),
            job_data.get(Allocation),
        )

    def store_result(self, tx: Transaction, job_data: JobData, result: Plan) -> None:
        """End the job: publish a live plan, or hand a trial's plan back to its study."""
        job = job_data.job
        tx.write("DEL", job_data.key)
        if job.study:
            tx.write("HSET", keys.parts(job.study), f"trial:{job.trial}", result)
            tx.publish(STUDIES, StudyAdvanced(key=job.study), job.plant, job.trace)
            return
        outcome = tx.outcome(job.plant)
        if job.revision > outcome.revision:
            plan = PublishedPlan(**dict(result), revision=job.revision, causes=job.causes)
            # Not watched, or a stream of changes would keep the plan from being published.
            since = stored_since(self.store, job.plant, outcome.revision + 1)
            causes = tuple(each.cause for each in since if each.revision <= job.revision)
            _publish(tx, job_data, plan, causes, outcome)

    def report_done(self, job_data: JobData, seconds: float) -> None:
        """Also measure the time from a change to its live plan."""
        super().report_done(job_data, seconds)
        if not job_data.job.study:
            with suppress(RedisError):
                EVENT_TO_PLAN.observe(self.store.now() - job_data.job.since)


def _publish(
    tx: Transaction,
    job_data: JobData,
    plan: PublishedPlan,
    causes: tuple[Cause, ...],
    outcome: Outcome,
) -> None:
    job = job_data.job
    names = keys.PlantKeys(job.plant)
    plan_key = names.plan(plan.revision)
    plans = (plan.revision, *outcome.plans)
    text = plan.model_dump_json().encode()
    tx.write("SET", plan_key, text)
    keep_for_comparison(tx, job.plant, plan.revision, text, causes)
    tx.write("SET", names.outcome, Outcome(plans=plans[:PLANS_KEPT]))
    for old in plans[PLANS_KEPT:]:
        tx.write("DEL", names.plan(old))
    url = f"{names.url}/plan?exact=true&revision={plan.revision}"
    for message in announcements(job_data.problem.plant, plan, causes, url, plan_key):
        tx.publish(OUTBOX, message, job.plant, job.trace)


run = runner(Economics)
