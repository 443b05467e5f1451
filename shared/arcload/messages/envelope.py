"""The CloudEvents 1.0 envelope that every message travels in."""

import re
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from arcload.model.faults import quoted
from arcload.model.fields import Id, Record

NAME_LENGTH = 200
TRACEPARENT = re.compile(
    r"(?!ff)[0-9a-f]{2}-(?!0{32})[0-9a-f]{32}-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2}(-[!-~]{1,200})?"
)
CORRELATION_ID = re.compile(r"[^\x00-\x1f\ud800-\udfff]{1,500}")
SIGNED_NAME = re.compile(r"[0-9a-f]{64} [^\x00-\x1f\ud800-\udfff]{1,200}")
TIMESTAMP = re.compile(r"[0-9TtZz:.+-]{20,40}")
REPLY_ID = re.compile(r"[0-9a-f]{32}")


def check_name(name: str) -> str:
    """Return a plant's or a quote's id if it can be one step of a web address, or else raise."""
    is_readable = 0 < len(name) <= NAME_LENGTH and name.isprintable()
    is_one_step = "/" not in name and name not in (".", "..")
    if not (is_readable and is_one_step):
        raise ValueError(
            f"{quoted(name)} cannot be an id: "
            f"use up to {NAME_LENGTH} printable characters, and no slash"
        )
    return name


def _whole_number(value: Any) -> Any:
    """CloudEvents lets an integer attribute travel as text."""
    if isinstance(value, str):
        with suppress(ValueError):
            return int(value)
    return value


def _dropped_unless(pattern: re.Pattern[str]) -> BeforeValidator:
    """Drop a value that does not match: a broken trace is no reason to lose an event."""

    def validate(value: Any) -> str | None:
        matches = isinstance(value, str) and pattern.fullmatch(value)
        return value if matches else None

    return BeforeValidator(validate)


Name = Annotated[Id, AfterValidator(check_name)]
Revision = Annotated[int, Field(strict=True, ge=0, le=2**53), BeforeValidator(_whole_number)]


class Trace(Record):
    """What follows an event through every service, to its plan."""

    correlationid: Annotated[str | None, _dropped_unless(CORRELATION_ID)] = None
    """Blank: the event's id."""
    traceparent: Annotated[str | None, _dropped_unless(TRACEPARENT)] = None
    """A W3C trace context."""


class Event(Trace):
    """Attributes that are not named here are allowed, and ignored."""

    specversion: Literal["1.0"]
    id: Id
    """With the source, it makes the event unique: a repeat has no effect."""
    source: Id
    """The system that sent it."""
    type: Id
    """What happened. It ends in the version of its data."""
    subject: Name | None = None
    """The plant's id."""
    time: Annotated[str | None, _dropped_unless(TIMESTAMP)] = None
    """When it happened, with the time zone. An older event does not overwrite a newer one."""
    ifrevision: Revision | None = None
    """Apply the event only to this revision of the plant; 0 means only if there is no plant yet."""
    replyto: Annotated[str | None, _dropped_unless(REPLY_ID)] = None
    """The gateway's own: where it waits for the receipt."""
    sentby: Annotated[str | None, _dropped_unless(SIGNED_NAME)] = None
    """The gateway's own: who was signed in, with a signature that no sender can make."""
    data: Any = None
    data_base64: str | None = None
    """The data's JSON in base64, in place of `data`."""

    @property
    def timestamp(self) -> float | None:
        """Its time in seconds since 1970, if it has one that names its zone."""
        with suppress(ValueError):
            when = datetime.fromisoformat((self.time or "").upper())
            return when.timestamp() if when.tzinfo else None
        return None

    @property
    def trace(self) -> Trace:
        """The trace that the messages which this event causes will carry."""
        return Trace(correlationid=self.correlationid or self.id, traceparent=self.traceparent)


class Message(Record):
    """The data of an event that Arcload sends."""

    type: ClassVar[str]
