"""What the plant's own record teaches, in sentences and in a backtest."""

from collections.abc import Iterator, Sequence

import numpy as np

from arcload.model.plant import Plant
from arcload.model.risk import Backtest
from arcload.model.shipment import past_arcs
from arcload.model.words import count
from arcload.problem.arrays import floats, ints
from arcload.risk.lengths import Estimates, draw_lengths
from arcload.risk.spreads import PRIOR_RECORDS, Outcome, Spreads

FEWEST_FOR_A_SENTENCE = 10
FEWEST_PROJECTS_TO_TEST = 5
FOLDS = 5
BACKTEST_RUNS = 400
MOST_ARCS_TESTED = 5_000


def outcomes_of(plant: Plant) -> list[Outcome]:
    """The plant's history, and those of its finished arcs that the history does not list."""
    rows = list(plant.history)
    listed = {(row.project, row.arc) for row in rows}
    workdays = plant.calendar.working_days
    for project in plant.projects:
        rows += (row for row in past_arcs(project, workdays) if (project.id, row.arc) not in listed)
    outcomes = [Outcome(row.project, row.shop, row.planned_days, row.actual_days) for row in rows]
    return sorted(outcomes, key=lambda each: (each.project, each.shop or "", *each[2:]))


def lessons(spreads: Spreads) -> Iterator[str]:
    """Where the lengths come from, and what each shop's record says."""
    jobs = len(spreads.outcomes)
    source = "published records of building and IT projects"
    if not jobs:
        yield f"Overruns are estimated from {source}. Your own history will take over as it grows."
        return
    own_share = jobs / (jobs + PRIOR_RECORDS**2 / (PRIOR_RECORDS + jobs))
    rest = f", and {source} {1 - own_share:.0%}" if own_share < 0.995 else ""
    own = f"the record of your {count(jobs, 'finished task')} has a weight of {own_share:.0%}"
    yield f"In estimating overruns, {own}{rest}."
    groups = {f"{shop}'s work": own for shop, own in sorted(spreads.by_shop.items())}
    for what, outcomes in ({"The plant's work": spreads.outcomes} | groups).items():
        if len(outcomes) >= FEWEST_FOR_A_SENTENCE:
            ratio = _mean_ratio(outcomes)
            yield f"{what} takes {ratio:.1f} times its estimate, based on {len(outcomes):,} tasks."


def _mean_ratio(outcomes: Sequence[Outcome]) -> float:
    return float(np.mean([outcome.ratio for outcome in outcomes]))


def backtest(outcomes: Sequence[Outcome]) -> Backtest | None:
    """Forecast each past project's days of work from the records of the others."""
    outcomes = [outcome for outcome in outcomes if outcome.planned_days >= 1]
    projects = sorted({outcome.project for outcome in outcomes})
    if len(projects) < FEWEST_PROJECTS_TO_TEST:
        return None
    tested = projects[:: len(outcomes) // MOST_ARCS_TESTED + 1]
    held = 0
    for fold in range(min(FOLDS, len(tested))):
        numbers = {project: n for n, project in enumerate(tested[fold::FOLDS])}
        spreads = Spreads(outcome for outcome in outcomes if outcome.project not in numbers)
        own = [outcome for outcome in outcomes if outcome.project in numbers]
        held += _held(own, numbers, spreads, np.random.default_rng(fold))
    return Backtest(projects=len(tested), held=held)


def _held(
    outcomes: list[Outcome], numbers: dict[str, int], spreads: Spreads, rng: np.random.Generator
) -> int:
    """How many of these projects took no longer than their 80% forecast."""
    days = ints([round(outcome.planned_days) for outcome in outcomes])
    project = ints([numbers[outcome.project] for outcome in outcomes])
    rows = spreads.rows((outcome.shop for outcome in outcomes), days)
    none = np.zeros(len(days))
    estimates = Estimates(project, days, rows, none > 0, none, none)
    lengths, _ = draw_lengths(estimates, spreads.ratios, BACKTEST_RUNS, rng)
    totals = [np.bincount(project, run) for run in lengths]
    actual = np.bincount(project, floats([outcome.actual_days for outcome in outcomes]))
    return int((actual <= np.quantile(totals, 0.8, axis=0, method="inverted_cdf")).sum())
