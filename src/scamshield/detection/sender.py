"""Evidence in the sender id, which counts only when it comes as metadata."""

import re

from scamshield.entities.phones import indian_mobile

# Operator and circle, the brand, and since May 2025 the kind of message.
_HEADER = re.compile(r"[A-Z]{2}-[A-Z0-9]{3,9}(?:-(?P<kind>[PSTG]))?")
_NUMBER_SERIES = re.compile(r"(?:\+?91)?(140|160)\d{7}")


def sender_signal(sender: str, *, claims_institution: bool) -> str | None:
    """Return the signal that an SMS header or a caller's number gives, if any."""
    if header := _HEADER.fullmatch(sender.strip().upper()):
        return "sender_promotional" if header["kind"] == "P" else "sender_registered"
    number = re.sub(r"[\s()-]|^whatsapp:", "", sender)
    if series := _NUMBER_SERIES.fullmatch(number):
        return "sender_promotional" if series[1] == "140" else "sender_registered"
    if not claims_institution:
        return None
    if indian_mobile(number):
        return "sender_personal"
    return "sender_foreign" if re.fullmatch(r"\+(?!91)\d{8,15}", number) else None
