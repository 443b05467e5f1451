"""The rules of pace: at what share of its daily rate an arc is worked on each day.

On a *short day*, a resource has less than it usually has. An arc that needs it is then worked at
the greatest share that fits, but never gives up more hours than the day lacks. Its shares add up to
its length. A pause is a share of 0.

An arc's *own pace* is the one that it would have alone, and follows from its start. Only where
other work slows it further are its shares stored.
"""

import math
from typing import NamedTuple

from arcload.problem.arrays import Floats
from arcload.problem.kernel import helper, inline
from arcload.problem.network import ShortDays, Uses
from arcload.problem.room import excess

NOISE = 1e-6
"""Shares of a day that differ by less are the same."""
LEAST_SHARE = 0.05
"""An arc that other work leaves less pauses instead."""
NO_WISH = -1.0


class Need(NamedTuple):
    """Some hours, to be worked at an even rate over so many full days."""

    short: ShortDays
    uses: Uses
    days: float


class Room(NamedTuple):
    """What the other work leaves, by column and day."""

    load: Floats
    limit: Floats
    in_hand: Floats
    """Hours past these would take further people, so on a short day an arc slows instead."""


@inline
def horizon_of(need: Need) -> int:
    """No day is short or full from this one on."""
    return int(need.short.room.shape[1])


@inline
def own_share(need: Need, day: int) -> float:
    """The share at which an arc would be worked alone."""
    share = 1.0
    if 0 <= day < horizon_of(need):
        for use in need.uses:
            room = need.short.room[use.column, day]
            if excess(use.hours * share / need.days, room) > 0:
                share = room * need.days / use.hours
    return share


@inline
def least_share(need: Need, day: int) -> float:
    """The share that is left if an arc gives up all the hours that a day lacks."""
    share = 1.0
    for use in need.uses:
        lack = need.short.lack[use.column, day]
        if lack * need.days > use.hours * (1 - share):
            share = max(1 - lack * need.days / max(use.hours, NOISE), 0.0)
    return share


@inline
def share_left(need: Need, room: Room, day: int, share: float, wish: float) -> float:
    """As much of a share as the other work leaves. A wish has counted on its people already."""
    share = share if wish == NO_WISH else min(share, wish)
    for use in need.uses:
        limit = room.limit[use.column, day]
        if wish == NO_WISH:
            limit = min(limit, room.in_hand[use.column, day])
        load = room.load[use.column, day]
        if use.hours and excess(load + use.hours * share / need.days, limit) > 0:
            share = max(limit - load, 0.0) * need.days / use.hours
    return share


@inline
def share_on(need: Need, stored: Floats, start: int, day: int, left: float) -> float:
    """The share of a day, for an arc that has so many days of work `left`."""
    return min(stored[day - start] if day - start < len(stored) else own_share(need, day), left)


@helper
def own_end(need: Need, start: int) -> int:
    """Where an arc ends at its own pace."""
    left = need.days
    day = start
    while left > NOISE and day < horizon_of(need):
        left -= own_share(need, day)
        day += 1
    return day + max(math.ceil(left - NOISE), 0)


@helper
def own_start(need: Need, end: int) -> int:
    """The last start from which an arc reaches an end at its own pace."""
    left = need.days
    while left > NOISE:
        end -= 1
        left -= own_share(need, end)
    return end


@helper
def next_worked(need: Need, day: int, step: int) -> int:
    """The nearest day, from one on or back, on which an arc need not pause."""
    while own_share(need, day) == 0:
        day += step
    return day


@helper
def slow_down(
    need: Need, room: Room, start: int, wishes: Floats, shares: Floats
) -> tuple[int, int]:
    """Fill `shares`, by day from the start, with what the other work leaves, as far as they reach.

    Return the end, and how many shares have to be kept. The end is the start if that has no room.
    """
    left = need.days
    kept = 0
    day = start
    while left > NOISE and day < min(start + len(shares), horizon_of(need)):
        share = min(own_share(need, day), left)
        least = least_share(need, day)
        if least < share:
            wish = wishes[day - start] if day - start < len(wishes) else NO_WISH
            slower = share_left(need, room, day, share, wish)
            if slower < share:
                share = max(slower if slower >= LEAST_SHARE else 0.0, least)
                kept = day - start + 1
        if day == start and share == 0:
            return start, 0
        shares[day - start] = share
        left -= share
        day += 1
    while left > NOISE:
        left -= own_share(need, day)
        day += 1
    return day, kept


@helper
def last_full_day(need: Need, room: Room, span: range, stored: Floats) -> int:
    """The last day of a span that lacks the hours for an arc at its pace, or -1."""
    full = -1
    left = need.days
    for day in range(span.start, min(span.stop, horizon_of(need))):
        share = share_on(need, stored, span.start, day, left)
        left -= share
        for use in need.uses:
            load = room.load[use.column, day] + use.hours * share / need.days
            if share and excess(load, room.limit[use.column, day]) > 0:
                full = day
    return full


@helper
def fill_shares(need: Need, start: int, stored: Floats, shares: Floats) -> None:
    """Write out an arc's pace, by day from its start."""
    left = need.days
    for offset in range(len(shares)):
        shares[offset] = share_on(need, stored, start, start + offset, left)
        left -= shares[offset]
