"""Every setting. Each is also an environment variable, `PLANTLEDGER_<NAME>`."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ByteSize, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from plantledger.errors import InputError

Engine = Literal["sql", "reference"]


def _split_commas(value: object) -> object:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return value


Names = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split_commas)]
Secrets = Annotated[tuple[SecretStr, ...], NoDecode, BeforeValidator(_split_commas)]
Size = Annotated[ByteSize, Field(gt=0)]


class Settings(BaseSettings):
    """See docs/settings.md."""

    model_config = SettingsConfigDict(env_prefix="PLANTLEDGER_", env_ignore_empty=True, frozen=True)

    store: Path = Path("plantledger-data")
    base: str | None = None
    vocabulary: Names = ()
    strict: bool = False
    plain: bool = False
    author: str | None = None

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    read_tokens: Secrets = ()
    write_tokens: Secrets = ()
    allowed_hosts: Names = ()
    cors_origins: Names = ()
    outbound_hosts: Names = ()

    index: str | None = Field(default=None, repr=False)
    index_update: str | None = Field(default=None, repr=False)
    index_graphs: str | None = Field(default=None, repr=False)
    index_user: str | None = None
    index_password: SecretStr | None = None
    index_name: str = Field(default="plant", pattern=r"^[A-Za-z0-9_.-]+$")
    index_batch: int = Field(default=20_000, ge=1)
    front_end: bool = False

    workers: int = Field(default=4, ge=1)
    query_timeout: float = Field(default=60, gt=0, le=1e6)
    preview_timeout: float = Field(default=3600, gt=0, le=1e6)
    lock_timeout: float = Field(default=15, ge=0)
    worker_memory: Size = ByteSize(4 << 30)
    ledger_memory: Size | None = None
    max_upload: Size = ByteSize(8 << 30)
    max_sparql: Size = ByteSize(256 << 20)
    max_result: Size = ByteSize(16 << 30)
    max_entity_expansion: Size = ByteSize(64 << 20)
    max_depth: int = Field(default=200, ge=1)
    max_inferred: int = Field(default=20_000_000, ge=1)

    @classmethod
    def read(cls, **overrides: Any) -> Self:
        """The environment's settings, under those `overrides` that are not None."""
        try:
            return cls(**{name: value for name, value in overrides.items() if value is not None})
        except ValidationError as error:
            first = error.errors()[0]
            name = f"PLANTLEDGER_{str(first['loc'][0]).upper()}"
            raise InputError(f"bad setting {name}: {first['msg']}") from None
