"""A service's settings, from ARCLOAD_* variables."""

import os
import re
from collections.abc import Callable
from ipaddress import ip_address
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import ByteSize, Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from redis import ConnectionPool, RedisError

from arcload.model.faults import Fault, InputError, refusal
from arcload.model.settings import Method, Settings

Token = Annotated[SecretStr, Field(min_length=16)]
Seconds = Annotated[float, Field(ge=0, le=3_600)]
Address = Annotated[str, Field(pattern=r"^https?://[^\s/?#]+(/[^\s?#]*)?$")]

SECRETS = ("redis_url", "read_token", "write_token", "oidc_client_secret")
"""Each can be in a file, named by its variable with _FILE at the end."""
SLOWEST_MACHINE = 5
"""A fixed effort may take so many times its seconds on a slow or busy machine."""


class Config(BaseSettings):
    """One field for each ARCLOAD_* variable; docs/reference/services.md describes them."""

    model_config = SettingsConfigDict(env_prefix="ARCLOAD_", env_ignore_empty=True, frozen=True)

    redis_url: SecretStr = SecretStr("redis://127.0.0.1:6379")
    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65_535)] | None = None
    method: Method = "best"
    effort: Seconds = 10
    time_limit: Seconds | None = None
    seed: Annotated[int, Field(ge=0, le=2**63)] = 0
    moves: Annotated[int, Field(ge=1, le=10**9)] | None = None
    workers: Annotated[int, Field(ge=1, le=64)] = 2
    claim_after: Annotated[float, Field(ge=0.5, le=3_600)] = 5
    stuck_after: Annotated[float, Field(gt=0, le=86_400)] = 900
    server_memory: Annotated[ByteSize, Field(ge=2**24)] = ByteSize(2**31)
    read_token: Token | None = None
    write_token: Token | None = None
    oidc_issuer: Address | None = None
    oidc_client_id: str | None = None
    oidc_client_secret: SecretStr | None = None
    oidc_name_claim: str = "email"
    oidc_redirect_url: Address | None = None
    allowed_hosts: str = ""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    @field_validator("redis_url")
    @classmethod
    def _is_a_redis_url(cls, url: SecretStr) -> SecretStr:
        try:
            pool = ConnectionPool.from_url(url.get_secret_value())
            pool.make_connection()  # It connects only when used.
        except (ValueError, TypeError, RedisError):  # Its message may quote the password.
            raise ValueError(
                "should look like redis://user:password@host:6379/0, "
                "or rediss:// for TLS, with known options"
            ) from None
        if re.search(r"[?&](protocol|legacy_responses|decode_responses)=", url.get_secret_value()):
            raise ValueError("may not set protocol, legacy_responses or decode_responses")
        return url

    @property
    def is_on_loopback(self) -> bool:
        """Whether only this machine can reach the gateway."""
        try:
            return self.host == "localhost" or ip_address(self.host).is_loopback
        except ValueError:
            return False

    def check_access(self, has_accounts: Callable[[], object]) -> None:
        """The plant's wages and prices are confidential, so only loopback goes without sign-in."""
        has_both_tokens = self.read_token and self.write_token
        if not (self.is_on_loopback or has_both_tokens or self.oidc_issuer or has_accounts()):
            raise refusal(
                self.host,
                "is not loopback, so the gateway needs an account (arcload accounts add), "
                "or ARCLOAD_READ_TOKEN and ARCLOAD_WRITE_TOKEN",
            )
        if self.read_token and self.read_token == self.write_token:
            raise refusal("ARCLOAD_READ_TOKEN", "must differ from ARCLOAD_WRITE_TOKEN")
        if bool(self.oidc_issuer) != bool(self.oidc_client_id):
            raise refusal("ARCLOAD_OIDC_ISSUER", "must be set together with ARCLOAD_OIDC_CLIENT_ID")

    @property
    def settings(self) -> Settings:
        """The settings that concern planning."""
        return Settings(
            method=self.method,
            effort=self.effort,
            time_limit=self.time_limit,
            seed=self.seed,
            moves=self.moves,
        )

    @property
    def search_seconds(self) -> float:
        """How long a search may take before its time starts to count as stuck."""
        return self.effort * SLOWEST_MACHINE if self.time_limit is None else self.time_limit


def secret_in_file(name: str) -> str | None:
    """A secret from the file that ARCLOAD_<NAME>_FILE names. The variable itself comes first."""
    variable = f"ARCLOAD_{name.upper()}"
    path = os.environ.get(f"{variable}_FILE")
    if not path or os.environ.get(variable):
        return None
    try:
        text = Path(path).read_text(encoding="utf-8-sig").strip()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "it is not UTF-8 text"
        raise refusal(f"{variable}_FILE", f"{path} cannot be read: {cause}") from None
    if not text:
        raise refusal(f"{variable}_FILE", f"{path} is empty")
    return text


def read_config() -> Config:
    """Read the environment. Each bad variable is reported under its own name."""
    from_files: dict[str, Any] = {name: text for name in SECRETS if (text := secret_in_file(name))}
    try:
        return Config(**from_files)
    except ValidationError as error:
        raise InputError(
            Fault(
                f"ARCLOAD_{str(detail['loc'][0]).upper()}",
                detail["msg"].removeprefix("Value error, "),
            )
            for detail in error.errors()
        ) from None
