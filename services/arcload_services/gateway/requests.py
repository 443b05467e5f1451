"""What the routes take from a request."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Depends, Header, Request

from arcload.messages.envelope import Name, Trace
from arcload.model.fields import Document
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.records import Receipt
from arcload_services.runtime.refusals import RefusalError


async def _body(request: Request) -> bytes:
    return await request.body()


async def _client(request: Request) -> ServiceClient:
    client: ServiceClient = request.app.state.client
    return client


async def _trace(
    traceparent: Annotated[str | None, Header()] = None,
    x_correlation_id: Annotated[str | None, Header()] = None,
) -> Trace:
    return Trace(correlationid=x_correlation_id, traceparent=traceparent)


Body = Annotated[bytes, Depends(_body)]
Client = Annotated[ServiceClient, Depends(_client)]
RequestTrace = Annotated[Trace, Depends(_trace)]
Condition = Annotated[str | None, Header()]


def _guard(
    plant: Name, client: Client, if_match: Condition = None, if_none_match: Condition = None
) -> Document:
    """The attribute that makes an event conditional. The plant service checks it, in order."""
    if if_none_match and if_none_match.strip() == "*":
        return {"ifrevision": 0}
    if if_match is None:
        return {}
    tags = {re.sub(r'^(W/)?"(.*)"$', r"\2", tag.strip()) for tag in if_match.split(",")}
    head = client.store.head(plant)
    if head and "*" in tags:
        return {}
    numbers = [int(tag) for tag in tags if re.fullmatch("[1-9][0-9]{0,14}", tag)]
    if not (head and numbers):
        cause = f"the plant is at revision {head.revision if head else 0}"
        raise RefusalError("stale", cause, "If-Match")
    # Even a stale one is sent on, since the event may be a repeat of one that was applied.
    return {"ifrevision": head.revision if head.revision in numbers else max(numbers)}


Guard = Annotated[Document, Depends(_guard)]
Send = Callable[[str, Any], Receipt]


async def _sender(plant: Name, client: Client, trace: RequestTrace, guard: Guard) -> Send:
    return lambda kind, data: client.send(client.event(kind, plant, data, trace) | guard)


Sender = Annotated[Send, Depends(_sender)]
"""Sends an event of a type about the address's plant, under the request's trace and condition."""
