"""Short days, and the shares of its daily rate at which an arc may be worked on them."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cache
from math import inf
from typing import NamedTuple

from harness.rules.floor import TOLERANCE, Floor, Load, Resource

Shares = dict[date, float]
"""The days on which an arc is worked, in order, each with its share."""
Daily = dict[Resource, float]
"""An arc's hours on a day of its full rate."""
People = Callable[[str, date], float]
"""The most of a skill who count as employed on a day."""

CRUMB = 0.05
"""An arc that is left a smaller share need not take it."""
NOISE = 1e-6


def anyone(skill: str, day: date) -> float:
    """As many as the terms allow."""
    return inf


class Limit(NamedTuple):
    """What an arc takes of its stations, its machine or its skill's people, and what is there."""

    rate: float
    room: float
    lack: float


class Pacing:
    """The shares that one plant allows."""

    def __init__(self, floor: Floor) -> None:
        self.floor = floor
        self.promised = floor.workable(floor.promised)
        self._lacks = cache(self._find_lacks)

    def limits(
        self, daily: Daily, day: date, load: Load, people: People = anyone, agency: bool = True
    ) -> Iterator[Limit]:
        """Beside a load. Only leveling by day has any, and only inside the horizon."""
        floor = self.floor
        for resource, rate in daily.items() if floor.by_day and day in floor.cell_of else ():
            in_shop, of_people = self._lacks(resource, day)
            yield Limit(
                rate, floor.capacity(resource, (day,)) - load.get((resource, day), 0), in_shop
            )
            if (name := resource[1]) in floor.skills:
                hours = floor.most_hours(name, (day,), people(name, day), agency=agency)
                yield Limit(rate, hours - floor.pooled(load, name, day), of_people)

    def least(self, daily: Daily, day: date) -> float:
        """An arc gives up no more hours than the day lacks, unless it would have to alone."""
        limits = self.limits(daily, day, self.promised)
        return max(min([self.alone(daily, day), *(1 - e.lack / e.rate for e in limits)]), 0)

    def alone(self, daily: Daily, day: date) -> float:
        """The share that it would have with no other work."""
        limits = self.limits(daily, day, self.promised)
        return max(min([1, *(each.room / each.rate for each in limits if each.lack)]), 0)

    def left(
        self, daily: Daily, day: date, load: Load, people: People = anyone, agency: bool = True
    ) -> float:
        """The share that fits beside a load."""
        limits = self.limits(daily, day, load, people, agency)
        return max(min([1, *(each.room / each.rate for each in limits)]), 0)

    def walk(self, length: float, first: int, share_of: Callable[[date], float]) -> Shares:
        """From a morning on, until the shares add up to the length."""
        shares = {}
        while length > NOISE:
            day = self.floor.days.date_of(first)
            if (share := min(share_of(day), length)) > NOISE:
                shares[day] = share
                length -= share
            first += 1
        return shares

    def is_down(self, daily: Daily, day: date) -> bool:
        """Whether something that an arc needs has no capacity at all."""
        is_limited = self.floor.by_day and day in self.floor.cell_of
        return is_limited and any(self._lacks(resource, day)[0] == inf for resource in daily)

    def _find_lacks(self, resource: Resource, day: date) -> tuple[float, float]:
        """The hours that a day has fewer than usual: in the shop, and of the skill's people."""
        floor = self.floor
        name = resource[1]
        hours = floor.capacity(resource, (day,))
        in_shop = floor.capacity(resource, (day,), usual=True) - hours if hours else inf
        in_shop += self.promised.get((resource, day), 0)
        of_people = 0.0
        if name in floor.skills:
            of_people = floor.most_hours(name, (day,), usual=True) - floor.most_hours(name, (day,))
            of_people += floor.pooled(self.promised, name, day)
        return (in_shop if in_shop > TOLERANCE else 0), (of_people if of_people > TOLERANCE else 0)
