"""The outbox table: rows written with a turn, claimed by one worker each, and sent in order."""

import json
import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa
from cryptography.exceptions import InvalidTag

from scamshield.storage.cipher import Cipher
from scamshield.storage.database import Database
from scamshield.storage.records import Conversation
from scamshield.storage.rows import Row, as_utc
from scamshield.storage.tables import outbox

_earlier = outbox.alias("earlier")
_READY = (
    outbox.select()
    .where(outbox.c.kind == sa.bindparam("of_kind"), outbox.c.due_at <= sa.bindparam("now"))
    .where(
        ~sa.exists().where(
            _earlier.c.lane == outbox.c.lane,
            _earlier.c.id < outbox.c.id,
            _earlier.c.due_at.is_not(None),
        )
    )
    .order_by(outbox.c.due_at)
    .limit(sa.bindparam("room"))
)
# Every claim raises `attempts`, so this matches nothing once another worker has taken the row.
_UPDATE_IF_UNCHANGED = outbox.update().where(
    outbox.c.id == sa.bindparam("row_id"), outbox.c.attempts == sa.bindparam("seen")
)
_CLAIM = _UPDATE_IF_UNCHANGED.where(outbox.c.due_at <= sa.bindparam("now"))
_HOLD_LANE = outbox.update().where(
    outbox.c.lane == sa.bindparam("of_lane"), outbox.c.due_at < sa.bindparam("until")
)
_REMOVE = outbox.delete().where(outbox.c.id == sa.bindparam("row_id"))
_COUNT = sa.select(sa.func.count(), sa.func.count(outbox.c.due_at))


@dataclass(frozen=True, slots=True)
class Outgoing:
    """Something to send after a turn, not before `delay` has passed. `kind` picks the sender."""

    kind: str
    destination: str
    payload: Mapping[str, Any]
    delay: timedelta = timedelta(0)


@dataclass(frozen=True, slots=True)
class Delivery:
    """A claimed row. `message_id` is the same on every attempt, so a receiver can drop repeats."""

    message_id: str
    kind: str
    destination: str
    payload: Mapping[str, Any]
    attempt: int
    created_at: datetime
    row_id: int
    lane: bytes


@dataclass(frozen=True, slots=True)
class Outcome:
    """How an attempt went: delivered without `error`, and given up without `retry_at`."""

    delivery: Delivery
    error: str | None = None
    retry_at: datetime | None = None


class Outbox:
    """The queue. Rows with the same conversation, kind and destination form one ordered lane."""

    def __init__(self, database: Database, cipher: Cipher) -> None:
        self._database = database
        self._cipher = cipher
        #: Called, on the committing thread, after this process has added rows.
        self.on_added: Callable[[], object] | None = None

    def row(self, conversation: Conversation, outgoing: Outgoing) -> dict[str, Any]:
        """Return a row of `outbox`, less its conversation's id."""
        # Not the row id: what is sent after a reset must still follow what came before it.
        route = [conversation.owner, conversation.session_id, outgoing.kind, outgoing.destination]
        lane = self._cipher.lookup_hash("lane", json.dumps(route))
        content = json.dumps([str(uuid.uuid4()), outgoing.destination, outgoing.payload])
        return {
            "kind": outgoing.kind,
            "lane": lane,
            "content": self._cipher.seal(content, _context(outgoing.kind, lane)),
            "attempts": 0,
            "due_at": conversation.updated_at + outgoing.delay,
            "created_at": conversation.updated_at,
        }

    def claim(self, kind: str, room: int, now: datetime, lease: timedelta) -> list[Delivery]:
        """Take up to `room` due rows that head their lanes, each for the length of `lease`."""
        with self._database.reading() as connection:
            wanted = {"of_kind": kind, "now": now, "room": room}
            rows = connection.execute(_READY, wanted).mappings().all()
        if not rows:
            return []
        claimed = []
        with self._database.writing() as connection:
            for row in rows:
                delivery = self._open(row)
                change = {"attempts": row["attempts"] + 1, "due_at": now + lease}
                if delivery is None:
                    change |= {"due_at": None, "last_error": "cannot be decrypted"}
                current = {"row_id": row["id"], "seen": row["attempts"], "now": now}
                if connection.execute(_CLAIM, change | current).rowcount and delivery:
                    claimed.append(delivery)
        return claimed

    def settle(self, outcomes: Iterable[Outcome]) -> None:
        """Remove what was delivered, and reschedule or give up the rest."""
        with self._database.writing() as connection:
            for outcome in outcomes:
                delivery, retry_at = outcome.delivery, outcome.retry_at
                if outcome.error is None:
                    connection.execute(_REMOVE, {"row_id": delivery.row_id})
                    continue
                current = {"row_id": delivery.row_id, "seen": delivery.attempt}
                change = {"due_at": retry_at, "last_error": outcome.error}
                if connection.execute(_UPDATE_IF_UNCHANGED, change | current).rowcount and retry_at:
                    # The rows behind it cannot go sooner, and every poll would step over them.
                    hold = {"of_lane": delivery.lane, "until": retry_at, "due_at": retry_at}
                    connection.execute(_HOLD_LANE, hold)

    def backlog(self) -> tuple[int, int]:
        """Return how many rows are waiting, and how many have been given up."""
        with self._database.reading() as connection:
            total, waiting = connection.execute(_COUNT).one()
        return waiting, total - waiting

    def _open(self, row: Row) -> Delivery | None:
        try:
            content = self._cipher.unseal(row["content"], _context(row["kind"], row["lane"]))
        except (InvalidTag, ValueError):
            return None  # One damaged row must not stop the queue.
        message_id, destination, payload = json.loads(content)
        return Delivery(
            message_id=message_id,
            kind=row["kind"],
            destination=destination,
            payload=payload,
            attempt=row["attempts"] + 1,
            created_at=as_utc(row["created_at"]),
            row_id=row["id"],
            lane=row["lane"],
        )


def _context(kind: str, lane: bytes) -> str:
    # The kind decides which addresses may be reached, so it must not be open to change.
    return f"outbox:{kind}:{lane.hex()}"
