"""Loading a conversation, and saving a turn of it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import sqlalchemy as sa

from scamshield.keys import secret_key
from scamshield.settings import Settings, SetupError
from scamshield.storage.database import Database, StorageError
from scamshield.storage.outbox import Outbox, Outgoing
from scamshield.storage.recent import Recent
from scamshield.storage.records import Conversation
from scamshield.storage.rows import RETIRED_MARK, Row, RowCodec, stored_id
from scamshield.storage.schema import prepare
from scamshield.storage.tables import conversations, encryption, intelligence, messages
from scamshield.storage.writes import IS_CURRENT, Change, encode, version, write

# Built once: constructing a statement costs more than SQLite takes to run it.
_HAS_ID = conversations.c.session_id == sa.bindparam("sid")
_VERSIONS = sa.select(
    conversations.c.session_id,
    conversations.c.owner,
    conversations.c.id,
    conversations.c.message_count,
).where(conversations.c.session_id.in_(sa.bindparam("sids", expanding=True)))
_LATEST = (
    sa.select(conversations.c.id)
    .where(_HAS_ID)
    .order_by(conversations.c.updated_at.desc())
    .limit(1)
)
_CONVERSATION = conversations.select().where(conversations.c.id == sa.bindparam("row_id"))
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
        if owner is not None:
            return self.load_all([(session_id, owner)])[0]
        sid = stored_id(self._cipher, session_id)
        with self._database.reading() as connection:
            row_id = connection.scalar(_LATEST, {"sid": sid})
            return None if row_id is None else self._read(connection, sid, row_id)

    def load_all(self, names: Sequence[tuple[str, str]]) -> list[Conversation | None]:
        """Return the conversation, if any, for each pair of session id and owner."""
        sids = [stored_id(self._cipher, session_id) for session_id, _ in names]
        found: list[Conversation | None] = []
        with self._database.reading() as connection:
            rows = connection.execute(_VERSIONS, {"sids": sids}).all()
            versions = {(sid, owner): (row_id, count) for sid, owner, row_id, count in rows}
            for sid, (session_id, owner) in zip(sids, names, strict=True):
                current, held = versions.get((sid, owner)), self._recent.get(session_id, owner)
                if held and (held.row_id, len(held.messages)) == current:
                    found.append(held)
                else:
                    found.append(self._read(connection, sid, current[0]) if current else None)
        return found

    def save(
        self, before: Conversation, after: Conversation, outgoing: Sequence[Outgoing] = ()
    ) -> None:
        """Commit what a turn added to `before`, with whatever is to be sent because of it.

        Raises `ConflictError`, having written nothing, if `before` is no longer current.
        """
        if not self.save_all([Change(before, after, outgoing)])[0]:
            raise ConflictError

    def save_all(self, changes: Sequence[Change]) -> list[bool]:
        """Commit the changes together, and return for each whether it was current and saved."""
        encoded = [encode(change, self._cipher, self.outbox) for change in changes]
        with self._database.writing() as connection:
            row_ids = write(connection, encoded)
        for change, row_id in zip(changes, row_ids, strict=True):
            if row_id is not None:
                after = change.after
                self._recent.put(after if after.row_id else replace(after, row_id=row_id))
        if (notify := self.outbox.on_added) and any(change.outgoing for change in changes):
            notify()
        return [row_id is not None for row_id in row_ids]

    def retire(self, conversation: Conversation) -> None:
        """Free a conversation's id and keep its record. Raises `ConflictError` if it is stale."""
        current = version(stored_id(self._cipher, conversation.session_id), conversation)
        with self._database.writing() as connection:
            if not connection.execute(_RETIRE.where(IS_CURRENT), current).rowcount:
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

    def _read(self, connection: sa.Connection, sid: str, row_id: int) -> Conversation | None:
        row = connection.execute(_CONVERSATION, {"row_id": row_id}).mappings().first()
        if row is None:
            return None
        # Rows are only ever added, so stopping at this count gives a consistent view
        # without a transaction, even if a turn lands between the queries.
        parameters = {"row_id": row_id, "seen": row["message_count"]}
        message_rows = connection.execute(_MESSAGES, parameters).mappings().all()
        entity_rows: Sequence[Row] = ()
        if row["scam_detected"]:
            entity_rows = connection.execute(_ENTITIES, parameters).mappings().all()
        return RowCodec(self._cipher, sid).conversation(row, message_rows, entity_rows)
