"""The API, admin and secret keys: taken from the settings, or made once and kept on disk."""

import hashlib
import hmac
import os
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from scamshield.settings import MIN_SECRET_CHARS, Settings, SetupError

KeyKind = Literal["api", "admin", "secret"]


@dataclass(frozen=True, slots=True)
class Caller:
    """Whoever presented a key. `owner` stands for the key in storage and does not reveal it."""

    owner: str
    is_admin: bool = False


ANONYMOUS = Caller("anonymous")


class Keyring:
    """Recognises the API and admin keys."""

    def __init__(self, settings: Settings) -> None:
        self._callers = [
            Caller(_fingerprint(key), is_admin=kind == "admin")
            for kind in ("api", "admin")
            for key in access_keys(settings, kind)
        ]

    def identify(self, presented: Iterable[str]) -> Caller | None:
        """Return the caller behind the first known key among those presented."""
        for key in presented:
            # Digests have one length and all are compared, so the time says nothing of a key.
            digest = _fingerprint(key)
            found = [each for each in self._callers if hmac.compare_digest(each.owner, digest)]
            if found:
                return found[-1]
        return None


def access_keys(settings: Settings, kind: KeyKind) -> list[str]:
    """Return the configured API or admin keys, or the generated one."""
    configured = settings.admin_keys if kind == "admin" else settings.api_keys
    return [key.get_secret_value() for key in configured] or [_stored_key(settings, kind)]


def secret_key(settings: Settings) -> str:
    """Return the configured secret key, or the generated one."""
    if settings.secret_key is not None:
        return settings.secret_key.get_secret_value()
    return _stored_key(settings, "secret")


def key_path(settings: Settings, kind: KeyKind) -> Path:
    """Return where a generated key of this kind is kept."""
    return settings.data_dir / f"{kind}.key"


def _fingerprint(key: str) -> str:
    # Not keyed by the secret, so that conversations keep their owner when the secret changes.
    return hashlib.sha256(b"scamshield owner:" + key.encode(errors="replace")).hexdigest()


def _stored_key(settings: Settings, kind: KeyKind) -> str:
    path = key_path(settings, kind)
    try:
        if not path.exists():
            _generate(path)
        key = path.read_text(encoding="utf-8", errors="replace").strip()
    except OSError as error:
        raise SetupError(
            f"Cannot keep a key in {path}: {error.strerror}. Check SCAMSHIELD_DATA_DIR."
        ) from error
    if len(key) < MIN_SECRET_CHARS:
        raise SetupError(f"{path} is damaged: a key has at least {MIN_SECRET_CHARS} characters.")
    return key


def _generate(path: Path) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        return  # Another process got there first, and its key must stand.
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(secrets.token_hex(32) + "\n")
        file.flush()
        # The database is about to depend on this file.
        os.fsync(descriptor)
