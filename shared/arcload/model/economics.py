"""A plan's money. Every figure is a present value, except in the cash flow."""

from datetime import date

from arcload.model.fields import Record


class Worth(Record):
    income: float
    labor: float
    materials: float
    merit: float
    """Income less labor and materials. It leaves out fixed costs, so it is not profit."""


class PeriodWorth(Worth):
    """Income counts where its project finishes, and materials where they are drawn."""

    period: int


class ProjectWorth(Record):
    project: str
    income: float
    """After the penalty and the bonus."""
    penalty: float
    bonus: float
    direct_labor: float
    """Its hours at the first-shift wage. Idle time and premiums belong to no project."""
    materials: float
    share_of_interest: float
    """The part of its remaining cost that falls in the periods of interest."""


class Kinds(Record):
    price: float
    bonuses: float
    penalties: float
    wages: float
    second_shift_premium: float
    overtime: float
    hiring: float
    layoffs: float
    materials: float


class CashFlow(Record):
    """The expected payments of a calendar month, in the money of their day."""

    month: date
    income: float
    labor: float
    materials: float
    net: float
    cumulative: float


class Economics(Worth):
    period_of_interest: Worth
    by_project: tuple[ProjectWorth, ...]
    by_period: tuple[PeriodWorth, ...]
    by_kind: Kinds
    cash_flow: tuple[CashFlow, ...]
