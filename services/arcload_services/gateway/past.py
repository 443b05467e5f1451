"""The routes for a plant's past: its revisions, its deletions and its baselines."""

from typing import Annotated

from fastapi import Path, Query, Response

from arcload.changes import types
from arcload.messages.envelope import Name
from arcload.messages.outbox import PublishedPlan
from arcload.model.plant import Plant
from arcload_services.gateway.requests import (
    Client,
    RequestConditions,
    RequestTrace,
    Sender,
    guard_of,
)
from arcload_services.gateway.responses import JSON, api_router, receipt_response, with_etag
from arcload_services.runtime.baselines import Baseline, baseline_plan, baselines
from arcload_services.runtime.client import ListedRevision
from arcload_services.runtime.deletions import Deletion
from arcload_services.runtime.records import Receipt
from arcload_services.runtime.refusals import RefusalError
from arcload_services.runtime.revisions import MOST_KEPT
from arcload_services.runtime.store import compact_json

Number = Annotated[int, Path(ge=1, le=2**53)]

router = api_router()


@router.get("/plants/{plant}/revisions")
def list_revisions(
    plant: Name,
    client: Client,
    before: Annotated[int | None, Query(ge=1)] = None,
    limit: Annotated[int, Query(ge=1, le=MOST_KEPT)] = 1_000,
    user: str | None = None,
) -> list[ListedRevision]:
    """Who changed what, and when, the newest first. `before` goes on from a revision.

    `user` keeps only the revisions that this person or system made.
    """
    return client.revisions(plant, before, limit, user)


@router.get("/plants/{plant}/revisions/{revision}", response_model=Plant)
def get_revision(
    plant: Name, revision: Number, client: Client, conditions: RequestConditions
) -> Response:
    """The plant as it was."""
    return with_etag(compact_json(client.past(plant, revision)), revision, conditions)


@router.post(
    "/plants/{plant}/revisions/{revision}/restore", status_code=202, response_model=Receipt
)
def restore_revision(revision: Number, send: Sender) -> Response:
    """Make an old revision the newest. The later ones are kept, and can be restored in turn."""
    return receipt_response(send(types.REVISION_RESTORED, {"revision": revision}))


@router.post("/plants/{plant}/revisions/{revision}/undo", status_code=202, response_model=Receipt)
def undo_revision(revision: Number, send: Sender) -> Response:
    """Take back one revision's change, or the plant's deletion, and keep the later ones."""
    return receipt_response(send(types.REVISION_UNDONE, {"revision": revision}))


@router.get("/deletions")
def list_deletions(client: Client) -> list[Deletion]:
    """The deleted plants that can still be brought back, the newest first."""
    return client.deletions()


@router.get("/plants/{plant}/baselines")
def list_baselines(plant: Name, client: Client) -> list[Baseline]:
    """The plans that are kept for comparison, the newest first."""
    client.head(plant)
    return baselines(client.store, plant)


@router.get("/plants/{plant}/baselines/{name}", response_model=PublishedPlan)
def get_baseline(plant: Name, name: Name, client: Client) -> Response:
    """A baseline's plan."""
    return Response(baseline_plan(client.store, plant, name), media_type=JSON)


@router.put("/plants/{plant}/baselines/{name}", status_code=202, response_model=Receipt)
def put_baseline(
    plant: Name, name: Name, client: Client, trace: RequestTrace, conditions: RequestConditions
) -> Response:
    """Keep the newest plan under a name that no baseline has yet."""
    if conditions.none_match == ["*"]:  # That is about the baseline, and not about the plant.
        if any(each.name == name for each in baselines(client.store, plant)):
            raise RefusalError("stale", "a baseline with this name already exists", "If-None-Match")
        conditions = conditions._replace(none_match=None)
    event = client.event(types.BASELINE_SAVED, plant, {"name": name}, trace)
    return receipt_response(client.send(event | guard_of(plant, client, conditions)))


@router.delete("/plants/{plant}/baselines/{name}", status_code=202, response_model=Receipt)
def delete_baseline(name: Name, send: Sender) -> Response:
    """Throw a baseline away."""
    return receipt_response(send(types.BASELINE_DELETED, {"name": name}))
