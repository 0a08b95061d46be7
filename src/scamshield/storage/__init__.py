"""The record of conversations: tables, migrations and encryption."""

from scamshield.storage.database import StorageError
from scamshield.storage.records import Conversation, EndReason, Message, Persona, Speaker
from scamshield.storage.store import ConflictError, Store

__all__ = [
    "ConflictError",
    "Conversation",
    "EndReason",
    "Message",
    "Persona",
    "Speaker",
    "StorageError",
    "Store",
]
