"""The statements that save turns, any number of them in one transaction."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from scamshield.storage.cipher import Cipher
from scamshield.storage.outbox import Outbox, Outgoing
from scamshield.storage.records import Conversation
from scamshield.storage.rows import RowCodec, stored_id
from scamshield.storage.tables import conversations, intelligence, messages, outbox

#: Matches a conversation only while no turn has been added to it and it has not been reset.
IS_CURRENT = sa.and_(
    conversations.c.id == sa.bindparam("row_id"),
    conversations.c.session_id == sa.bindparam("sid"),
    conversations.c.message_count == sa.bindparam("seen"),
)
_ADVANCE = conversations.update().where(IS_CURRENT)
# On PostgreSQL, a unique violation would abort the other turns of the transaction.
_ADD = {
    name: insert(conversations).on_conflict_do_nothing().execution_options(preserve_rowcount=True)
    for name, insert in (("sqlite", sqlite.insert), ("postgresql", postgresql.insert))
}
_ADD_CHILDREN = (messages.insert(), intelligence.insert(), outbox.insert())

_Rows = list[dict[str, Any]]


@dataclass(frozen=True, slots=True)
class Change:
    """A conversation before and after a turn, and what is to be sent because of it."""

    before: Conversation
    after: Conversation
    outgoing: Sequence[Outgoing] = ()


class Encoded(NamedTuple):
    """A change as rows, which are made before the write lock is taken."""

    sid: str
    before: Conversation
    row: dict[str, Any]
    children: tuple[_Rows, _Rows, _Rows]


def encode(change: Change, cipher: Cipher, queue: Outbox) -> Encoded:
    """Return the rows that a turn changes or adds."""
    before, after = change.before, change.after
    sid = stored_id(cipher, after.session_id)
    codec = RowCodec(cipher, sid)
    seen = len(before.messages)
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
    outbox_rows = [queue.row(after, each) for each in change.outgoing]
    children = (message_rows, entity_rows, outbox_rows)
    return Encoded(sid, before, codec.conversation_row(after), children)


def write(connection: sa.Connection, changes: Sequence[Encoded]) -> list[int | None]:
    """Write each change that is still current. Return its conversation's row id, or else None."""
    row_ids: list[int | None] = [None] * len(changes)
    # Workers that lock rows in one order cannot deadlock.
    for index in sorted(
        range(len(changes)), key=lambda i: (changes[i].sid, changes[i].before.owner)
    ):
        row_ids[index] = _claim(connection, changes[index])
    for table, statement in enumerate(_ADD_CHILDREN):
        rows = [
            row | {"conversation_id": row_id}
            for change, row_id in zip(changes, row_ids, strict=True)
            if row_id is not None
            for row in change.children[table]
        ]
        if rows:
            connection.execute(statement, rows)
    return row_ids


def version(sid: str, conversation: Conversation) -> dict[str, Any]:
    """Return the parameters of `IS_CURRENT`."""
    return {"sid": sid, "row_id": conversation.row_id, "seen": len(conversation.messages)}


def _claim(connection: sa.Connection, change: Encoded) -> int | None:
    """Write the conversation's row and return its id, unless another turn has done so first."""
    sid, before, row, _ = change
    if before.row_id is not None:
        advanced = connection.execute(_ADVANCE, row | version(sid, before)).rowcount
        return before.row_id if advanced else None
    fixed = {"session_id": sid, "owner": before.owner, "created_at": before.created_at}
    result = connection.execute(_ADD[connection.dialect.name], row | fixed)
    # Not RETURNING, which the SQLite of some long-lived Linux releases lacks.
    key: Any = result.inserted_primary_key
    return int(key.id) if result.rowcount else None
