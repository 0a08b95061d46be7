"""Recognise Bitcoin, Ethereum-style and Tron wallet addresses."""

import hashlib
import re
from collections.abc import Iterator

from scamshield.entities.candidate import Candidate
from scamshield.entities.types import EntityKind
from scamshield.text import Normalised

_BASE58 = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"
_LONG_TOKEN = re.compile(r"[A-Za-z0-9]{26,}")
_CASELESS = re.compile(r"0x[0-9a-f]{40}|bc1[02-9ac-hj-np-z]{25,60}")
_BASE58_ADDRESS = re.compile(f"[13][{_BASE58}]{{25,34}}|T[{_BASE58}]{{33}}")
_CRYPTO_WORD = re.compile(r"btc|bitcoin|usdt|trc|tron|wallet|crypto")


def find_wallets(message: Normalised) -> Iterator[Candidate]:
    """Yield wallets; a Base58 one that fails its checksum needs a word such as "USDT" nearby."""
    for match in _LONG_TOKEN.finditer(message.text):
        token = match[0]
        if _CASELESS.fullmatch(token.lower()):
            yield Candidate(EntityKind.CRYPTO_WALLET, token.lower(), *match.span(), 0.95)
        elif _BASE58_ADDRESS.fullmatch(token) and not token.isdigit():
            if _passes_checksum(token):
                yield Candidate(EntityKind.CRYPTO_WALLET, token, *match.span(), 0.99)
            elif _CRYPTO_WORD.search(message.folded, max(0, match.start() - 80), match.end() + 40):
                yield Candidate(EntityKind.CRYPTO_WALLET, token, *match.span(), 0.55)


def _passes_checksum(address: str) -> bool:
    number = 0
    for char in address:
        number = number * 58 + _BASE58.index(char)
    raw = number.to_bytes(26)[-25:]
    return hashlib.sha256(hashlib.sha256(raw[:-4]).digest()).digest()[:4] == raw[-4:]
