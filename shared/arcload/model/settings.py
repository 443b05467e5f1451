"""How a plan is to be made."""

from collections.abc import Callable
from typing import Literal

from arcload.model.fields import Input

Method = Literal["best", "logic-2", "logic-1", "forward"]

Progress = Callable[[str], None]
"""Is told, in a few words, what long work is doing."""


class Settings(Input):
    method: Method = "best"


def silent(_: str) -> None:
    """Progress that nobody watches."""
