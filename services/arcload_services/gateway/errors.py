"""Every refusal over HTTP has one shape."""

from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis import RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from arcload.model.faults import Fault, InputError
from arcload.model.fields import Record
from arcload_services.gateway.access.rules import methods_of
from arcload_services.gateway.web.render import Links, page
from arcload_services.gateway.web.wording import plain_fault
from arcload_services.runtime.refusals import MAX_FAULTS, STATUS, code_of, summary
from arcload_services.runtime.store import describe_outage


class Refusal(Record):
    """The body of every error response."""

    detail: str
    errors: tuple[Fault, ...] = ()


def wants_a_page(request: Request) -> bool:
    """Whether the request comes from a browser that is showing the pages."""
    is_api = request.scope["path"].startswith("/api/")
    return "text/html" in request.headers.get("accept", "") and not is_api


def refuse(request: Request, status: int, refusal: Refusal) -> Response:
    """An error response: a page for a browser, and JSON for anyone else."""
    headers = {"Retry-After": "5"} if status in (429, 503) else None
    if wants_a_page(request):
        plant = request.scope.get("path_params", {}).get("plant")
        shown = page(
            request,
            "message",
            status=status,
            title=HTTPStatus(status).phrase,
            lines=[plain_fault(each) for each in refusal.errors] or [refusal.detail],
            onward=Links(plant).view("overview") if plant and status not in (403, 404) else "/",
        )
        shown.headers.update(headers or {})
        return shown
    return Response(refusal.model_dump_json(), status, headers, "application/json")


def refuse_for_outage(request: Request, error: RedisError) -> Response:
    """The answer while the server cannot be used."""
    detail = f"the server is unavailable, so try again shortly: {describe_outage(error)}"
    return refuse(request, 503, Refusal(detail=detail))


def install(app: FastAPI) -> None:
    """Turn each expected exception into its refusal."""

    @app.exception_handler(InputError)
    def bad_input(request: Request, error: InputError) -> Response:
        refusal = Refusal(detail=summary(error.faults), errors=error.faults[:MAX_FAULTS])
        return refuse(request, STATUS[code_of(error)], refusal)

    @app.exception_handler(RequestValidationError)
    def bad_request(request: Request, error: RequestValidationError) -> Response:
        faults = (
            Fault(str(each["loc"][-1]), each["msg"].removeprefix("Value error, "))
            for each in error.errors()
        )
        return bad_input(request, InputError(faults))

    @app.exception_handler(HTTPException)
    def no_such_route(request: Request, error: HTTPException) -> Response:
        answer = refuse(request, error.status_code, Refusal(detail=error.detail))
        answer.headers.update(error.headers or {})
        if error.status_code == 405:  # The router names only the first route with this path.
            path = getattr(request.scope.get("route"), "path", "")
            answer.headers["Allow"] = ", ".join(methods_of(path) or ["GET", "HEAD"])
        return answer

    app.exception_handler(RedisError)(refuse_for_outage)

    @app.exception_handler(ClientDisconnect)
    def hung_up(request: Request, _: ClientDisconnect) -> Response:
        return refuse(request, 400, Refusal(detail="the request was cut off"))
