"""Every limit on a solution: hours by cell, and materials by step.

A *cell* is the span in which load must fit: a day, or under leveling by period a period. A *step*
runs from one delivery of a material to the next, so one test covers all of its days.
"""

from datetime import timedelta
from typing import NamedTuple

import numpy as np

from arcload.model.resources import Material
from arcload.problem.arrays import Floats, Ints, ints
from arcload.problem.timeline import Timeline


class Supply(NamedTuple):
    """What can be had of each limited material. After its last step, any amount can."""

    total: Floats
    """By material and step: all that has been supplied so far."""
    steps: Ints
    """By material."""
    first_day: Ints
    """By material and step, with the day after the last step at its end."""
    step_of: Ints
    """By material and day, through the day after the horizon."""


class Capacity(NamedTuple):
    """Hours by column and cell, and the supply."""

    hours: Floats
    in_hand: Floats
    """The same without the people who are not yet counted on. On short days, arcs slow to it."""
    fixed: Floats
    """The load that no choice moves, as far as it can be worked."""
    bounds: Ints
    """Each cell's first day, and then the number of days."""
    cell_of: Ints
    supply: Supply


def supplied_by_day(material: Material, timeline: Timeline) -> Floats:
    """All that can be had of a limited material by each day."""
    arrivals = np.zeros(timeline.days + 1)
    for delivery in sorted(material.supply or (), key=lambda delivery: delivery.quantity):
        arrivals[timeline.days_before(delivery.date)] += delivery.quantity
    if material.lead_days is not None:
        arrivals[timeline.days_before(timeline.today + timedelta(material.lead_days))] = np.inf
    return arrivals[:-1].cumsum()


def supply_of(materials: list[Material], timeline: Timeline) -> Supply:
    """The steps of the limited materials."""
    daily = [supplied_by_day(material, timeline) for material in materials]
    finite = [amounts[np.isfinite(amounts)] for amounts in daily]
    firsts = [np.flatnonzero(np.diff(amounts, prepend=-1)) for amounts in finite]
    shape = len(materials), max(map(len, firsts), default=0) + 1
    supply = Supply(
        total=np.zeros(shape),
        steps=ints([len(days) for days in firsts]),
        first_day=np.full(shape, timeline.days),
        step_of=np.zeros((len(materials), timeline.days + 1), dtype=np.int64),
    )
    for material, days in enumerate(firsts):
        edges = np.append(days, len(finite[material]))
        supply.total[material, : len(days)] = finite[material][days]
        supply.first_day[material, : len(edges)] = edges
        supply.step_of[material] = edges.searchsorted(np.arange(timeline.days + 1), "right") - 1
    return supply
