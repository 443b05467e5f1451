"""What every request passes first: its host, its origin, its sender and its size."""

import socket
from contextlib import suppress
from urllib.parse import unquote_to_bytes, urlencode, urlsplit

from fastapi import Request, Response
from redis import RedisError
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from arcload.model import limits
from arcload_services.gateway.access.rules import ROUTES
from arcload_services.gateway.access.users import Users
from arcload_services.gateway.errors import Refusal, refuse, refuse_for_outage, wants_a_page
from arcload_services.gateway.web.render import redirect
from arcload_services.runtime.config import Config
from arcload_services.runtime.metrics import HANDLER, MESSAGES

PUBLIC_PATHS = ("/healthz", "/readyz", "/metrics", *(each.split()[1] for each in ROUTES["nothing"]))
SIGN_IN_BYTES = 10_000
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class RequestGuard:
    """Middleware that refuses what is not allowed, and adds the security headers."""

    def __init__(self, app: ASGIApp, config: Config, users: Users) -> None:
        self.app = app
        self.users = users
        own = socket.gethostname() if config.host in ("0.0.0.0", "::") else config.host
        self.hosts = {
            "localhost",
            "127.0.0.1",
            "::1",
            own.lower(),
            *config.allowed_hosts.lower().replace(",", " ").split(),
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Refuse a request, or pass it on with a limit on its body."""
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        if scope["method"] == "HEAD":  # The server's own copy tells it to leave out the body.
            scope = {**scope, "method": "GET"}
        request = Request(scope)
        received = 0
        max_bytes = SIGN_IN_BYTES if scope["path"] in PUBLIC_PATHS else limits.FILE_BYTES
        too_large = f"the request is larger than the limit of {max_bytes:,} bytes"

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > max_bytes:
                raise HTTPException(413, too_large)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                is_static = scope["path"].startswith("/static/")
                MutableHeaders(scope=message).update(
                    HEADERS | {"Cache-Control": "no-cache" if is_static else "no-store"}
                )
                MESSAGES.labels("gateway", f"{message['status'] // 100}xx").inc()
            await send(message)

        answer = self._check(request) or await self._identify(request)
        if not answer and int(request.headers.get("content-length", 0)) > max_bytes:
            answer = refuse(request, 413, Refusal(detail=too_large))
        with HANDLER.labels("gateway").time():
            await (answer or self.app)(scope, receive_within_limit, send_with_headers)
        return None

    def _check(self, request: Request) -> Response | None:
        """The refusal of a request, or None if it may pass."""
        host = request.headers.get("host", "")
        local_address = (request.scope.get("server") or ("",))[0]
        # Another site can point its own name at this address, but cannot make a browser send ours.
        if _name_in(f"//{host}") not in {*self.hosts, local_address}:
            detail = "this host name is not expected; add it to ARCLOAD_ALLOWED_HOSTS"
            return refuse(request, 400, Refusal(detail=detail))
        if request.method != "GET" and _is_from_another_site(request, host):
            detail = "requests from other sites may not change anything"
            return refuse(request, 403, Refusal(detail=detail))
        if not _is_utf8(request.scope["raw_path"]):  # Or two ids would be read as one.
            return refuse(request, 400, Refusal(detail="the address is not UTF-8"))
        return None

    async def _identify(self, request: Request) -> Response | None:
        """Note who is asking, or else ask. Each route's own rule is checked once it is known."""
        path = request.scope["path"]
        if path in PUBLIC_PATHS or path.startswith("/static/"):
            return None
        try:
            request.state.user = await run_in_threadpool(self.users.of_request, request)
        except RedisError as error:
            return refuse_for_outage(request, error)
        return None if request.state.user else _ask_for_token(request)


def _ask_for_token(request: Request) -> Response:
    if wants_a_page(request):
        path = request.scope["raw_path"].decode("latin-1")
        query = request.scope["query_string"].decode("latin-1")
        onward = f"{path}?{query}".removesuffix("?") if request.method == "GET" else "/"
        return redirect(f"/sign-in?{urlencode({'next': onward})}")
    detail = "send a token, as 'Authorization: Bearer TOKEN'"
    answer = refuse(request, 401, Refusal(detail=detail))
    answer.headers["WWW-Authenticate"] = "Bearer"
    return answer


def _is_utf8(raw_path: bytes) -> bool:
    with suppress(UnicodeDecodeError):
        unquote_to_bytes(raw_path).decode()
        return True
    return False


def _name_in(address: str) -> str | None:
    with suppress(ValueError):
        return None if "@" in address else urlsplit(address).hostname
    return None


def _is_from_another_site(request: Request, host: str) -> bool:
    """Browsers say where a request comes from. Other clients don't, and carry no one's cookie."""
    origin = request.headers.get("origin")
    is_foreign = origin is not None and origin.partition("://")[2].lower() != host.lower()
    fetch_site = request.headers.get("sec-fetch-site", "none")
    return is_foreign or fetch_site not in ("same-origin", "none")
