"""Identifiers as the scammer wrote them, since the platform compares them letter for letter."""

import re
from collections import defaultdict
from collections.abc import Iterator

from scamshield.entities import Entity, EntityKind, phone_as_dialled
from scamshield.entities.phones import indian_mobile
from scamshield.storage import Conversation

_NUMBERS = (EntityKind.PHONE_NUMBER, EntityKind.BANK_ACCOUNT)
_PLAIN_NUMBER = re.compile(r"[0-9+() .-]+")
# Payment apps add "-1", "-2" when one mobile has several accounts.
_DIGITS_IN_UPI_ID = re.compile(r"(?<![0-9])[0-9]{10,12}(?![0-9])")


def as_written(conversation: Conversation) -> dict[EntityKind, list[str]]:
    """Return every spelling of each identifier, except one that a longer spelling contains."""
    spellings: defaultdict[tuple[EntityKind, str], dict[str, None]] = defaultdict(dict)
    for message in conversation.messages:
        for entity in message.entities:
            for kind, value, spelling in _spellings(entity):
                spellings[kind, value][spelling] = None
    lists: dict[EntityKind, list[str]] = {kind: [] for kind in EntityKind}
    for (kind, _), found in spellings.items():
        lists[kind] += (
            one for one in found if not any(one in other and one != other for other in found)
        )
    return lists


def _spellings(entity: Entity) -> Iterator[tuple[EntityKind, str, str]]:
    kind, value = entity.kind, entity.value
    if not _is_plain(entity):
        yield kind, value, phone_as_dialled(entity) if kind is EntityKind.PHONE_NUMBER else value
    yield kind, value, entity.text
    # In ACCOUNT@IFSC.ifsc.npci the digits are an account.
    if kind is EntityKind.UPI_ID and not value.endswith(".npci"):
        for digits in _DIGITS_IN_UPI_ID.findall(value.partition("@")[0]):
            if mobile := indian_mobile(digits):
                yield EntityKind.PHONE_NUMBER, mobile, digits


def _is_plain(entity: Entity) -> bool:
    """Whether the text can be used as it stands."""
    if entity.kind in _NUMBERS:
        return _PLAIN_NUMBER.fullmatch(entity.text) is not None
    text, value = entity.text.lower(), entity.value.lower()
    return text in (value, value.partition("://")[2])
