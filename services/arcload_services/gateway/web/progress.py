"""The page of progress, and the month's report."""

from typing import Any

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.messages.envelope import Name
from arcload.model.outline import Outline
from arcload.presentation.html import progress as charts
from arcload.presentation.text.progress import Progress
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.baselines import baseline_context
from arcload_services.gateway.web.render import PlanStatus, newest_plan, plant_page
from arcload_services.runtime.baselines import baseline_plan, some_outlines
from arcload_services.runtime.client import ServiceClient

router = APIRouter(prefix="/plants/{plant}", include_in_schema=False)

PLANS_SHOWN = 60
CHANGES_COUNTED = 1_000


@router.get("/progress")
@router.get("/report")
def show(request: Request, plant: Name, client: Client, project: str = "") -> Response:
    """Either page, against the baseline that the address names or else last month's."""
    view = request.scope["path"].rpartition("/")[2]
    status = PlanStatus.of(client, plant)
    if not status.outcome.plans:
        return plant_page(request, client, "view", plant, status, view=view, plan=None)
    plan = newest_plan(client, plant)
    context = baseline_context(request, client, plant, plan)
    baseline = context["baseline"]
    only = project if view == "progress" and project else None
    context["progress"] = Progress(plan, client.plant(plant), baseline and baseline.plan, only)
    if view == "report":
        context |= _since(client, plant, context)
    else:
        outlooks = charts.outlooks(some_outlines(client.store, plant, PLANS_SHOWN))
        context |= {"charts": charts, "outlooks": outlooks, "only": only}
    return plant_page(request, client, "view", plant, status, view=view, plan=plan, **context)


def _since(client: ServiceClient, plant: str, context: dict[str, Any]) -> dict[str, Any]:
    """The baseline's plan, and the changes that were made after it, other than time passing."""
    if not (baseline := context["baseline"]):
        return {"before": None, "revisions": []}
    first = next(each.revision for each in context["baselines"] if each.name == baseline.name)
    revisions = client.revisions(plant, None, CHANGES_COUNTED)
    return {
        "before": Outline.model_validate_json(baseline_plan(client.store, plant, baseline.name)),
        "revisions": [
            each
            for each in revisions
            if each.revision > first and each.type != types.TODAY_ADVANCED
        ],
    }
