"""Drawing the expected work: which tenders are won, and when the forecast's orders are signed."""

import numpy as np

from arcload.problem.arrays import EPS, Floats, floats
from arcload.problem.problem import Problem

SCATTER = 1.0
"""The standard deviation of a signing's place, in usual gaps between two orders.

The number over a year thus varies by one or two. A lasting difference would be met by hiring,
which a run does not do, so that is a question for a what-if.
"""
MOST_SIGNINGS = 200
"""More are drawn in batches."""
NO_SIZE = 1e-15
"""Stands for 0, since a fit divides by hours."""


def draw_sizes(problem: Problem, runs: int, rng: np.random.Generator) -> Floats:
    """By run and project: how large it turns out, against the plan. The mean of each is 1."""
    chances = floats([each.orders for each in problem.expected if each.kind == "tender"])
    means = floats([each.orders for each in problem.expected if each.kind == "forecast"])
    won = (rng.random((runs, len(chances))) < chances) / np.maximum(chances, EPS)
    signed = _signings(means, runs, rng) / means
    return floats(np.hstack([np.ones((runs, problem.booked)), won, signed]).clip(NO_SIZE))


def _signings(means: Floats, runs: int, rng: np.random.Generator) -> Floats:
    """By run and stand-in: the whole orders that fall to it."""
    batch = max(means.sum() / MOST_SIGNINGS, 1)
    edges = np.append(0, means.cumsum()) / batch
    places = np.arange(-5 * SCATTER, edges[-1] + 5 * SCATTER) + rng.random((runs, 1))
    places += SCATTER * rng.standard_normal(places.shape)
    spans = edges.searchsorted(places)
    counts = np.zeros((runs, len(edges) + 1))
    np.add.at(counts, (np.arange(runs)[:, None], spans), batch)
    return counts[:, 1:-1]
