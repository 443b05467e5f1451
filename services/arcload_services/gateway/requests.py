"""What the routes take from a request."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Depends, Header, Request

from arcload.messages.envelope import Name, Trace
from arcload.model.fields import Document
from arcload_services.gateway.access.client import UserClient
from arcload_services.gateway.conditions import Conditions
from arcload_services.runtime.records import Receipt


async def _body(request: Request) -> bytes:
    return await request.body()


async def _client(request: Request) -> UserClient:
    return UserClient(request.app.state.store, request.state.user)


async def _trace(
    traceparent: Annotated[str | None, Header()] = None,
    x_correlation_id: Annotated[str | None, Header()] = None,
) -> Trace:
    return Trace(correlationid=x_correlation_id, traceparent=traceparent)


async def _conditions(
    if_match: Annotated[list[str] | None, Header()] = None,
    if_none_match: Annotated[list[str] | None, Header()] = None,
) -> Conditions:
    return Conditions.read(if_match, if_none_match)


Body = Annotated[bytes, Depends(_body)]
Client = Annotated[UserClient, Depends(_client)]
RequestTrace = Annotated[Trace, Depends(_trace)]
RequestConditions = Annotated[Conditions, Depends(_conditions)]


def guard_of(plant: Name, client: Client, conditions: RequestConditions) -> Document:
    """The attribute, if any, that makes an event about a plant conditional."""
    if conditions == (None, None):
        return {}
    head = client.store.head(plant)
    return conditions.guard(head.revision if head else 0)


Guard = Annotated[Document, Depends(guard_of)]
Send = Callable[[str, Any], Receipt]


async def _sender(plant: Name, client: Client, trace: RequestTrace, guard: Guard) -> Send:
    return lambda kind, data: client.send(client.event(kind, plant, data, trace) | guard)


Sender = Annotated[Send, Depends(_sender)]
"""Sends an event of a type about the address's plant, under the request's trace and condition."""
