"""The quote: which due date to offer for a proposal, and what it is worth to the whole plant."""

from datetime import date
from typing import Literal

from arcload.model.fields import Record
from arcload.model.plan import Plan


class Option(Record):
    """An admissible due date, with its gain and the day on which the order would ship."""

    due: date
    gain: float
    finish: date
    chance: float | None = None
    """That the order ships by this date."""


class Push(Record):
    """A project that finishes later because of the new order."""

    project: str
    finish: date
    days: int
    extra_days_late: int


class Quote(Record):
    """The due date to offer for a proposal, and the two plans behind its gain."""

    format: Literal["arcload.quote/1"] = "arcload.quote/1"
    proposal: str
    advice: Literal["accept", "decline"]
    reason: str
    due: date | None = None
    """The best date that the plan keeps, or else the best that it misses; null if none will do.

    Among dates whose gains differ only by the search's noise, it is the earliest that is sure.
    """
    gain: float | None = None
    """The plant's merit with the order, less its merit without."""
    gain_error: float | None = None
    """By how much the gain may differ in another search. It is measured by making several."""
    finish: date | None = None
    chance: float | None = None
    """That the order ships by the date offered."""
    sure_due: date | None = None
    """The earliest date that is 80% sure, or as sure as the plant's confidence; null if none is."""
    sure_gain: float | None = None
    """The gain at that date."""
    price: float | None = None
    break_even_price: float | None = None
    """The price at which the gain on that date would be zero."""
    full_cost: float | None = None
    """The order's hours at their wages, with its materials and costs, at today's prices."""
    earliest_admissible_due: date | None = None
    """The first admissible date, even if it lies past the proposal's latest."""
    options: tuple[Option, ...] = ()
    pushed: tuple[Push, ...] = ()
    sure_pushed: tuple[Push, ...] = ()
    """The same for `sure_due`."""
    warnings: tuple[str, ...] = ()
    """Whatever makes the plans behind it doubtful."""
    plan: Plan | None = None
    """With the order, at that date."""
    baseline: Plan
    """Without the order: the plan in force."""

    def option(self, due: date | None) -> Option | None:
        """The option for a date, if that is admissible."""
        return next((option for option in self.options if option.due == due), None)

    def __repr__(self) -> str:
        return f"<Quote for {self.proposal!r}: {self.advice}. {self.reason}>"

    __str__ = __repr__
