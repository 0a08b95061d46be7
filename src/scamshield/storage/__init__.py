"""The record of conversations: tables, migrations, encryption and the outbox."""

from scamshield.storage.database import StorageError
from scamshield.storage.outbox import Delivery, Outbox, Outcome, Outgoing
from scamshield.storage.records import Conversation, EndReason, Message, Persona, Speaker
from scamshield.storage.store import ConflictError, Store
from scamshield.storage.writes import Change

__all__ = [
    "Change",
    "ConflictError",
    "Conversation",
    "Delivery",
    "EndReason",
    "Message",
    "Outbox",
    "Outcome",
    "Outgoing",
    "Persona",
    "Speaker",
    "StorageError",
    "Store",
]
