"""The plans that a study asks for."""

from collections.abc import Generator
from datetime import date, timedelta
from typing import NamedTuple, TypeVar

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.quote import Option
from arcload.model.stages import Brief

Result = TypeVar("Result")


class Trial(NamedTuple):
    label: str
    plant: Plant
    brief: Brief


class Round(NamedTuple):
    """Trials that can be planned side by side."""

    trials: list[Trial]
    options: tuple[Option, ...] = ()
    """What the rounds before it have found."""


Study = Generator[Round, list[Plan], Result]
"""Yields rounds and is sent their plans, so the same steps run in one process or spread over the services."""


def spread(first: date, last: date, count: int) -> list[date]:
    """Up to `count` dates, evenly from the first to the last."""
    return sorted({first + timedelta(round((last - first).days * n / (count - 1))) for n in range(count)})
