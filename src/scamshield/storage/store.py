"""Loading a conversation, and saving a turn of it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import IntegrityError

from scamshield.keys import secret_key
from scamshield.settings import Settings, SetupError
from scamshield.storage.database import Database, StorageError
from scamshield.storage.outbox import Outbox, Outgoing
from scamshield.storage.recent import Recent
from scamshield.storage.records import Conversation
from scamshield.storage.rows import RETIRED_MARK, Row, RowCodec, stored_id
from scamshield.storage.schema import prepare
from scamshield.storage.tables import conversations, encryption, intelligence, messages, outbox

# Built once: constructing a statement costs more than SQLite takes to run it.
_HAS_ID = conversations.c.session_id == sa.bindparam("sid")
_IS_ROW = conversations.c.id == sa.bindparam("row_id")
_IS_CURRENT = sa.and_(_IS_ROW, _HAS_ID, conversations.c.message_count == sa.bindparam("seen"))
_VERSION = sa.select(conversations.c.id, conversations.c.message_count).where(_HAS_ID)
_OWNED = _VERSION.where(conversations.c.owner == sa.bindparam("owner"))
_LATEST = _VERSION.order_by(conversations.c.updated_at.desc()).limit(1)
_CONVERSATION = conversations.select().where(_IS_ROW)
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
_ADVANCE_CONVERSATION = conversations.update().where(_IS_CURRENT)
_RETIRE = conversations.update().values(
    session_id=conversations.c.session_id + RETIRED_MARK + sa.cast(conversations.c.id, sa.String)
)
_CENSUS = sa.select(
    sa.func.count().filter(
        conversations.c.updated_at >= sa.bindparam("since"),
        conversations.c.ended_reason.is_(None),
        ~conversations.c.session_id.contains(RETIRED_MARK),
    ),
    sa.func.count().filter(conversations.c.scam_detected),
)
_ADD_MESSAGE = messages.insert()
_ADD_ENTITY = intelligence.insert()
_ADD_OUTGOING = outbox.insert()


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
        self.outbox = Outbox(self._database, self._cipher)
        self._recent = Recent()

    def load(self, session_id: str, owner: str | None) -> Conversation | None:
        """Return `owner`'s conversation with this id; with no owner, the latest of anyone's."""
        sid = stored_id(self._cipher, session_id)
        query = _LATEST if owner is None else _OWNED
        with self._database.reading() as connection:
            version = connection.execute(query, {"sid": sid, "owner": owner}).first()
            if version is None:
                return None
            if held := self._recent.get(*version):
                return held
            row = connection.execute(_CONVERSATION, {"row_id": version.id}).mappings().first()
            if row is None:
                return None
            # Rows are only ever added, so stopping at this count gives a consistent view
            # without a transaction, even if a turn lands between the queries.
            parameters = {"row_id": row["id"], "seen": row["message_count"]}
            message_rows = connection.execute(_MESSAGES, parameters).mappings().all()
            entity_rows: Sequence[Row] = ()
            if row["scam_detected"]:
                entity_rows = connection.execute(_ENTITIES, parameters).mappings().all()
        return RowCodec(self._cipher, sid).conversation(row, message_rows, entity_rows)

    def save(
        self, before: Conversation, after: Conversation, outgoing: Sequence[Outgoing] = ()
    ) -> None:
        """Commit what a turn added to `before`, with whatever is to be sent because of it.

        Raises `ConflictError`, having written nothing, if `before` is no longer current.
        """
        sid = stored_id(self._cipher, after.session_id)
        codec = RowCodec(self._cipher, sid)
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
        outbox_rows = [self.outbox.row(after, each) for each in outgoing]
        with self._database.writing() as connection:
            row_id = _claim(connection, sid, before, row)
            link = {"conversation_id": row_id}
            for statement, rows in (
                (_ADD_MESSAGE, message_rows),
                (_ADD_ENTITY, entity_rows),
                (_ADD_OUTGOING, outbox_rows),
            ):
                if rows:
                    connection.execute(statement, [each | link for each in rows])
        self._recent.put(row_id, after if after.row_id else replace(after, row_id=row_id))
        if outgoing and (notify := self.outbox.on_added):
            notify()

    def retire(self, conversation: Conversation) -> None:
        """Free a conversation's id and keep its record. Raises `ConflictError` if it is stale."""
        current = _current(stored_id(self._cipher, conversation.session_id), conversation)
        with self._database.writing() as connection:
            if not connection.execute(_RETIRE.where(_IS_CURRENT), current).rowcount:
                raise ConflictError

    def retire_all(self, session_id: str) -> int:
        """Free an id for every owner, keeping the records, and return how many had it."""
        named = {"sid": stored_id(self._cipher, session_id)}
        with self._database.writing() as connection:
            return connection.execute(_RETIRE.where(_HAS_ID), named).rowcount

    def census(self, since: datetime) -> tuple[int, int]:
        """Return how many conversations are open and active `since`, and how many are scams."""
        with self._database.reading() as connection:
            active, scams = connection.execute(_CENSUS, {"since": since}).one()
        return active, scams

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


def _current(sid: str, conversation: Conversation) -> dict[str, Any]:
    return {"sid": sid, "row_id": conversation.row_id, "seen": len(conversation.messages)}


def _claim(connection: sa.Connection, sid: str, before: Conversation, row: dict[str, Any]) -> int:
    """Write the conversation's row, unless another turn has done so first, and return its id."""
    if before.row_id is not None:
        if connection.execute(_ADVANCE_CONVERSATION, row | _current(sid, before)).rowcount != 1:
            raise ConflictError
        return before.row_id
    fixed = {"session_id": sid, "owner": before.owner, "created_at": before.created_at}
    try:
        result = connection.execute(_ADD_CONVERSATION, row | fixed)
    except IntegrityError as error:
        raise ConflictError from error
    # Not RETURNING, which the SQLite of some long-lived Linux releases lacks.
    key: Any = result.inserted_primary_key
    return int(key.id)
