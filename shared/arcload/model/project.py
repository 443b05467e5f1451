"""Projects, and the proposal that may become one."""

from datetime import date, timedelta
from typing import Literal

import numpy as np

from arcload.model.arc import Arc
from arcload.model.fields import Amount, Day, Days, Flag, Id, Input, Ordinal, Share, Text
from arcload.model.labels import label


class PaymentDelay(Input):
    """One way in which the customer may pay."""

    days: Days
    """Calendar days from an invoice to its payment."""
    probability: Share
    """How likely this delay is. An order's probabilities sum to 1."""


class StagePayment(Input):
    """A part of the price that falls due before delivery."""

    share: Share
    """The part of the income, such as 0.3."""
    arc: Id | None = None
    """It falls due at this task's finish."""
    date: Day | None = None
    """The date on which it falls due, if no task is given."""


class Order(Input):
    """What a project and a proposal have in common."""

    id: Id
    """Unique within the plant."""
    name: Text | None = None
    """A longer description."""
    deadline: Day | None = None
    """The latest finish allowed, whatever it costs. Blank: the due date, if it has no penalty."""
    priority: Ordinal | None = None
    """1 comes first. Ties and blanks go by due date."""
    income: Amount = 0
    """The price, when delivered on the due date."""
    late_penalty_per_day: Amount = 0
    """Taken off the price for each calendar day late."""
    grace_days: Days = 0
    """Calendar days after the due date for which no penalty is charged."""
    max_penalty: Amount | None = None
    """The most that lateness can take off the price. Blank: no limit."""
    early_bonus_per_day: Amount = 0
    """Added to the price for each calendar day early."""
    payment_delays: tuple[PaymentDelay, ...] = ()
    """When the customer may pay. Blank: at once."""
    payments: tuple[StagePayment, ...] = ()
    """Stage payments. The rest of the price falls due on delivery."""
    arcs: tuple[Arc, ...]
    """The work."""

    @property
    def label(self) -> str:
        """Its name, with its id."""
        return label(self.id, self.name, "order")

    def days_to_deadline(self, max_days_late: int | None) -> int | None:
        """Calendar days from the due date to the deadline, where none is given; None for no end."""
        return max_days_late if self.late_penalty_per_day else 0


class Project(Order):
    """An order on the books, or a tender: a network of arcs with a due date."""

    due: Day
    """The promised date. It may lie in the past."""
    chance: Share | None = None
    """The chance of winning it, if it is a tender. Blank: it is a booked order."""
    signed_on: Day | None = None
    """When it was signed, or for a tender when it should be decided. No work starts before."""
    on_hold: Flag = False
    """The order is not planned and earns nothing, but keeps any space that it already holds."""

    @property
    def is_tender(self) -> bool:
        """Whether it has yet to be won."""
        return self.chance is not None and self.chance < 1

    def deadline_under(self, max_days_late: int | None) -> date | None:
        """The finish that no money buys past under the plant's policy, if there is one."""
        days = self.days_to_deadline(max_days_late)
        if self.deadline or days is None:
            return self.deadline
        return self.due + timedelta(days)

    @property
    def firm_deadline(self) -> date | None:
        """The deadline that the project's own terms set."""
        return self.deadline_under(None)

    def days_past_deadline(self, finish: date) -> int:
        """By how many calendar days a finish misses `firm_deadline`."""
        return max((finish - (self.firm_deadline or finish)).days, 0)

    @property
    def importance(self) -> tuple[float, date, str]:
        """Sorts the most important project first."""
        return self.priority or float("inf"), self.due, self.id


class Price(Input):
    """What the customer pays for one due date."""

    date: Day
    """A due date."""
    income: Amount
    """What the customer pays for that due date."""


class Proposal(Order):
    """A possible order, with a range of due dates in place of one."""

    format: Literal["arcload.proposal/1"] = "arcload.proposal/1"
    earliest_due: Day
    """The first due date that the customer would take."""
    latest_due: Day
    """The last due date that the customer would take."""
    income_by_due: tuple[Price, ...] = ()
    """In place of income: the price at some due dates, with straight lines between them."""

    def income_at(self, due: date) -> float:
        """The price for a due date."""
        if not self.income_by_due:
            return self.income
        points = sorted((price.date.toordinal(), price.income) for price in self.income_by_due)
        days, incomes = zip(*points, strict=True)
        return float(np.interp(due.toordinal(), days, incomes))

    def as_project(self, due: date) -> Project:
        """The project that this proposal becomes when promised for `due`."""
        shared = {name: getattr(self, name) for name in Order.model_fields}
        return Project(**{**shared, "due": due, "income": self.income_at(due)})
