"""Signing in at an OpenID Connect provider, by the authorization code flow with PKCE."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Literal

from starlette.exceptions import HTTPException

from arcload.model.faults import quoted
from arcload.model.fields import Document, Record
from arcload_services.runtime.accounts import Account, account_named, save_account
from arcload_services.runtime.config import Config
from arcload_services.runtime.logs import log
from arcload_services.runtime.store import Transaction

TIMEOUT_SECONDS = 10


class Visit(Record):
    """What is needed to finish a sign-in when the browser comes back from the provider."""

    format: Literal["arcload.provider-visit/1"] = "arcload.provider-visit/1"
    state: str
    nonce: str
    code_verifier: str
    redirect_uri: str
    onward: str


class Provider:
    """The configured provider."""

    def __init__(self, config: Config) -> None:
        self._config = config

    @cached_property
    def _client(self) -> Any:
        """Imported late, since most gateways have no provider."""
        from authlib.integrations.starlette_client import OAuth

        issuer = str(self._config.oidc_issuer).rstrip("/")
        secret = self._config.oidc_client_secret
        return OAuth().register(
            "provider",
            client_id=self._config.oidc_client_id,
            client_secret=secret.get_secret_value() if secret else None,
            server_metadata_url=f"{issuer}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid profile email",
                "code_challenge_method": "S256",
                "timeout": TIMEOUT_SECONDS,
            },
        )

    async def begin(self, way_back: str, onward: str) -> tuple[str, Visit]:
        """The provider's address to send the browser to, and what to keep meanwhile."""
        way_back = self._config.oidc_redirect_url or way_back
        with _providers_failures():
            begun = await self._client.create_authorization_url(way_back)
        return begun["url"], Visit(**begun, redirect_uri=way_back, onward=onward)

    async def claims(self, visit: Visit, code: str) -> Document:
        """What the provider says of whoever has signed in, once its signature has been checked."""
        with _providers_failures():
            token = await self._client.fetch_access_token(
                visit.redirect_uri, code=code, code_verifier=visit.code_verifier
            )
            claims: Document = await self._client.parse_id_token(token, visit.nonce)
            if not claims:
                raise ValueError("no ID token")
            if self._config.oidc_name_claim not in claims:
                more = await self._client.userinfo(token=token)
                claims = {**more, **claims} if more["sub"] == claims["sub"] else claims
        return claims

    def account(self, claims: Document, tx: Transaction) -> Account:
        """The account of that name. Its first sign-in ties it to one person at the provider."""
        claim = self._config.oidc_name_claim
        name = claims.get(claim)
        if not isinstance(name, str):
            raise HTTPException(403, f"The provider did not give your {claim}.")
        if claim == "email" and claims.get("email_verified") in (False, "false"):
            raise HTTPException(403, "The provider has not verified your email address.")
        account = account_named(tx, name)
        if not account or account.credential != "provider":
            raise HTTPException(403, f"{quoted(name)} has no account here. Ask an admin for one.")
        person = f"{claims['iss']} {claims['sub']}"
        if account.secret not in ("", person):
            detail = (
                "This account belongs to a different person at the sign-in provider. An admin "
                "can reassign it."
            )
            raise HTTPException(403, detail)
        account = account.model_copy(update={"secret": person})
        save_account(tx, account)
        return account


@contextmanager
def _providers_failures() -> Iterator[None]:
    from authlib.common.errors import AuthlibBaseError
    from httpx2 import HTTPError
    from joserfc.errors import JoseError

    try:
        yield
    except (AuthlibBaseError, JoseError, HTTPError, LookupError, RuntimeError, ValueError) as error:
        # Its message may quote a code or a token.
        cause = getattr(error, "error", None) or type(error).__name__
        log.warning("the provider failed", error=cause)
        raise HTTPException(502, f"Signing in at the provider did not work ({cause}).") from None
