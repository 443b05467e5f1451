"""Who a request is from: by its token, by its browser's session, or nobody in particular."""

import hmac
import secrets
from datetime import timedelta
from typing import Literal

from fastapi import Request

from arcload.model.fields import Record
from arcload_services.runtime import keys
from arcload_services.runtime.accounts import (
    Account,
    Role,
    account_named,
    account_of_token,
    digest,
)
from arcload_services.runtime.authorship import LOCAL_USER, READ_TOKEN, WRITE_TOKEN
from arcload_services.runtime.config import Config
from arcload_services.runtime.store import Store

COOKIE = "arcload"
SESSION = timedelta(hours=12)
LOCAL = Account(name=LOCAL_USER, credential="token", role="admin")


class Session(Record):
    """A browser that has signed in."""

    format: Literal["arcload.session/1"] = "arcload.session/1"
    name: str
    stamp: str
    """The account's, so that the session ends when its secret is replaced."""


class Users:
    """The accounts in the store, and the two that the configured tokens stand for."""

    def __init__(self, store: Store, config: Config) -> None:
        self._store = store
        tokens = {WRITE_TOKEN: config.write_token, READ_TOKEN: config.read_token}
        roles: dict[str, Role] = {WRITE_TOKEN: "admin", READ_TOKEN: "reader"}
        self._shared = {
            name: Account(
                name=name,
                credential="token",
                secret=digest(token.get_secret_value()),
                stamp=digest(token.get_secret_value()),
                role=roles[name],
            )
            for name, token in tokens.items()
            if token
        }
        self._may_be_open = config.is_on_loopback and not (self._shared or config.oidc_issuer)

    def of_request(self, request: Request) -> Account | None:
        """Its sender. On loopback nobody has to sign in, until there is something to do it with."""
        if self._may_be_open and not self._store.read("EXISTS", keys.ACCOUNTS):
            return LOCAL
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self.of_token(token)
        return self._of_cookie(request.cookies[COOKIE]) if COOKIE in request.cookies else None

    def of_token(self, token: str) -> Account | None:
        """Whose token this is."""
        for account in self._shared.values():
            if hmac.compare_digest(account.secret, digest(token.strip())):
                return account
        return account_of_token(self._store, token.strip())

    def begin_session(self, account: Account) -> str:
        """A new cookie, of which only the digest is stored."""
        cookie = secrets.token_urlsafe(32)
        session = Session(name=account.name, stamp=account.stamp)
        self._store.redis.set(keys.session(digest(cookie)), session.model_dump_json(), ex=SESSION)
        return cookie

    def end_session(self, cookie: str) -> None:
        """Make a cookie worthless, wherever there are copies of it."""
        self._store.redis.delete(keys.session(digest(cookie)))

    def _of_cookie(self, cookie: str) -> Account | None:
        session = self._store.record(Session, keys.session(digest(cookie)))
        if not session:
            return None
        account = self._shared.get(session.name) or account_named(self._store, session.name)
        return account if account and account.stamp == session.stamp else None


def manages_accounts(user: Account) -> bool:
    """An admin of every plant does. The write token, which many may hold, does not."""
    return user.role == "admin" and user.name != WRITE_TOKEN
