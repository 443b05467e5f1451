"""The forecast: orders that are expected, and that nobody can name yet."""

from datetime import date
from typing import Annotated

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from arcload.model import limits
from arcload.model.fields import Amount, Day, Id, Input, Number, Whole
from arcload.model.project import Order

DaysAhead = Annotated[int, Field(strict=True, ge=0, le=limits.HORIZON_DAYS), Whole]


class AverageOrder(Order):
    """The mean of some orders, with one arc for each shop. Stand-ins are copies of it."""

    wait_days: int
    lead_days: int
    """Both in calendar days from its signing, as those orders suggest."""
    length: int
    """The working days of its longest path."""


class Forecast(Input):
    """A line of the sales budget: orders that will be signed at a yearly rate."""

    income_per_year: Amount | None = None
    """The price of the orders that are signed in a year, tenders included."""
    orders_per_year: Annotated[Number, Field(ge=0, le=limits.ORDERS_PER_YEAR)] | None = None
    """The number of orders signed in a year, if no income is given."""
    from_: Day | None = Field(default=None, alias="from")
    """The first day on which they are signed. Blank: today."""
    until: Day | None = None
    """The last day on which they are signed. Blank: the horizon."""
    like: tuple[Id, ...] = ()
    """The orders that they resemble in work, price and penalty. Blank: all booked orders."""
    lead_days: DaysAhead | None = None
    """Calendar days from signing to the due date. Blank: learned from those orders."""
    wait_days: DaysAhead | None = None
    """Calendar days from signing to the first work. Blank: learned from those orders."""
    average: SkipJsonSchema[AverageOrder | None] = None
    """Set only by a study, so that both of its sides expect the same orders."""

    def covers(self, day: date) -> bool:
        """Whether an order that is signed on a day belongs to this line."""
        return (self.from_ or date.min) <= day <= (self.until or date.max)
