"""What the API's routes answer with."""

from collections.abc import Sequence

from fastapi import APIRouter, Response

from arcload_services.gateway.conditions import Conditions, stale
from arcload_services.gateway.errors import Refusal
from arcload_services.runtime.records import Receipt
from arcload_services.runtime.refusals import raise_if_rejected

JSON = "application/json"


def api_router() -> APIRouter:
    """A router under /api/v1, whose refusals all have one shape."""
    return APIRouter(
        prefix="/api/v1", responses={"4XX": {"model": Refusal}, 503: {"model": Refusal}}
    )


def receipt_response(
    receipt: Receipt, notices: Sequence[str] = (), location: str | None = None
) -> Response:
    """202 with what became of an event, or its refusal."""
    notice = " ".join(filter(None, [receipt.notice, *notices])) or None
    receipt = raise_if_rejected(receipt).model_copy(update={"notice": notice})
    headers = {"ETag": f'"{receipt.revision}"'} if receipt.revision else {}
    if location:
        headers["Location"] = location
    body = receipt.model_dump_json(exclude_none=True, exclude={"errors"})
    return Response(body, 202, headers, JSON)


def with_etag(body: bytes, revision: int, conditions: Conditions) -> Response:
    """JSON with its revision as the ETag, or 304 if the client has it."""
    headers = {"ETag": f'"{revision}"'}
    if not conditions.matches(revision):
        raise stale(revision, "If-Match")
    if not conditions.matches_none(revision):
        return Response(None, 304, headers)
    return Response(body, 200, headers, JSON)
