"""Drawing lengths. Arcs of one project go wrong together, by a Gaussian copula with one factor."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from arcload.model.arc import Arc
from arcload.problem.arrays import Bools, Floats, Ints, floats, ints
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.risk.spreads import QUANTILES, Spreads

CORRELATION = 0.2
"""Between two arcs of one project, as in the projects behind the built-in spread."""

ONE_IN_TEN = NormalDist().inv_cdf(0.9)
GRID = np.linspace(-4, 4, 4_001)
QUANTILE_ON_GRID = ints([min(NormalDist().cdf(z) * QUANTILES, QUANTILES - 1) for z in GRID])
"""Looks up the normal distribution, which numpy does not have."""

LONGEST_RATIO = 100


class Estimates(NamedTuple):
    """What is known of some arcs' lengths."""

    project: Ints
    days: Ints
    """As planned; 0 for an arc whose length is not drawn."""
    spread: Ints
    """Its row among the spreads."""
    has_range: Bools
    """Whether it has best or worst days of its own, which then stand in for the spread."""
    below: Floats
    above: Floats
    """If so, the standard deviation of its log length on each side of the median."""


def estimates_of(problem: Problem, plan: Solution, spreads: Spreads) -> Estimates:
    """For a plan's ways and lengths."""
    ways = [problem.ways[way] for way in plan.way.tolist()]
    # An arc's best and worst days describe its own way, and a wait varies only if it has them.
    pairs = zip(problem.arcs, ways, strict=True)
    has_range = np.array(
        [way is arc and bool(arc.best_days or arc.worst_days) for arc, way in pairs], bool
    )
    is_drawn = has_range | np.array([arc.is_work for arc in problem.arcs], bool)
    sides = floats([_deviations(arc) for arc in problem.arcs]).reshape(-1, 2)
    return Estimates(
        project=ints(problem.network.arcs.project),
        days=ints(plan.days * is_drawn),
        spread=spreads.rows((way.shop for way in ways), ints([way.days for way in ways])),
        has_range=has_range,
        below=sides[:, 0],
        above=sides[:, 1],
    )


def variances(estimates: Estimates, ratios: Floats) -> Floats:
    """By arc, about that of its length."""
    of_range = (estimates.below**2 + estimates.above**2) / 2
    of_ratio = np.where(estimates.has_range, of_range, ratios.var(axis=1)[estimates.spread])
    return floats(of_ratio * estimates.days**2)


def _deviations(arc: Arc) -> tuple[float, float]:
    """Those with which a whole number of days passes each bound one time in ten."""
    days, best, worst = arc.days, arc.best_days, arc.worst_days
    below = np.log(days / (best - 0.5)) if best and best < days else 0
    above = np.log((worst + 0.5) / days) if worst and worst > days else 0
    return below / ONE_IN_TEN, above / ONE_IN_TEN


def draw_lengths(
    estimates: Estimates, ratios: Floats, runs: int, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """By run and arc: its length, and the standard normal part of its luck that is its own."""
    own = rng.standard_normal((runs, len(estimates.days)))
    shared = rng.standard_normal((runs, estimates.project.max(initial=0) + 1))
    luck = (1 - CORRELATION) ** 0.5 * own + CORRELATION**0.5 * shared[:, estimates.project]
    on_grid = np.rint((luck.clip(GRID[0], GRID[-1]) - GRID[0]) / (GRID[1] - GRID[0]))
    ratio = ratios[estimates.spread, QUANTILE_ON_GRID[ints(on_grid)]]
    ranged = luck[:, estimates.has_range]
    deviation = np.where(ranged < 0, *(side[estimates.has_range] for side in estimates[-2:]))
    ratio[:, estimates.has_range] = np.exp(ranged * deviation).clip(max=LONGEST_RATIO)
    days = np.maximum(np.rint(ratio * estimates.days), estimates.days > 0)
    return ints(days), floats(own)
