"""Settings, each read from a `TAKTLINE_*` environment variable."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, FilePath, SecretStr, ValidationError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from solvers.errors import Fault, InputError

PREFIX = "TAKTLINE_"


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


Words = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    database_url: str = Field("sqlite:///taktline.db", repr=False)
    admin_key: SecretStr | None = None
    root_path: str = Field("", pattern=r"^(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*/?$")
    queue_limit: int = Field(100, ge=1)
    worker_timeout: float = Field(5.0, ge=1, le=3600)
    webhook_targets: Words = ()
    webhook_ca_file: FilePath | None = None
    compile_at_start: bool = True
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["text", "json"] = "text"


def load_settings() -> Settings:
    """The environment's settings; a bad one is named, without its value, which may be a secret."""
    try:
        return Settings()
    except ValidationError as error:
        faults = [Fault(fault["msg"], place=f"{PREFIX}{fault['loc'][0]}".upper()) for fault in error.errors()]
        raise InputError(faults) from None
