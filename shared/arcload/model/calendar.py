"""When the plant works, and how far ahead the plan looks."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from arcload.model.fields import Day, Input, Number, Ordinal

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


class Calendar(Input):
    start: Day
    """Today: the first day of the plan."""
    end: Day
    """The planning horizon: the last day on which work may be planned."""
    period: Literal["month", "week", "day"] = "month"
    """The span over which load is compared with capacity."""
    workdays: tuple[Weekday, ...] = WEEKDAYS[:5]
    """The days of the week on which the plant works."""
    holidays: tuple[Day, ...] = ()
    """Dates on which nobody works."""
    hours_per_shift: Annotated[Number, Field(ge=0.01, le=24)] = 8
    """Straight hours that one person works in a day."""
    periods_of_interest: Ordinal | None = None
    """How many periods the short-term figures cover. Blank: all."""
