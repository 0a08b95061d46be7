"""The conversations that this process last saw, kept to spare reading and decrypting them."""

import threading

from cachetools import TTLCache

from scamshield.storage.records import Conversation

_MAX_BYTES = 32 << 20
_KEEP_SECONDS = 3600
# Rough costs in memory, on the high side.
_CONVERSATION_BYTES = 8000
_OBJECT_BYTES = 400
_CHAR_BYTES = 4


class Recent:
    """A bounded cache. An entry is used only if the database says that it is current."""

    def __init__(self) -> None:
        self._entries: TTLCache[tuple[str, str], Conversation] = TTLCache(
            _MAX_BYTES, _KEEP_SECONDS, getsizeof=_size
        )
        self._lock = threading.Lock()

    def get(self, session_id: str, owner: str) -> Conversation | None:
        """Return the conversation if it is held."""
        with self._lock:
            return self._entries.get((session_id, owner))

    def put(self, conversation: Conversation) -> None:
        """Hold a conversation as it was committed."""
        with self._lock:
            self._entries[conversation.session_id, conversation.owner] = conversation


def _size(conversation: Conversation) -> int:
    size = _CONVERSATION_BYTES
    for message in conversation.messages:
        size += _OBJECT_BYTES * (1 + len(message.entities)) + _CHAR_BYTES * len(message.text)
    return min(size, _MAX_BYTES)
