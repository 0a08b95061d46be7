"""The current schema. A change here needs a migration; a test compares the two."""

import sqlalchemy as sa

# SQLite numbers rows by itself only in a column declared exactly INTEGER.
_Id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_Time = sa.DateTime(timezone=True)

metadata = sa.MetaData()

encryption = sa.Table(
    "encryption",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("salt", sa.LargeBinary, nullable=False),
    sa.Column("key_check", sa.LargeBinary, nullable=False),
)

conversations = sa.Table(
    "conversations",
    metadata,
    sa.Column("id", _Id, primary_key=True),
    sa.Column("session_id", sa.String(255), nullable=False),
    sa.Column("owner", sa.String(64), nullable=False),
    sa.Column("language", sa.String(10), nullable=False),
    sa.Column("persona", sa.String(50)),
    sa.Column("scam_detected", sa.Boolean, nullable=False),
    sa.Column("scam_type", sa.String(50)),
    sa.Column("confidence", sa.Double, nullable=False),
    sa.Column("turn_count", sa.Integer, nullable=False),
    sa.Column("message_count", sa.Integer, nullable=False),
    sa.Column("ended_reason", sa.String(50)),
    sa.Column("state", sa.LargeBinary, nullable=False),
    sa.Column("created_at", _Time, nullable=False),
    sa.Column("updated_at", _Time, nullable=False),
    sa.UniqueConstraint("session_id", "owner", name="uq_conversations_session"),
    sa.Index("ix_conversations_created_at", "created_at"),
    sqlite_autoincrement=True,
)

messages = sa.Table(
    "messages",
    metadata,
    sa.Column("id", _Id, primary_key=True),
    sa.Column("conversation_id", _Id, nullable=False),
    sa.Column("position", sa.Integer, nullable=False),
    sa.Column("turn_number", sa.Integer, nullable=False),
    sa.Column("sender", sa.String(50), nullable=False),
    sa.Column("message", sa.LargeBinary, nullable=False),
    sa.Column("timestamp", _Time, nullable=False),
    sa.ForeignKeyConstraint(
        ["conversation_id"],
        ["conversations.id"],
        name="fk_messages_conversation",
        ondelete="CASCADE",
    ),
    sa.UniqueConstraint("conversation_id", "position", name="uq_messages_position"),
)

intelligence = sa.Table(
    "extracted_intelligence",
    metadata,
    sa.Column("id", _Id, primary_key=True),
    sa.Column("conversation_id", _Id, nullable=False),
    sa.Column("message_position", sa.Integer, nullable=False),
    sa.Column("kind", sa.String(50), nullable=False),
    sa.Column("value_hash", sa.LargeBinary, nullable=False),
    sa.Column("value", sa.LargeBinary, nullable=False),
    sa.Column("span_start", sa.Integer, nullable=False),
    sa.Column("span_end", sa.Integer, nullable=False),
    sa.Column("derived", sa.Boolean, nullable=False),
    sa.Column("extraction_confidence", sa.Double, nullable=False),
    sa.Column("created_at", _Time, nullable=False),
    sa.ForeignKeyConstraint(
        ["conversation_id", "message_position"],
        ["messages.conversation_id", "messages.position"],
        name="fk_intelligence_message",
        ondelete="CASCADE",
    ),
    sa.UniqueConstraint(
        "conversation_id", "message_position", "value_hash", name="uq_intelligence_identifier"
    ),
    sa.Index("ix_intelligence_value_hash", "value_hash"),
)

outbox = sa.Table(
    "outbox",
    metadata,
    sa.Column("id", _Id, primary_key=True),
    sa.Column("conversation_id", _Id, nullable=False),
    sa.Column("kind", sa.String(50), nullable=False),
    sa.Column("lane", sa.LargeBinary, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("last_error", sa.String(100)),
    # When a worker may next take the row; null once it has been given up.
    sa.Column("due_at", _Time),
    sa.Column("created_at", _Time, nullable=False),
    sa.ForeignKeyConstraint(
        ["conversation_id"], ["conversations.id"], name="fk_outbox_conversation", ondelete="CASCADE"
    ),
    sa.Index("ix_outbox_due", "kind", "due_at"),
    sa.Index("ix_outbox_lane", "lane", "id"),
    sa.Index("ix_outbox_conversation", "conversation_id"),
    sqlite_autoincrement=True,
)
