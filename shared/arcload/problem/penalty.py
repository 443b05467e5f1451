"""What lateness costs under a contract."""

from typing import Any, Protocol

import numpy as np

from arcload.problem.kernel import inline


class LateTerms(Protocol):
    """The terms that an order and an arc both have."""

    @property
    def late_penalty_per_day(self) -> float: ...

    @property
    def grace_days(self) -> int: ...

    @property
    def max_penalty(self) -> float | None: ...


@inline
def capped_penalty(days_late: Any, per_day: float, grace_days: int, cap: float) -> Any:
    """The penalty for so many calendar days past the due date, or for an array of them."""
    return np.minimum(per_day * np.maximum(days_late - grace_days, 0), cap)


def cap_of(terms: LateTerms) -> float:
    """The most that lateness can cost."""
    return np.inf if terms.max_penalty is None else terms.max_penalty


def late_penalty(terms: LateTerms, days_late: Any) -> Any:
    """The penalty under an order's or an arc's own terms."""
    return capped_penalty(days_late, terms.late_penalty_per_day, terms.grace_days, cap_of(terms))
