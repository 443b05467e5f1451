"""Planning and quoting in one process."""

from functools import partial
from threading import Event

from arcload.model.parsing import parse, parse_proposal
from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Method, Progress, Settings, silent
from arcload.pipeline.steps import make_plan
from arcload.studies.negotiation import negotiate
from arcload.studies.trials import Result, Study, Trial


def plan(
    plant: Plant,
    *,
    method: Method = "best",
    effort: float = 10,
    time_limit: float | None = None,
    seed: int = 0,
    moves: int | None = None,
    previous: Plan | None = None,
    progress: Progress = silent,
    stop: Event | None = None,
) -> Plan:
    """Schedule the plant's projects, allocate its labor, and price the result.

    Unless `time_limit` is given, the same arguments give the same plan, on any number of cores.

    Args:
        plant: The plant and its order book.
        method: `best` searches. `logic-2`, `logic-1` and `forward` are the paper's own methods.
        effort: The search's amount of work, in the seconds that it takes two usual cores.
        time_limit: Seconds on the clock, in place of the effort.
        seed: Another seed gives another search.
        moves: A number of moves to try, in place of both.
        previous: The plan in force. Arcs leave their places there only where that pays.
        progress: Is told, in a few words, what is being done.
        stop: Setting it ends the search with the best plan so far.

    Returns:
        The plan. Projects that do not fit are listed under `unplaced`.

    Raises:
        InputError: If an option is out of its range.
    """
    settings = settings_of(method, effort, time_limit, seed, moves)
    return make_plan(plant, ScheduleRequest(settings=settings, previous=previous), progress, stop)


def quote(
    plant: Plant,
    proposal: Proposal,
    *,
    method: Method = "best",
    effort: float = 10,
    time_limit: float | None = None,
    seed: int = 0,
    moves: int | None = None,
    previous: Plan | None = None,
    progress: Progress = silent,
    stop: Event | None = None,
) -> Quote:
    """Find the due date at which a proposal adds the most to the plant's merit.

    The options are those of `plan`. The quote's trial plans share the search's budget.

    Args:
        plant: The plant and its order book.
        proposal: The possible order, with its range of due dates.
        method: How each trial is scheduled.
        effort: The work of all the trials together.
        time_limit: Their seconds on the clock, in place of the effort.
        seed: Another seed gives another search.
        moves: Their number of moves, in place of both.
        previous: The plan in force.
        progress: Is told, in a few words, what is being done.
        stop: Setting it ends the search with the best quote so far.

    Returns:
        The quote. Its `due` is None if no date can be offered.

    Raises:
        InputError: If the proposal needs what the plant lacks, or an option is out of its range.
    """
    settings = settings_of(method, effort, time_limit, seed, moves)
    proposal = parse_proposal(proposal.document(), plant)
    return conduct(negotiate(plant, proposal, settings, previous), progress, stop).quote


def conduct(study: Study[Result], progress: Progress = silent, stop: Event | None = None) -> Result:
    """Plan a study's trials one after another."""
    try:
        trials = next(study).trials
        while True:
            trials = study.send([_plan_trial(trial, progress, stop) for trial in trials]).trials
    except StopIteration as end:
        result: Result = end.value
        return result


def settings_of(
    method: Method, effort: float, time_limit: float | None, seed: int, moves: int | None
) -> Settings:
    """The search's options, checked."""
    budget = {"effort": effort, "time_limit": time_limit, "moves": moves}
    return parse(Settings, {"method": method, "seed": seed, **budget})


def _plan_trial(trial: Trial, progress: Progress, stop: Event | None) -> Plan:
    return make_plan(trial.plant, trial.request, partial(_tell, progress, trial), stop)


def _tell(progress: Progress, trial: Trial, step: str) -> None:
    progress(f"{trial.label}. {step}")
