"""Planning and quoting in one process."""

from functools import partial

from arcload.model.parsing import parse, parse_proposal
from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.model.settings import Method, Progress, Settings, silent
from arcload.model.stages import Brief
from arcload.negotiation import negotiate
from arcload.negotiation.trials import Result, Study, Trial
from arcload.planning import make_plan


def plan(plant: Plant, *, method: Method = "best", progress: Progress = silent) -> Plan:
    """Schedule the plant's projects, allocate its labor, and price the result."""
    return make_plan(plant, Brief(settings=parse(Settings, {"method": method})), progress)


def quote(plant: Plant, proposal: Proposal, *, method: Method = "best", progress: Progress = silent) -> Quote:
    """Find the due date at which a proposal adds the most to the plant's merit."""
    proposal = parse_proposal(proposal.document(), plant)
    return conduct(negotiate(plant, proposal, parse(Settings, {"method": method})), progress)


def conduct(study: Study[Result], progress: Progress = silent) -> Result:
    """Plan a study's trials one after another."""
    try:
        trials = next(study).trials
        while True:
            trials = study.send([make_plan(t.plant, t.brief, partial(_tell, progress, t)) for t in trials]).trials
    except StopIteration as end:
        result: Result = end.value
        return result


def _tell(progress: Progress, trial: Trial, step: str) -> None:
    progress(f"{trial.label}: {step}")
