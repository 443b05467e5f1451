"""Adaptive penalties.

A run may break a limit for a penalty. Each penalty rises while its limit is broken and falls while
it is not, so the run can pass through a full shop and still end on a feasible solution.
"""

import numpy as np

from arcload.evaluation.incremental import Ledger
from arcload.problem.arrays import Floats
from arcload.search.parameters import Parameters

HIGHEST_FACTOR = 1e12


class Penalties:
    """Those of one ledger: the least for each cell, times a factor for its row and its own.

    With only its own, an overload would wander from day to day and never pay more.
    """

    def __init__(self, typical: Floats, least: Floats, parameters: Parameters) -> None:
        """`typical` is by row: the amount that a typical arc takes of one cell."""
        self._parameters = parameters
        self._least_excess = parameters.least_excess * typical
        self._least = least
        self._of_row = np.ones((len(least), 1))
        self._of_cell = np.ones(least.shape)

    def apply(self, ledger: Ledger) -> None:
        """Write the penalties into a ledger."""
        ledger.least_excess[:] = self._least_excess
        ledger.penalty[:] = self._least * self._of_row * self._of_cell

    def adjust(self, ledger: Ledger, progress: float) -> None:
        """Raise them where too much is broken for this point of a run, and lower the others."""
        parameters = self._parameters
        is_broken = ledger.is_broken
        still_open = max(1 - progress / parameters.closing_from, 0)
        tolerated = parameters.tolerated_cells * is_broken.shape[1] * still_open
        has_too_many = is_broken.sum(axis=1, keepdims=True) > tolerated
        row_fall = parameters.row_fall if still_open else 1
        self._of_row *= np.where(has_too_many, parameters.row_rise, row_fall)
        self._of_cell *= np.where(is_broken, *rise_and_fall(parameters, progress))
        for factors in (self._of_row, self._of_cell):
            factors.clip(1, HIGHEST_FACTOR, out=factors)
        self.apply(ledger)


def rise_and_fall(parameters: Parameters, progress: float) -> tuple[float, float]:
    """What a step does to the penalty of a broken limit, and of a kept one."""
    is_closing = progress >= parameters.closing_from
    return parameters.penalty_rise, 1.0 if is_closing else parameters.penalty_fall
