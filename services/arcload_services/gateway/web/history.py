"""The pages of a plant's past: its revisions, its baselines, and what has changed since."""

from itertools import islice

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.changes.differences import differences
from arcload.messages.envelope import Name
from arcload.model.faults import InputError
from arcload.model.outline import Outline
from arcload.presentation.text.since import people_changes, worth_change
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.render import Links, PostedForm, plant_page, redirect
from arcload_services.gateway.web.sending import after_change, send
from arcload_services.runtime.baselines import baseline_plan, baselines, outline_at
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.refusals import RefusalError, no_such, raise_if_rejected

router = APIRouter(prefix="/plants/{plant}", include_in_schema=False)

REVISIONS_SHOWN = 50
DIFFERENCES_SHOWN = 300


def _history(
    request: Request,
    client: ServiceClient,
    plant: str,
    before: int | None = None,
    by: str = "",
    error: InputError | None = None,
) -> Response:
    revisions = client.revisions(plant, before, REVISIONS_SHOWN, by or None)
    context = {"revisions": revisions, "baselines": baselines(client.store, plant), "by": by}
    return plant_page(request, client, "history", plant, error=error, **context)


@router.get("/history")
def history(
    request: Request, plant: Name, client: Client, before: int | None = None, user: str = ""
) -> Response:
    """The revisions, or one user's, and the baselines."""
    return _history(request, client, plant, before, user.strip())


@router.get("/revision")
def revision(request: Request, plant: Name, number: int, client: Client) -> Response:
    """What one revision changed."""
    new = client.past(plant, number)
    [shown, *earlier] = client.revisions(plant, number + 1, 2)
    old = client.past(plant, earlier[0].revision) if earlier and earlier[0].is_kept else new
    found = list(islice(differences(old, new), DIFFERENCES_SHOWN + 1))
    return plant_page(
        request, client, "revision", plant, view="history", revision=shown, differences=found
    )


@router.get("/since")
def since(
    request: Request,
    plant: Name,
    client: Client,
    baseline: str | None = None,
    revision: int = 1,
) -> Response:
    """The newest plan against a baseline's, or against a revision's."""
    if baseline is None:
        before = outline_at(client.store, plant, revision)
    else:
        known = {each.name: each.revision for each in baselines(client.store, plant)}
        if baseline not in known:
            raise no_such("baseline", baseline)
        revision = known[baseline]
        before = Outline.model_validate_json(baseline_plan(client.store, plant, baseline))
    if not before:
        raise RefusalError("not-found", f"no plan of revision {revision} is kept to compare with")
    after = Outline.model_validate_json(client.plan(plant)[0])
    changes = client.revisions(plant, None, REVISIONS_SHOWN)
    return plant_page(
        request,
        client,
        "since",
        plant,
        view="history",
        baseline=baseline,
        revision=revision,
        before=before,
        after=after,
        worth=worth_change(before, after),
        people=list(people_changes(before, after)),
        revisions=[each for each in changes if each.revision > revision],
    )


@router.post("/restore/{number}")
def restore(request: Request, plant: Name, number: int, client: Client) -> Response:
    """Make an old revision the newest."""
    receipt = raise_if_rejected(send(client, plant, types.REVISION_RESTORED, {"revision": number}))
    return after_change(request, receipt, Links(plant).view("history"))


@router.post("/baselines")
def change_baselines(request: Request, plant: Name, posted: PostedForm, client: Client) -> Response:
    """Keep the newest plan under a name, or throw a baseline away."""
    kind = types.BASELINE_DELETED if "delete" in posted.fields else types.BASELINE_SAVED
    name = posted.fields.get("delete") or posted.fields.get("name", "").strip()
    try:
        raise_if_rejected(send(client, plant, kind, {"name": name}))
    except InputError as error:
        return _history(request, client, plant, error=error)
    return redirect(Links(plant).view("history"))
