"""The days on which resources have less than usual. Only leveling by day knows any."""

from collections.abc import Sequence

import numpy as np

from arcload.problem.arrays import NEVER, NOISE_HOURS, Bools, Ints, ints
from arcload.problem.network import ShortDays, UseRow
from arcload.problem.shops import Shops


class Calendars:
    """Numbers each mix of resources that has short days. Calendar 0 has none."""

    def __init__(self, shops: Shops, by_day: bool) -> None:
        room = shops.capacity - shops.workable(shops.committed, shops.capacity)
        is_in_a_shop = (np.arange(shops.columns) < len(shops.resources))[:, None]
        self.is_down = (shops.capacity == 0) & is_in_a_shop & by_day
        """By column and day: nothing that needs it can be worked."""
        lack = np.where(self.is_down, NEVER, (shops.usual - room) * by_day)
        self._is_short = lack > NOISE_HOURS
        room = np.where(room > NOISE_HOURS, room, 0)
        self.short = ShortDays(np.where(self._is_short, room, NEVER), lack * self._is_short)
        self._has_short_days: Bools = np.any(self._is_short, axis=1)
        self._has_part_days: Bools = np.any(self._is_short & (room > 0), axis=1)
        self._numbers: dict[tuple[int, ...], int] = {(): 0}

    def number(self, uses: Sequence[UseRow]) -> int:
        """The calendar of a way, which is added if it is new."""
        columns = tuple(column for column, _ in uses if self._has_short_days[column])
        return self._numbers.setdefault(columns, len(self._numbers))

    def may_share(self, uses: Sequence[UseRow]) -> bool:
        """Whether a short day of a way still has hours, so that other work may take them."""
        return any(self._has_part_days[column] for column, _ in uses)

    def short_before(self) -> Ints:
        """By calendar and day: how many earlier days are short."""
        is_short = [self._is_short[list(columns)].any(axis=0) for columns in self._numbers]
        return ints(np.pad(np.cumsum(is_short, axis=1), ((0, 0), (1, 0))))

    def days_from(self, uses: Sequence[UseRow], first: int) -> Ints:
        """The days from one on, on which no resource of a way is down."""
        is_down: Bools = self.is_down[[column for column, _ in uses]].any(axis=0)
        days = np.flatnonzero(~is_down)
        return ints(days[days.searchsorted(first) :])
