"""Conversations, their messages and the identifiers found in them."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_Id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_Time = sa.DateTime(timezone=True)


def upgrade() -> None:
    """Create the first schema."""
    op.create_table(
        "encryption",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("salt", sa.LargeBinary, nullable=False),
        sa.Column("key_check", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "conversations",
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
        # A deleted conversation's id must never pass to another while a turn still holds it.
        sqlite_autoincrement=True,
    )
    op.create_index("ix_conversations_created_at", "conversations", ["created_at"])
    op.create_table(
        "messages",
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
    op.create_table(
        "extracted_intelligence",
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
    )
    op.create_index("ix_intelligence_value_hash", "extracted_intelligence", ["value_hash"])
