"""Bringing a database up to date, and checking that the secret key is the one it was made with."""

import hmac
import os

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from scamshield.settings import SetupError
from scamshield.storage.cipher import Cipher
from scamshield.storage.tables import encryption

# Any number will do, as long as every process uses the same one.
_MIGRATION_LOCK = 0x5CA35D1E


def prepare(connection: sa.Connection, secret: str) -> Cipher:
    """Migrate within the connection's transaction and return the database's cipher.

    Raises `SetupError` on a newer schema or a wrong secret; the caller's rollback then leaves
    the database as it was.
    """
    # Processes that start together take turns.
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    _migrate(connection)
    return _cipher(connection, secret)


def _migrate(connection: sa.Connection) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "scamshield.storage:migrations")
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    current = MigrationContext.configure(connection).get_current_revision()
    if current is not None and current not in known:
        raise SetupError(
            f"The database has schema {current}, from a newer ScamShield; this version knows "
            f"up to {known[0]}. Upgrade ScamShield, or point it at another database."
        )
    if current != known[0]:
        command.upgrade(config, "head")


def _cipher(connection: sa.Connection, secret: str) -> Cipher:
    row = connection.execute(sa.select(encryption)).one_or_none()
    salt = row.salt if row else os.urandom(16)
    cipher = Cipher(secret, salt)
    if row is None:
        connection.execute(encryption.insert().values(id=1, salt=salt, key_check=cipher.key_check))
    elif not hmac.compare_digest(row.key_check, cipher.key_check):
        raise SetupError(
            "The database was encrypted with another secret key. Set SCAMSHIELD_SECRET_KEY to "
            "the key it was made with, or unset it and put back the original secret.key."
        )
    return cipher
