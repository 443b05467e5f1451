"""The rows of a space's occupancy chart, which shares the Gantt chart's time axis."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from arcload.model.plan import Booking, Occupancy

ONE_DAY = timedelta(1)
ROUNDING = 1e-6
"""Fractions of a unit do not add up exactly."""


class Level(NamedTuple):
    """A stretch of days on which the same units of a space are held."""

    first: date
    last: date
    units: float
    is_full: bool


def levels(space: Occupancy) -> list[Level]:
    """How much of the space is held, from each change to the next. Free days are left out."""
    changes: defaultdict[date, float] = defaultdict(float)
    for booking in space.bookings:
        changes[booking.start] += booking.units
        changes[booking.finish + ONE_DAY] -= booking.units
    held = 0.0
    stretches = []
    change_days = sorted(when for when, change in changes.items() if abs(change) > ROUNDING)
    for first, end in pairwise(change_days):
        held += changes[first]
        if held > ROUNDING:
            stretches.append(Level(first, end - ONE_DAY, held, held > space.units - ROUNDING))
    return stretches


def holders(space: Occupancy) -> dict[str, list[Booking]]:
    """Each project's bookings, the project that comes first at the top."""
    by_project = defaultdict(list)
    for booking in space.bookings:
        by_project[booking.project].append(booking)
    return dict(by_project)
