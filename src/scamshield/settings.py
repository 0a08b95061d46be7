"""The operator's settings, read from `SCAMSHIELD_*` environment variables."""

import os
import re
from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Literal

from platformdirs import user_data_path
from pydantic import BeforeValidator, Field, HttpUrl, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from scamshield.text import Language

MIN_SECRET_CHARS = 32

_PREFIX = "SCAMSHIELD_"
_RESERVED = (
    "REDIS_URL",
    "CHROMA_URL",
)


class SetupError(Exception):
    """ScamShield cannot start as it is set up. The message tells the operator what to change."""


def _split_keys(value: object) -> object:
    if not isinstance(value, str):
        return value
    keys = [key.strip() for key in value.split(",") if key.strip()]
    if not keys:
        raise ValueError("it names no key")
    if not all(key.isascii() and key.isprintable() for key in keys):
        raise ValueError("a key travels in a header, so it must be printable ASCII")
    return keys


def _split_hosts(value: object) -> object:
    if not isinstance(value, str):
        return value
    hosts = [host.strip().strip("[]") for host in value.split(",") if host.strip()]
    for host in hosts:
        try:
            ip_network(host, strict=False)
        except ValueError:
            if not re.fullmatch(r"[\w.-]+", host, re.ASCII):
                raise ValueError(
                    "list host names, addresses or networks, with no scheme, port or wildcard"
                ) from None
    return hosts


def _split_models(value: object) -> object:
    if not isinstance(value, str):
        return value
    pairs = [entry.partition("=") for entry in value.split(",") if entry.strip()]
    if not all(model.strip() for _, _, model in pairs):
        raise ValueError("write it as hi=MODEL,ta=MODEL")
    return {language.strip().lower(): model.strip() for language, _, model in pairs}


def _split_languages(value: object) -> object:
    if not isinstance(value, str):
        return value
    return set(value.lower().replace(",", " ").split()) - {"none"}


def _groq_key() -> SecretStr | None:
    key = os.environ.get("GROQ_API_KEY", "").strip()
    return SecretStr(key) if key else None


_Hosts = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split_hosts)]
_Models = Annotated[dict[Language, str], NoDecode, BeforeValidator(_split_models)]
_Languages = Annotated[frozenset[Language] | None, NoDecode, BeforeValidator(_split_languages)]
_Keys = Annotated[tuple[SecretStr, ...], NoDecode, BeforeValidator(_split_keys)]


class Settings(BaseSettings):
    """Every setting that has an effect. `docs/configuration.md` describes them."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("scamshield", appauthor=False))
    api_keys: _Keys = ()
    admin_keys: _Keys = ()
    secret_key: SecretStr | None = None
    database_url: SecretStr | None = None
    honeypot_auth: Literal["key", "open"] = "key"
    rate_limits: Literal["on", "off"] = "on"
    stop_on_intelligence: bool = False
    callback_url: SecretStr | None = None
    callback_secret: SecretStr | None = None
    callback_allow_hosts: _Hosts = ()
    voice_abstain: bool = True
    max_calls: int = Field(default=500, ge=1)
    call_webhook_url: SecretStr | None = None
    public_url: HttpUrl | None = None
    twilio_auth_token: SecretStr | None = None
    asr_model: str | None = None
    asr_models: _Models = {}
    asr_translate: _Languages = None
    asr_threads: int | None = Field(default=None, ge=1, le=256)
    asr_base_url: HttpUrl | None = None
    asr_api_key: SecretStr | None = None
    llm_base_url: HttpUrl | None = None
    llm_api_key: SecretStr | None = None
    # Also read without the prefix, as Groq's own tools do.
    groq_api_key: SecretStr | None = Field(default_factory=_groq_key, validate_default=True)
    llm_model: str = "openai/gpt-oss-20b"
    llm_fallback: bool = True
    llm_deadline_seconds: float = Field(default=1.7, gt=0, le=600)
    llm_tokens_per_minute: int = Field(default=8000, ge=0)
    llm_tokens_per_day: int = Field(default=200_000, ge=0)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, path: Path) -> Path:
        return path.expanduser().absolute()

    @field_validator("secret_key")
    @classmethod
    def _long_enough(cls, key: SecretStr | None) -> SecretStr | None:
        if key is not None and len(key) < MIN_SECRET_CHARS:
            raise ValueError(f"it needs at least {MIN_SECRET_CHARS} characters")
        return key

    @field_validator("callback_url", "call_webhook_url")
    @classmethod
    def _web_address(cls, url: SecretStr | None) -> SecretStr | None:
        try:
            return url and SecretStr(str(HttpUrl(url.get_secret_value())))
        except ValidationError:
            raise ValueError("it must be an http:// or https:// URL") from None

    @field_validator("asr_api_key", "llm_api_key", "groq_api_key")
    @classmethod
    def _fits_a_header(cls, key: SecretStr | None) -> SecretStr | None:
        if key is not None and not re.fullmatch(r"[!-~]+", key.get_secret_value()):
            raise ValueError("a key travels in a header, so it must be ASCII with no spaces")
        return key

    @field_validator("honeypot_auth", "rate_limits", "log_level", mode="before")
    @classmethod
    def _any_case(cls, choice: object) -> object:
        return choice.lower() if isinstance(choice, str) else choice


def load_settings() -> Settings:
    """Read the environment. Raises `SetupError` naming each bad variable, never its value."""
    try:
        return Settings()
    except ValidationError as error:
        problems = (
            f"{_PREFIX}{str(problem['loc'][0]).upper()} is not valid: "
            f"{problem['msg'].removeprefix('Value error, ')}."
            for problem in error.errors()
        )
        raise SetupError("\n".join(problems)) from None


def ignored_variables() -> list[str]:
    """Return the variables that are set but ask for something this version cannot do."""
    names = [_PREFIX + name for name in _RESERVED]
    return [name for name in names if os.environ.get(name)]
