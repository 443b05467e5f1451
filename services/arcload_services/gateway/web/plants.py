"""The first page, uploads, and the views of a plan."""

from functools import lru_cache
from pathlib import PurePath
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse

from arcload.examples.files import example_plant
from arcload.explanations.chains import explain
from arcload.messages import types
from arcload.messages.envelope import Name
from arcload.messages.outbox import PublishedPlan
from arcload.model.faults import InputError, quoted
from arcload.model.outline import Outline
from arcload.pages.rendering import VIEWS
from arcload.reports import tables as reports
from arcload.reports.table import as_csv
from arcload_services.gateway.downloads import attachment
from arcload_services.gateway.requests import Client
from arcload_services.gateway.uploads import read_upload
from arcload_services.gateway.web.render import (
    Links,
    PlanStatus,
    PostedForm,
    page,
    plant_page,
    redirect,
)
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.keys import PlantKeys
from arcload_services.runtime.refusals import RefusalError, checked_name, no_such, raise_if_rejected

router = APIRouter(include_in_schema=False)

EXAMPLE = "example"
TABLES = {table.__name__.replace("_", ""): table for table in (*reports.PLAN_TABLES, reports.moved)}


@lru_cache(maxsize=1)
def _parsed(plan: bytes) -> PublishedPlan:
    return PublishedPlan.model_validate_json(plan)


def _newest(client: ServiceClient, plant: str) -> PublishedPlan:
    return _parsed(client.plan(plant)[0])


def _rows_of(plan: PublishedPlan, part: str, project: str) -> list[Any]:
    return [row for row in getattr(plan, part) if row.project == project]


def _home(request: Request, client: ServiceClient, error: InputError | None = None) -> Response:
    plants = [(Links(plant), head) for plant, head in client.heads().items()]
    return page(request, "home", error, plants=plants)


@router.get("/")
def home(request: Request, client: Client) -> Response:
    """The list of plants, and the ways to add one."""
    return _home(request, client)


@router.post("/example")
def open_example(client: Client) -> Response:
    """Go to the example plant, submitting it if it is not there."""
    if not client.store.head(EXAMPLE):
        event = client.event(types.PLANT_SUBMITTED, EXAMPLE, example_plant().document())
        client.send({**event, "ifrevision": 0})
    return redirect(Links(EXAMPLE).view("overview"))


@router.post("/plants")
def upload(request: Request, form: PostedForm, client: Client) -> Response:
    """Submit an uploaded file as a new plant, or in place of one."""
    plant = form.fields.get("plant") or PurePath(form.file_name).stem.strip()
    is_new = "new" in form.fields
    try:
        kind, data, notices = read_upload(client, plant, form.upload(), replace=is_new)
        if client.store.head(checked_name(plant, "name")) and is_new:
            raise RefusalError(
                "conflict",
                f"{quoted(plant)} is taken; give another name, or replace it from its page Files",
            )
        receipt = raise_if_rejected(client.send(client.event(kind, plant, data)))
    except InputError as error:
        if is_new or not client.store.head(plant):
            return _home(request, client, error)
        return plant_page(request, "files", plant, PlanStatus.of(client, plant), error=error)
    if receipt.status == "queued":
        title = "Stored, and waiting for the plant service"
        return page(request, "message", title=title, lines=notices, onward="/")
    onward = Links(plant).view("overview")
    if notices:
        return page(
            request, "message", title="Stored, with these notes", lines=notices, onward=onward
        )
    return redirect(onward)


@router.get("/plants/{plant}/pulse")
def pulse(plant: Name, client: Client) -> Response:
    """What an open page of the plant polls, to learn when to reload."""
    return PlainTextResponse(PlanStatus.of(client, plant).stamp)


@router.get("/plants/{plant}/files")
def files(request: Request, plant: Name, client: Client) -> Response:
    """The page for downloading and replacing the plant."""
    return plant_page(request, "files", plant, PlanStatus.of(client, plant))


@router.get("/plants/{plant}/tables/{name}.csv")
def download_table(plant: Name, name: str, client: Client) -> Response:
    """One table of the newest plan, as CSV."""
    if name not in TABLES:
        raise no_such("table", name)
    table = TABLES[name](_newest(client, plant))
    return attachment(as_csv(table), f"{plant} {table.name.lower()}", "csv")


@router.get("/plants/{plant}/why")
def why(
    request: Request, plant: Name, project: str, client: Client, arc: str | None = None
) -> Response:
    """The page that explains a late project, or an arc's start."""
    plan_status = PlanStatus.of(client, plant)
    plan = _newest(client, plant)
    reasons = explain(plan, project, arc)
    own = {part: _rows_of(plan, part, project) for part in ("projects", "arcs", "finished")}
    return plant_page(
        request,
        "why",
        plant,
        plan_status,
        view="schedule",
        plan=plan,
        alone=plan.model_copy(update={**own, "spaces": ()}),
        project=project,
        order=next(iter(own["projects"]), None),
        arc=next((row for row in own["arcs"] + own["finished"] if row.arc == arc), None),
        reasons=reasons,
    )


@router.get("/plants/{plant}")
@router.get("/plants/{plant}/{view}")
def show(request: Request, plant: Name, client: Client, view: str = "overview") -> Response:
    """One view of the newest plan. The overview also compares it with the plan before."""
    if view not in VIEWS:
        raise no_such("page", view)
    plan_status = PlanStatus.of(client, plant)
    before = None
    plan = _newest(client, plant) if plan_status.outcome.plans else None
    if plan and view == "overview":
        earlier = [each for each in plan_status.outcome.plans if each < plan.revision]
        if earlier:
            before = client.store.record(Outline, PlantKeys(plant).plan(earlier[0]))
    return plant_page(
        request,
        "view",
        plant,
        plan_status,
        view=view,
        plan=plan,
        before=before,
        query=request.query_params,
    )
