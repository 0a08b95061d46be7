"""Connections to SQLite or PostgreSQL, with every failure reported as `StorageError`."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from scamshield.settings import Settings, SetupError

TIMEOUT_SECONDS = 5
_POOL_SIZE = 16


class StorageError(Exception):
    """The database could not be read or written. The message quotes no stored text."""


class Database:
    """A pool of connections to the configured database."""

    def __init__(self, settings: Settings) -> None:
        url = _url(settings)
        self.backend = url.get_backend_name()
        self.location = url.database if self.backend == "sqlite" else f"{url.host}/{url.database}"
        self._engine = _sqlite(url) if self.backend == "sqlite" else _postgresql(url, settings)
        # SQLite has one writer and makes the others poll; queueing them here is far quicker.
        self._writers = threading.Semaphore(1 if self.backend == "sqlite" else _POOL_SIZE)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Lend a connection for queries."""
        try:
            with self._engine.connect() as connection:
                yield connection
        except SQLAlchemyError as error:
            raise StorageError(_reason(error)) from error

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """Lend a connection in a transaction, which is on disk when the block ends."""
        if not self._writers.acquire(timeout=TIMEOUT_SECONDS):
            raise StorageError("timed out waiting for other writers")
        try:
            with self.reading() as connection, connection.begin():
                yield connection
        finally:
            self._writers.release()

    def close(self) -> None:
        """Close the pooled connections."""
        self._engine.dispose()


def _reason(error: SQLAlchemyError) -> str:
    # Later lines can quote a row.
    return str(getattr(error, "orig", None) or error).partition("\n")[0]


def _url(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        return sa.URL.create("sqlite", database=str(settings.data_dir / "scamshield.db"))
    try:
        url = sa.make_url(settings.database_url.get_secret_value())
    except (ArgumentError, ValueError):
        raise SetupError("SCAMSHIELD_DATABASE_URL is not a database URL.") from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise SetupError(
        "SCAMSHIELD_DATABASE_URL must be sqlite:///FILE or postgresql://USER:PASSWORD@HOST/NAME."
    )


def _sqlite(url: sa.URL) -> sa.Engine:
    path = Path(str(url.database))
    try:
        if not path.exists():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            # SQLite gives its journal files the mode of this one.
            path.touch(mode=0o600)
    except OSError as error:
        raise SetupError(
            f"Cannot create the database {path}: {error.strerror}. Check SCAMSHIELD_DATA_DIR."
        ) from error
    engine = _engine(url, {"timeout": TIMEOUT_SECONDS, "isolation_level": "IMMEDIATE"})
    sa.event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # FULL syncs the log at each commit; with less, a power cut could lose an answered turn.
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _postgresql(url: sa.URL, settings: Settings) -> sa.Engine:
    if settings.secret_key is None:
        raise SetupError(
            "PostgreSQL needs SCAMSHIELD_SECRET_KEY, so that every host uses the same key."
        )
    try:
        return _engine(url, {"connect_timeout": TIMEOUT_SECONDS})
    except ImportError:
        raise SetupError(
            "SCAMSHIELD_DATABASE_URL names PostgreSQL, but its driver is not installed. "
            "Run: pip install 'psycopg[binary]'"
        ) from None


def _engine(url: sa.URL, connect_args: dict[str, object]) -> sa.Engine:
    return sa.create_engine(
        url,
        connect_args=connect_args,
        hide_parameters=True,
        pool_size=_POOL_SIZE,
        max_overflow=0,
        pool_timeout=TIMEOUT_SECONDS,
    )
