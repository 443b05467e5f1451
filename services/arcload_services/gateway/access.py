"""Who may do what. The read token shows; the write token also changes."""

import hashlib
import hmac
import time
from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import SecretStr

from arcload.model.faults import refusal
from arcload_services.gateway.web.render import PostedForm, local_address, page, redirect
from arcload_services.runtime.config import Config

Role = Literal["read", "write"]

COOKIE = "arcload"
SESSION_SECONDS = 12 * 3600

router = APIRouter(include_in_schema=False)


class Tokens:
    """The configured tokens, and the session cookies made from them. False if there are none."""

    def __init__(self, config: Config) -> None:
        given: dict[Role, SecretStr | None] = {
            "write": config.write_token,
            "read": config.read_token,
        }
        self._tokens = {
            role: token.get_secret_value().encode() for role, token in given.items() if token
        }

    def __bool__(self) -> bool:
        return bool(self._tokens)

    def role_of(self, token: str) -> Role | None:
        """The role that a token gives, if any."""
        offered = token.strip().encode(errors="replace")
        for role, known in self._tokens.items():
            if hmac.compare_digest(offered, known):
                return role
        return None

    def session(self, role: Role, until: str) -> str:
        """A cookie that proves a token without holding it, and ends when the token changes."""
        signature = hmac.new(self._tokens[role], f"session until {until}".encode(), hashlib.sha256)
        return f"{until}.{signature.hexdigest()}"

    def role_of_cookie(self, cookie: str) -> Role | None:
        """The role that a session cookie gives, if it is genuine and has not expired."""
        until = cookie.partition(".")[0]
        is_well_formed = cookie.isascii() and until.isdigit() and len(until) < 12
        if not is_well_formed or int(until) <= time.time():
            return None
        for role in self._tokens:
            if hmac.compare_digest(cookie, self.session(role, until)):
                return role
        return None


@router.get("/sign-in")
def sign_in_form(request: Request, next: str = "/") -> Response:
    """The page that asks for a token."""
    return page(request, "sign-in", view="sign-in", onward=local_address(next))


@router.post("/sign-in")
def sign_in(request: Request, form: PostedForm) -> Response:
    """Exchange a token for a session cookie."""
    tokens = request.app.state.tokens
    onward = local_address(form.fields.get("next", "/"))
    role = tokens.role_of(form.fields.get("token", ""))
    if not role:
        error = refusal("", "That is not a token of this Arcload.")
        form_again = page(request, "sign-in", error, view="sign-in", onward=onward)
        form_again.status_code = 401
        return form_again
    cookie = tokens.session(role, str(round(time.time() + SESSION_SECONDS)))
    origin_scheme = request.headers.get("origin", "").partition(":")[0]
    is_secure = "https" in (request.url.scheme, origin_scheme)
    response = redirect(onward)
    response.set_cookie(
        COOKIE, cookie, SESSION_SECONDS, secure=is_secure, httponly=True, samesite="lax"
    )
    return response


@router.post("/sign-out")
def sign_out() -> Response:
    """Drop the session cookie."""
    response = redirect("/sign-in")
    response.delete_cookie(COOKIE)
    return response
