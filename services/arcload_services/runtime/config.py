"""A service's settings, from ARCLOAD_* variables."""

from typing import Annotated, Literal

from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from redis import ConnectionPool

from arcload.model.faults import Fault, InputError
from arcload.model.settings import Method, Settings


class Config(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="ARCLOAD_", env_ignore_empty=True, frozen=True)

    redis_url: SecretStr = SecretStr("redis://127.0.0.1:6379")
    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65_535)] | None = None
    method: Method = "best"
    time_limit: Annotated[float, Field(ge=0, le=3_600)] = 10
    seed: Annotated[int, Field(ge=0, le=2**63)] = 0
    moves: Annotated[int, Field(ge=1, le=10**9)] | None = None
    workers: Annotated[int, Field(ge=1, le=64)] = 2
    claim_after: Annotated[float, Field(ge=0.5, le=3_600)] = 5
    stuck_after: Annotated[float, Field(ge=1, le=86_400)] = 900
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    @field_validator("redis_url")
    @classmethod
    def _is_a_redis_url(cls, url: SecretStr) -> SecretStr:
        try:
            ConnectionPool.from_url(url.get_secret_value())
        except ValueError:  # Its message may quote the password.
            raise ValueError("should look like redis://user:password@host:6379/0, or rediss:// for TLS") from None
        return url

    @property
    def settings(self) -> Settings:
        return Settings(method=self.method, time_limit=self.time_limit, seed=self.seed, moves=self.moves)


def read_config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        raise InputError(
            Fault(f"ARCLOAD_{str(detail['loc'][0]).upper()}", detail["msg"].removeprefix("Value error, "))
            for detail in error.errors()
        ) from None
