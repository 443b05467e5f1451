"""The least role that each route and each event needs. A route without a rule is closed to all.

The role is needed in the plant of the address, or where that names none, in any plant.
"""

from typing import Literal

from fastapi import Request
from starlette.exceptions import HTTPException

from arcload.changes import types
from arcload_services.gateway.access.users import manages_accounts
from arcload_services.runtime.accounts import Account, Role

Need = Role | Literal["nothing", "sign-in", "accounts"]

API = "/api/v1/plants/{plant}"
PAGE = "/plants/{plant}"

VIEWS_WITHOUT_MONEY = (
    *("overview", "orders", "schedule", "worklists", "load"),
    *("workforce", "spaces", "materials", "risk", "progress"),
)
TABLES_WITHOUT_MONEY = (
    *("orders", "schedule", "worklists", "load", "workforce", "purchasing"),
    *("purchaseorders", "waychoices", "occupancy", "risk", "moved"),
)

ROUTES: dict[Need, list[str]] = {
    "nothing": [
        "GET /sign-in",
        "POST /sign-in",
        "GET /sign-in/provider",
        "GET /sign-in/provider/return",
        "POST /sign-out",
    ],
    "sign-in": [
        "GET /",
        "GET /account",
        "POST /account",
        "GET /api/v1/plants",
        "GET /api/v1/template.xlsx",
        "GET /api/v1/asyncapi.json",
    ],
    "viewer": [
        f"GET {API}/plan",
        f"GET {PAGE}",
        *(f"GET {PAGE}/{view}" for view in (*VIEWS_WITHOUT_MONEY, "order", "task", "why", "pulse")),
        *(f"GET {PAGE}/tables/{table}.csv" for table in TABLES_WITHOUT_MONEY),
    ],
    "reader": [
        "GET /status",
        "GET /status/pulse",
        "GET /api/v1/status",
        "GET /api/v1/targets",
        "GET /api/v1/outbox",
        "GET /api/v1/deletions",
        f"GET {API}",
        f"GET {API}/plant.{{extension}}",
        f"GET {API}/plan.{{extension}}",
        f"GET {API}/quotes/{{quote}}",
        f"GET {API}/quotes/{{quote}}/quote.{{extension}}",
        f"GET {API}/whatifs/{{whatif}}",
        f"GET {API}/bottlenecks/{{name}}",
        f"GET {API}/revisions",
        f"GET {API}/revisions/{{revision}}",
        f"GET {API}/baselines",
        f"GET {API}/baselines/{{name}}",
        *(f"GET {PAGE}/{view}" for view in ("files", "week", "history", "revision", "since")),
        f"GET {PAGE}/report",
        *(f"GET {PAGE}/{view}" for view in ("quotes", "whatifs", "bottlenecks")),
        f"GET {PAGE}/{{view}}",
        f"GET {PAGE}/{{view}}/{{name}}",
        f"GET {PAGE}/{{view}}/{{name}}/pulse",
        f"GET {PAGE}/tables/{{name}}.csv",
    ],
    "sales": [
        f"POST {API}/events",  # Each event also has a rule of its own.
        f"POST {API}/quotes",
        f"POST {API}/quotes/{{quote}}/accept",
        f"POST {API}/quotes/{{quote}}/keep",
        f"POST {PAGE}/quotes",
        f"POST {PAGE}/quotes/{{name}}/accept",
        f"POST {PAGE}/quotes/{{name}}/keep",
    ],
    "planner": [
        "POST /example",
        "POST /plants",
        f"PUT {API}",
        f"POST {API}/whatifs",
        f"POST {API}/bottlenecks",
        f"POST {API}/revisions/{{revision}}/restore",
        f"POST {API}/revisions/{{revision}}/undo",
        f"PUT {API}/baselines/{{name}}",
        f"DELETE {API}/baselines/{{name}}",
        *(f"POST {PAGE}/{form}" for form in ("change", "week", "upload", "guesses", "baselines")),
        f"GET {PAGE}/guesses",
        f"GET {PAGE}/tasks",
        f"POST {PAGE}/tasks",
        f"POST {PAGE}/trials",
        f"GET {PAGE}/trials/{{name}}",
        f"POST {PAGE}/trials/{{name}}/keep",
        "POST /reading",
        f"POST {PAGE}/undo/{{revision}}",
        f"POST {PAGE}/restore/{{number}}",
        f"POST {PAGE}/bottlenecks",
        f"POST {PAGE}/bottlenecks/{{name}}/{{rank}}",
        f"POST {PAGE}/whatifs/{{name}}/apply",
        f"POST {PAGE}/whatifs/{{name}}/discard",
    ],
    "admin": [f"DELETE {API}", f"POST {PAGE}/delete", f"GET {PAGE}/people", f"POST {PAGE}/people"],
    "accounts": ["GET /accounts", "POST /accounts"],
}
NEEDS = {route: need for need, routes in ROUTES.items() for route in routes}

EVENTS: dict[str, Role] = {
    types.QUOTE_REQUESTED: "sales",
    types.QUOTE_ACCEPTED: "sales",
    types.QUOTE_KEPT: "sales",
    types.PLANT_DELETED: "admin",
}
"""Any other event needs a planner."""


async def check_route(request: Request) -> None:
    """Refuse a request that its sender's role does not allow."""
    route = f"{request.method} {request.scope['route'].path}"
    need = NEEDS.get(_with_names(route, request.path_params)) or NEEDS.get(route)
    if need == "nothing" or need == "sign-in":
        return
    if need is None:
        raise HTTPException(403, "nobody has been allowed to use this address")
    if need != "accounts":
        require(request.state.user, need, request.path_params.get("plant"))
    elif not manages_accounts(request.state.user):
        raise HTTPException(403, "this needs an account that is admin of every plant")


def _with_names(route: str, parameters: dict[str, str]) -> str:
    """One route serves many views, and another many tables. Each of those can have its own rule."""
    for template, name in (
        (f"GET {PAGE}/{{view}}", "view"),
        (f"GET {PAGE}/tables/{{name}}.csv", "name"),
    ):
        if route == template:
            return route.replace(f"{{{name}}}", parameters[name])
    return route


def methods_of(path: str) -> list[str]:
    """The methods that a route's path has."""
    methods = {
        method for method, _, each in (route.partition(" ") for route in NEEDS) if each == path
    }
    return sorted(methods | {"HEAD"} if "GET" in methods else methods)


def check_event(user: Account, kind: str, plant: str) -> None:
    """Refuse an event that its sender's role does not allow."""
    require(user, EVENTS.get(kind, "planner"), plant)


def require(user: Account, role: Role, plant: str | None) -> None:
    """Refuse a user who lacks a role."""
    if not user.has(role, plant):
        where = "" if plant is None else " in this plant"
        raise HTTPException(
            403, f"this needs the role {role}{where}, which {user.name} does not have"
        )
