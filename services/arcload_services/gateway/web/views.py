"""The views of a plan, and the pages of its orders and tasks."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import PlainTextResponse

from arcload.changes.documents import find
from arcload.explanations.chains import explain
from arcload.messages.envelope import Name
from arcload.model.fields import Day
from arcload.model.parsing import parse
from arcload.model.plan import Plan
from arcload.model.project import Project
from arcload.model.shipment import shipment
from arcload.presentation.html import rendering
from arcload.presentation.text import tables as reports
from arcload.presentation.text.table import as_csv
from arcload_services.gateway.downloads import attachment
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.baselines import baseline_context
from arcload_services.gateway.web.render import PlanStatus, newest_plan, plant_page
from arcload_services.runtime.baselines import baselines, last_months, outline_at
from arcload_services.runtime.refusals import no_such

router = APIRouter(prefix="/plants/{plant}", include_in_schema=False)
tables = APIRouter(prefix="/plants/{plant}", include_in_schema=False)

TABLES = {table.__name__.replace("_", ""): table for table in (*reports.PLAN_TABLES, reports.moved)}
VIEWS = (*rendering.VIEWS, "orders", "settings")


@router.get("/pulse")
def pulse(plant: Name, client: Client) -> Response:
    """What an open page of the plant polls, to learn when to reload."""
    return PlainTextResponse(PlanStatus.of(client, plant).stamp)


@tables.get("/tables/{name}.csv")
def download_table(plant: Name, name: str, client: Client) -> Response:
    """One table of the newest plan, as CSV."""
    if name not in TABLES:
        raise no_such("table", name)
    table = TABLES[name](newest_plan(client, plant))
    table = table if client.sees_money(plant) else table.without_money()
    return attachment(as_csv(table), f"{plant} {table.name.lower()}", "csv")


def _rows_of(plan: Plan, part: str, project: str) -> list[Any]:
    return [row for row in getattr(plan, part) if row.project == project]


@router.get("/order")
@router.get("/task")
@router.get("/why")
def order_or_task(
    request: Request, plant: Name, project: str, client: Client, arc: str | None = None
) -> Response:
    """An order or one of its tasks: where it stands and why, and the forms that change it."""
    status = PlanStatus.of(client, plant)
    plan = newest_plan(client, plant)
    document = find(client.document(plant), "projects", project, "order")
    given = parse(Project, document)
    if arc is not None:
        find(document, "arcs", arc, "task")
    own = {part: _rows_of(plan, part, project) for part in ("projects", "arcs", "finished")}
    row = next((row for row in own["arcs"] + own["finished"] if row.arc == arc), None)
    is_planned = own["projects"] and (arc is None or row)
    return plant_page(
        request,
        client,
        "order" if arc is None else "task",
        plant,
        status,
        view="orders",
        plan=plan,
        project=given,
        shipped=shipment(given),
        order=next(iter(own["projects"]), None),
        task=next((each for each in given.arcs if each.id == arc), None),
        arc=row,
        reasons=explain(plan, project, arc) if is_planned else (),
        **baseline_context(request, client, plant, plan),
    )


@router.get("")
@router.get("/{view}")
def show(
    request: Request,
    plant: Name,
    client: Client,
    view: str = "overview",
    by: str | None = None,
    weeks: Annotated[int | None, Query(ge=1, le=520)] = None,
    first: Day | None = None,
    open: str | None = None,
) -> Response:
    """One view of the newest plan. The overview also compares it with the plan before."""
    if view not in VIEWS:
        raise no_such("page", view)
    status = PlanStatus.of(client, plant)
    plan = newest_plan(client, plant) if status.outcome.plans else None
    context: dict[str, Any] = {"before": None, "last_month": None}
    if plan and view == "overview" and client.sees_money(plant):
        earlier = [each for each in status.outcome.plans if each < plan.revision]
        context["before"] = earlier and outline_at(client.store, plant, earlier[0])
        context["last_month"] = last_months(baselines(client.store, plant), plan.today)
    if plan and view == "schedule":
        context |= baseline_context(request, client, plant, plan)
    query = rendering.Query(by, weeks, first, open)
    return plant_page(
        request, client, "view", plant, status, view=view, plan=plan, query=query, **context
    )
