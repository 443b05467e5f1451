"""The two base classes, and the kinds of value that an input field can hold."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from arcload.model import limits
from arcload.model.faults import Location, quoted

Findings = Iterator[tuple[Location, str]]
Document = dict[str, Any]

ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)


class Record(BaseModel):
    """Something that Arcload writes. A reader skips fields that a later version added."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True, defer_build=True)


class Input(Record):
    """Something that a user writes. A misspelled field is an error, and null means absent."""

    model_config = ConfigDict(extra="forbid", validate_by_name=True, serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, given: Any) -> Any:
        if isinstance(given, dict) and None in given.values():
            return {name: value for name, value in given.items() if value is not None}
        return given

    def document(self) -> Document:
        """The JSON form, without the fields that were left to their defaults."""
        given = self.model_dump(mode="json", exclude_defaults=True)
        return {"format": self.__dict__["format"], **given} if "format" in self.__dict__ else given


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _day(value: Any) -> date:
    if isinstance(value, str) and ISO_DATE.fullmatch(value):
        try:
            value = date.fromisoformat(value)
        except ValueError:
            raise ValueError(f"{quoted(value)} is not a real date") from None
    if not isinstance(value, date) or isinstance(value, datetime):
        raise ValueError(f"should be a date such as 2027-03-31, not {quoted(value)}")
    if not limits.FIRST_YEAR <= value.year <= limits.LAST_YEAR:
        raise ValueError(f"{value} is outside the years {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
    return value


Whole = BeforeValidator(_whole)
Day = Annotated[date, BeforeValidator(_day)]
Id = Annotated[
    str, Field(strict=True, min_length=1, max_length=limits.TEXT_LENGTH), BeforeValidator(_text)
]
Text = Annotated[str, Field(strict=True, max_length=limits.TEXT_LENGTH), BeforeValidator(_text)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Amount = Annotated[Number, Field(ge=0, le=limits.NUMBER)]
Wage = Annotated[Number, Field(ge=0, le=limits.WAGE)]
Hours = Annotated[Number, Field(ge=0, le=limits.HOURS)]
ShiftHours = Annotated[Number, Field(ge=0.01, le=24)]
Share = Annotated[Number, Field(ge=0, le=1)]
Rate = Annotated[Number, Field(ge=0, le=limits.YEARLY_RATE)]
Days = Annotated[int, Field(strict=True, ge=0, le=100_000), Whole]
Length = Annotated[int, Field(strict=True, ge=1, le=100_000), Whole]
Lag = Annotated[int, Field(strict=True, ge=-100_000, le=100_000), Whole]
People = Annotated[int, Field(strict=True, ge=0, le=limits.HEADCOUNT), Whole]
Ordinal = Annotated[int, Field(strict=True, ge=1, le=10**9), Whole]
Shifts = Annotated[int, Field(strict=True, ge=1, le=2), Whole]
