"""A figure that a file did not give, and that Arcload made up so that it could plan."""

from typing import Literal

from arcload.model.fields import Id, Input, Text

Figure = Literal[
    "today",
    "due",
    "income",
    "late_penalty_per_day",
    "headcount",
    "wage",
    "max_overtime_hours",
    "hire_cost",
    "layoff_cost",
    "stations",
    "equipment",
    "max_days_late",
    "holidays",
    "forecast",
]


class Guess(Input):
    """A figure that nobody has confirmed. It is a guess for as long as it keeps this value."""

    figure: Figure
    """What was guessed."""
    of: Id | None = None
    """The order, the skill or the machine. Blank: the plant."""
    value: Text | None = None
    """The value that was guessed. Blank: none was."""
