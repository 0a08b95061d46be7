"""Read UPI ids, accounts, phones, links and other identifiers as scammers write them."""

from scamshield.entities.extraction import extract, mask_sensitive, overall_confidence
from scamshield.entities.phones import phone_as_dialled
from scamshield.entities.types import Entity, EntityKind

__all__ = [
    "Entity",
    "EntityKind",
    "extract",
    "mask_sensitive",
    "overall_confidence",
    "phone_as_dialled",
]
