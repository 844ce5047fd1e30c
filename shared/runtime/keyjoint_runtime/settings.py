"""The service's settings. Each is set by KEYJOINT_ and its name in capitals."""

import hashlib
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from keyjoint.errors import InputError
from keyjoint_runtime import urls

_LONGEST_SOCKET_PATH = 100
_BROKER_PROGRAMS = ("redis-server", "valkey-server")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="KEYJOINT_", env_ignore_empty=True, frozen=True)

    data: Path = Path("keyjoint-data")
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    allowed_hosts: str = ""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    retention_days: PositiveFloat | None = Field(default=None, le=36_500)

    max_upload_bytes: PositiveInt = 500 * 2**20
    max_unfinished_jobs: PositiveInt = 500
    max_requests_per_second: PositiveInt = 1_000

    chunk_rows: PositiveInt = 20_000
    lease_seconds: PositiveFloat = 6
    max_attempts: PositiveInt = 4
    shutdown_seconds: PositiveFloat = 8

    @property
    def database(self) -> str:
        if self.database_url is not None:
            return urls.database_url(self.database_url.get_secret_value())
        return f"sqlite:///{self.data.resolve() / 'keyjoint.db'}"

    @property
    def broker(self) -> str:
        """With no URL set, the one that `serve` has made in the data folder, or would make."""
        if self.broker_url is not None:
            return urls.broker_url(self.broker_url.get_secret_value())
        if self.broker_socket.exists() or (broker_program() and not self.queue_folder.exists()):
            return f"redis+socket://{self.broker_socket}"
        return urls.FOLDER_SCHEME + quote(bytes(self.queue_folder))

    @property
    def queue_folder(self) -> Path:
        """Where messages wait on a machine that has neither Redis nor Valkey."""
        return self.data.resolve() / "keyjoint-queue"

    @property
    def broker_socket(self) -> Path:
        """Where the broker of `serve` listens. A socket's path must be short, and this one also fits in a URL."""
        beside_data = self.data.resolve() / "broker.sock"
        if len(bytes(beside_data)) <= _LONGEST_SOCKET_PATH and beside_data.as_uri() == f"file://{beside_data}":
            return beside_data
        name = hashlib.sha256(bytes(beside_data)).hexdigest()[:16]
        short_folder = "/tmp" if os.name == "posix" else tempfile.gettempdir()
        return Path(short_folder, f"keyjoint-{name}", "broker.sock")


def broker_program() -> str | None:
    return next(filter(None, map(shutil.which, _BROKER_PROGRAMS)), None)


def load_settings(**given: Any) -> Settings:
    """From the environment, but for those given that are not None. An error never repeats a value: it may be secret."""
    try:
        settings = Settings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        causes = [f"KEYJOINT_{str(each['loc'][0]).upper()}: {each['msg']}" for each in error.errors()]
        raise InputError("; ".join(causes)) from None
    _ = settings.database, settings.broker  # a bad URL is refused now
    return settings
