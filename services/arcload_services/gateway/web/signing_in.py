"""The pages for signing in and out."""

import secrets
from datetime import timedelta
from functools import partial

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from arcload_services.gateway.access.provider import Provider, Visit
from arcload_services.gateway.access.users import COOKIE, SESSION
from arcload_services.gateway.web.render import PostedForm, local_address, page, redirect
from arcload_services.runtime import keys
from arcload_services.runtime.accounts import Account, account_of_password, digest
from arcload_services.runtime.logs import log

router = APIRouter(include_in_schema=False)

VISIT_COOKIE = "arcload-visit"
VISIT = timedelta(minutes=10)
WAY_BACK = "/sign-in/provider/return"


def _form(request: Request, onward: str, failure: str = "", name: str = "") -> Response:
    has_provider = bool(request.app.state.provider)
    status = 401 if failure else 200
    return page(
        request,
        "sign-in",
        status=status,
        failure=failure,
        onward=onward,
        name=name,
        has_provider=has_provider,
    )


def _set_cookie(request: Request, answer: Response, name: str, value: str, life: timedelta) -> None:
    schemes = (
        request.url.scheme,
        request.headers.get("origin", "").partition(":")[0],
        request.headers.get("x-forwarded-proto"),
    )
    seconds = round(life.total_seconds())
    answer.set_cookie(
        name, value, seconds, secure="https" in schemes, httponly=True, samesite="lax"
    )


def signed_in(request: Request, account: Account, onward: str) -> Response:
    """Begin a session, and send the browser on."""
    answer = redirect(onward)
    _set_cookie(request, answer, COOKIE, request.app.state.users.begin_session(account), SESSION)
    log.info("signed in", user=account.name)
    return answer


@router.get("/sign-in")
def sign_in_form(request: Request, next: str = "/") -> Response:
    """The page that asks for a name and a password, or a token."""
    return _form(request, local_address(next))


@router.post("/sign-in")
def sign_in(request: Request, form: PostedForm) -> Response:
    """Exchange a name and a password, or a token, for a session."""
    onward = local_address(form.fields.get("next", "/"))
    name = form.fields.get("name", "")
    if "token" in form.fields:
        account = request.app.state.users.of_token(form.fields["token"])
        failure = "That token is not valid."
    else:
        password = form.fields.get("password", "")
        account = account_of_password(request.app.state.store, name, password)
        failure = "The name or the password is wrong."
    if not account:
        log.warning("sign-in refused")  # Without the name, which may be a password out of place.
        return _form(request, onward, failure, name)
    return signed_in(request, account, onward)


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    """End the session."""
    request.app.state.users.end_session(request.cookies.get(COOKIE, ""))
    answer = redirect("/sign-in")
    answer.delete_cookie(COOKIE)
    return answer


def _provider(request: Request) -> Provider:
    provider: Provider | None = request.app.state.provider
    if not provider:
        raise HTTPException(404, "No OpenID Connect provider has been set up.")
    return provider


@router.get("/sign-in/provider")
async def go_to_provider(request: Request, next: str = "/") -> Response:
    """Send the browser to the provider. A cookie makes sure that the same one comes back."""
    way_back = str(request.base_url).rstrip("/") + WAY_BACK
    address, visit = await _provider(request).begin(way_back, local_address(next))
    cookie = secrets.token_urlsafe(32)
    key = keys.provider_visit(digest(cookie))
    await run_in_threadpool(request.app.state.store.redis.set, key, visit.model_dump_json(), VISIT)
    answer = redirect(address)
    _set_cookie(request, answer, VISIT_COOKIE, cookie, VISIT)
    return answer


@router.get(WAY_BACK)
async def return_from_provider(request: Request, state: str = "", code: str = "") -> Response:
    """Exchange the provider's code for a session."""
    provider = _provider(request)
    store = request.app.state.store
    key = keys.provider_visit(digest(request.cookies.get(VISIT_COOKIE, "")))
    stored = await run_in_threadpool(store.redis.getdel, key)
    visit = Visit.model_validate_json(stored) if stored else None
    if not visit or digest(state) != digest(visit.state):
        return _form(request, "/", "That sign-in took too long, or began in another browser.")
    if not code:
        return _form(request, visit.onward, "The provider did not sign you in.")
    claims = await provider.claims(visit, code)
    account = await run_in_threadpool(store.transact, partial(provider.account, claims))
    return await run_in_threadpool(signed_in, request, account, visit.onward)
