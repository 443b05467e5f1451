"""A plan's money. Every figure is a present value, except in the cash flow."""

from datetime import date

from arcload.model.fields import Record


class Worth(Record):
    """Income against cost. Arcs' own costs count as materials."""

    income: float
    labor: float
    materials: float
    merit: float
    """Income less labor and materials. It leaves out fixed costs, so it is not profit."""


class PeriodWorth(Worth):
    """Income counts where its project or its stage finishes, and materials where they are drawn."""

    period: int


class ProjectWorth(Record):
    """What one project earns and costs."""

    project: str
    income: float
    """After the penalty and the bonus."""
    penalty: float
    """Its own, and its arcs'."""
    bonus: float
    direct_labor: float
    """Its hours at the first-shift wage. Idle time and premiums belong to no project."""
    materials: float
    share_of_interest: float
    """The part of its remaining cost that falls in the periods of interest."""


class Kinds(Record):
    """The merit by kind of payment. The first two add to it, and the rest take from it."""

    price: float
    bonuses: float
    penalties: float
    wages: float
    second_shift_premium: float
    overtime: float
    hiring: float
    layoffs: float
    materials: float
    agency: float = 0


class CashFlow(Record):
    """The expected payments of a calendar month, in the money of their day."""

    month: date
    income: float
    labor: float
    materials: float
    net: float
    cumulative: float
    stage_payments: float = 0
    """The part of the booked income that is paid in stages."""
    invoiced: float = 0
    """The part of the income that fell due before today. It is not in the merit."""
    expected: float = 0
    """The part of the income that is from tenders and the forecast."""


class Economics(Worth):
    """The merit over the whole horizon, and where it comes from."""

    period_of_interest: Worth
    by_project: tuple[ProjectWorth, ...]
    """The booked ones."""
    by_period: tuple[PeriodWorth, ...]
    by_kind: Kinds
    cash_flow: tuple[CashFlow, ...]
    lowest_balance: float = 0
    """The lowest point of the expected payments, summed from today."""
    lowest_balance_on: date | None = None
    """Null where the sum never falls below 0."""
    booked: Worth | None = None
    expected: Worth | None = None
    """The whole in two parts, if it has expected work. Each period's labor is shared by wages."""
    merit_by_day: tuple[int, ...] = ()
    """For each calendar day from today, the merit that is left then if all goes to plan.

    It leaves out the hires and layoffs that are due to be agreed by that day.
    """
