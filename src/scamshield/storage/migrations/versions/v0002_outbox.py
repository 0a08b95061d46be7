"""The outbox: what a turn leaves to be sent later."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_Id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_Time = sa.DateTime(timezone=True)


def upgrade() -> None:
    """Add the table."""
    op.create_table(
        "outbox",
        sa.Column("id", _Id, primary_key=True),
        sa.Column("conversation_id", _Id, nullable=False),
        sa.Column("kind", sa.String(50), nullable=False),
        sa.Column("lane", sa.LargeBinary, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("last_error", sa.String(100)),
        sa.Column("due_at", _Time),
        sa.Column("created_at", _Time, nullable=False),
        sa.ForeignKeyConstraint(
            ["conversation_id"],
            ["conversations.id"],
            name="fk_outbox_conversation",
            ondelete="CASCADE",
        ),
        # Ids give the order, and a slow worker must never settle a later row under an old id.
        sqlite_autoincrement=True,
    )
    op.create_index("ix_outbox_due", "outbox", ["kind", "due_at"])
    op.create_index("ix_outbox_lane", "outbox", ["lane", "id"])
    op.create_index("ix_outbox_conversation", "outbox", ["conversation_id"])
