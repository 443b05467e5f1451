"""A plan or a plant without its money, for those who may not see wages or prices."""

from typing import Any

from arcload.model.fields import Document
from arcload.model.vocabulary import KEYED_BY_USERS

MONEY = {
    *("economics", "rates", "margins", "paper_merit", "expected_merit", "gain", "gain_per_move"),
    *("income", "income_per_year", "price", "early_bonus_per_day", "discount", "escalation"),
    *("penalty", "penalty_today", "late_penalty_per_day", "max_penalty"),
    *("cost", "costs", "unit_cost", "labor_cost", "hire_cost", "layoff_cost"),
    *("wage", "overtime_wage", "second_shift_wage", "second_shift_overtime_wage", "agency_wage"),
}
"""The fields that hold money, or hold nothing else that counts."""

REASON = "The plan is worth more this way."
SUMMARY = "The plant was changed."


def redacted(document: Document, *, as_zeros: bool = False) -> Document:
    """Money is left out, or with `as_zeros` made 0, so that the models can still read it."""
    result = {}
    for field, value in document.items():
        if field not in MONEY:
            is_users = field in KEYED_BY_USERS and isinstance(value, dict)
            result[field] = value if is_users else _redacted_value(value, as_zeros)
        elif as_zeros:
            result[field] = _zeros(value)
    return result | _without_sentences(document)


def _redacted_value(value: Any, as_zeros: bool) -> Any:
    if isinstance(value, list):
        return [_redacted_value(each, as_zeros) for each in value]
    return redacted(value, as_zeros=as_zeros) if isinstance(value, dict) else value


def _zeros(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _zeros(each) for name, each in value.items()}
    if isinstance(value, list):
        return list(map(_zeros, value))
    return 0 if isinstance(value, int | float) else value


def _without_sentences(row: Document) -> Document:
    """In place of the sentences that may quote an amount."""
    if row.get("kind") == "money":
        return {"text": REASON}
    if "summary" in row:
        return {"summary": SUMMARY}
    return {"warnings": []} if "warnings" in row else {}
