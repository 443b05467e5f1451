"""What lateness costs under a contract."""

from typing import Any, Protocol

import numpy as np


class LateTerms(Protocol):
    """The terms that an order and an arc both have."""

    @property
    def late_penalty_per_day(self) -> float: ...

    @property
    def grace_days(self) -> int: ...

    @property
    def max_penalty(self) -> float | None: ...


def late_penalty(terms: LateTerms, days_late: Any) -> Any:
    """The penalty for so many calendar days past the due date, or for an array of them."""
    penalty = terms.late_penalty_per_day * np.maximum(days_late - terms.grace_days, 0)
    return penalty if terms.max_penalty is None else np.minimum(penalty, terms.max_penalty)
