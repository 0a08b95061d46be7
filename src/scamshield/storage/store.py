"""Loading a conversation, and saving a turn of it."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import IntegrityError

from scamshield.keys import secret_key
from scamshield.settings import Settings, SetupError
from scamshield.storage.database import Database, StorageError
from scamshield.storage.records import Conversation
from scamshield.storage.rows import Row, RowCodec
from scamshield.storage.schema import prepare
from scamshield.storage.tables import conversations, encryption, intelligence, messages

# Built once: constructing a statement costs more than SQLite takes to run it.
_WITH_SESSION_ID = conversations.select().where(conversations.c.session_id == sa.bindparam("sid"))
_OWNED = _WITH_SESSION_ID.where(conversations.c.owner == sa.bindparam("owner"))
_LATEST = _WITH_SESSION_ID.order_by(conversations.c.updated_at.desc()).limit(1)
_MESSAGES = (
    messages.select()
    .where(messages.c.conversation_id == sa.bindparam("row_id"))
    .where(messages.c.position < sa.bindparam("seen"))
    .order_by(messages.c.position)
)
_ENTITIES = (
    intelligence.select()
    .where(intelligence.c.conversation_id == sa.bindparam("row_id"))
    .order_by(intelligence.c.id)
)
_ADD_CONVERSATION = conversations.insert()
_ADVANCE_CONVERSATION = (
    conversations.update()
    .where(conversations.c.id == sa.bindparam("row_id"))
    .where(conversations.c.message_count == sa.bindparam("seen"))
)
_ADD_MESSAGE = messages.insert()
_ADD_ENTITY = intelligence.insert()


class ConflictError(Exception):
    """Another turn was saved since the conversation was loaded. Load it and try again."""


class Store:
    """The conversations in the configured database. Safe to share between threads."""

    def __init__(self, settings: Settings) -> None:
        """Open the database, creating or migrating it. Raises `SetupError` if that fails."""
        self._database = Database(settings)
        self.backend = self._database.backend
        try:
            with self._database.writing() as connection:
                self._cipher = prepare(connection, secret_key(settings))
        except StorageError as error:
            self.close()
            location = self._database.location
            raise SetupError(f"Cannot open the database {location}: {error}.") from error
        except SetupError:
            self.close()
            raise

    def load(self, session_id: str, owner: str | None) -> Conversation | None:
        """Return `owner`'s conversation with this id; with no owner, the latest of anyone's."""
        query = _LATEST if owner is None else _OWNED
        with self._database.reading() as connection:
            row = connection.execute(query, {"sid": session_id, "owner": owner}).mappings().first()
            if row is None:
                return None
            # Rows are only ever added, so stopping at this count gives a consistent view
            # without a transaction, even if a turn lands between the queries.
            parameters = {"row_id": row["id"], "seen": row["message_count"]}
            message_rows = connection.execute(_MESSAGES, parameters).mappings().all()
            entity_rows: Sequence[Row] = ()
            if row["scam_detected"]:
                entity_rows = connection.execute(_ENTITIES, parameters).mappings().all()
        return RowCodec(self._cipher, session_id).conversation(row, message_rows, entity_rows)

    def save(self, before: Conversation, after: Conversation) -> None:
        """Commit what a turn added to `before`: messages, identifiers and the new state.

        Raises `ConflictError`, having written nothing, if `before` is no longer current.
        """
        codec = RowCodec(self._cipher, after.session_id)
        seen = len(before.messages)
        row = codec.conversation_row(after)
        message_rows = [
            codec.message_row(position, message)
            for position, message in enumerate(after.messages[seen:], seen)
        ]
        entity_rows = [
            codec.entity_row(position, message, entity)
            for position, message in enumerate(after.messages)
            if position >= seen or not before.messages[position].entities
            for entity in message.entities
        ]
        with self._database.writing() as connection:
            link = {"conversation_id": _claim(connection, before, row)}
            connection.execute(_ADD_MESSAGE, [each | link for each in message_rows])
            if entity_rows:
                connection.execute(_ADD_ENTITY, [each | link for each in entity_rows])

    def is_reachable(self) -> bool:
        """Whether the database answers a query now."""
        try:
            with self._database.reading() as connection:
                return connection.scalar(sa.select(encryption.c.id)) is not None
        except StorageError:
            return False

    def close(self) -> None:
        """Close the connections."""
        self._database.close()


def _claim(connection: sa.Connection, before: Conversation, row: dict[str, Any]) -> int:
    """Write the conversation's row, unless another turn has done so first, and return its id."""
    if before.row_id is not None:
        current = {"row_id": before.row_id, "seen": len(before.messages)}
        if connection.execute(_ADVANCE_CONVERSATION, row | current).rowcount != 1:
            raise ConflictError
        return before.row_id
    fixed = {
        "session_id": before.session_id,
        "owner": before.owner,
        "created_at": before.created_at,
    }
    try:
        result = connection.execute(_ADD_CONVERSATION, row | fixed)
    except IntegrityError as error:
        raise ConflictError from error
    # Not RETURNING, which the SQLite of some long-lived Linux releases lacks.
    key: Any = result.inserted_primary_key
    return int(key.id)
