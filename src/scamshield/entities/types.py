"""What the recognisers return."""

from dataclasses import dataclass
from enum import StrEnum

REVIEW_BELOW = 0.6


class EntityKind(StrEnum):
    """The kinds of identifier that can be read from a message."""

    UPI_ID = "upi_id"
    BANK_ACCOUNT = "bank_account"
    IFSC_CODE = "ifsc_code"
    PHONE_NUMBER = "phone_number"
    URL = "url"
    EMAIL = "email"
    UPI_LINK = "upi_link"
    TELEGRAM_HANDLE = "telegram_handle"
    WHATSAPP_HANDLE = "whatsapp_handle"
    CRYPTO_WALLET = "crypto_wallet"
    PAYEE_NAME = "payee_name"
    CASE_ID = "case_id"
    POLICY_NUMBER = "policy_number"
    ORDER_NUMBER = "order_number"


@dataclass(frozen=True, slots=True)
class Entity:
    """An identifier: its canonical `value`, and the `text` written at `start:end`.

    `confidence` says that the value was read correctly, not that its owner is guilty.
    `derived` marks a value found inside another, such as the number in a `wa.me` link.
    """

    kind: EntityKind
    value: str
    text: str
    start: int
    end: int
    confidence: float
    derived: bool = False

    @property
    def needs_review(self) -> bool:
        """Whether the reading is doubtful enough that a person should check it."""
        return self.confidence < REVIEW_BELOW
