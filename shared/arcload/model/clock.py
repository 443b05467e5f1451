"""The setting by which the services move a plant's today."""

from datetime import date, datetime, timedelta
from functools import cache
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field

from arcload.model.faults import unknown
from arcload.model.fields import Flag, Id, Input, Whole


@cache
def _time_zones() -> set[str]:
    return available_timezones()


def _known_zone(name: str) -> str:
    if name not in _time_zones():
        raise ValueError(f"{unknown('time zone', name, _time_zones())} Write it like Europe/Oslo.")
    return name


class Clock(Input):
    """Whether today moves by itself each morning, with the horizon rolling along."""

    time_zone: Annotated[Id, AfterValidator(_known_zone)] | None = None
    """Such as Europe/Oslo: the services then move today each morning. Blank: you move it."""
    hour: Annotated[int, Field(strict=True, ge=0, le=23), Whole] = 5
    """The hour, in that zone, at which today moves."""
    as_planned: Flag = False
    """Whether work that nobody has reported by then is assumed to have gone to plan."""

    def today(self, now: float) -> date | None:
        """The plant's day at a Unix time, if the clock is on."""
        if not self.time_zone:
            return None
        local = datetime.fromtimestamp(now, ZoneInfo(self.time_zone))
        return (local - timedelta(hours=self.hour)).date()
