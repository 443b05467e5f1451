"""The test of capacity, and what it decides before any schedule is made: the lengths that fit."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from arcload.problem.arrays import EPS, Floats, Ints, floats
from arcload.problem.kernel import inline
from arcload.problem.network import UseRow


@inline
def excess(load: Any, limit: Any) -> Any:
    """By how much a load passes its limit, beyond rounding noise. It fits unless that is positive.

    This is the one test for hours, spaces and materials, of single numbers or of arrays.
    """
    return load - limit - EPS


def _first_window(room: Floats, uses: Sequence[UseRow], workable: Ints, days: int) -> int:
    """The place in `workable` of the first `days` in a row with room. They may run past its end."""
    is_full = np.zeros(len(workable), dtype=bool)
    for column, hours in uses:
        is_full |= excess(hours / days, room[column, workable]) > 0
    starts = np.append(0, np.flatnonzero(is_full) + 1)
    is_long_enough = np.append(np.diff(starts) > days, True)
    return int(starts[is_long_enough.argmax()])


def least_length(room: Floats, uses: Sequence[UseRow], workable: Ints, days: int) -> int:
    """The first length from `days` on with which the hours fit somewhere; `days` if none does."""
    hours = floats([amount for _, amount in uses])
    free = room[[column for column, _ in uses]][:, workable]
    if not uses or (excess(hours, free.sum(axis=1)) > 0).any():
        return days
    shortest = math.ceil((hours / (free.max(axis=1) + EPS)).max())
    for length in range(max(days, shortest), len(workable) + 1):
        if _first_window(room, uses, workable, length) + length <= len(workable):
            return length
    return days
