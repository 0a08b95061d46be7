"""Encryption of stored text, and keyed hashes to find it by."""

import hmac
import os

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

# The first byte of every sealed value, so that a later scheme can be told from this one.
_FORMAT = b"\x01"
_NONCE_BYTES = 12


class Cipher:
    """AES-256-GCM and HMAC-SHA-256, under separate keys derived from one secret."""

    def __init__(self, secret: str, salt: bytes) -> None:
        def derive(purpose: bytes) -> bytes:
            return HKDF(SHA256(), 32, salt, purpose).derive(secret.encode(errors="surrogatepass"))

        self._aes = AESGCM(derive(b"scamshield encryption"))
        self._lookup_key = derive(b"scamshield lookup")
        #: Safe to store: it shows whether a secret is the right one, and nothing more.
        self.key_check = derive(b"scamshield key check")

    def seal(self, text: str, context: str) -> bytes:
        """Encrypt `text`. It opens only under the same `context`, so it cannot be moved."""
        nonce = os.urandom(_NONCE_BYTES)
        plain = text.encode(errors="surrogatepass")
        return _FORMAT + nonce + self._aes.encrypt(nonce, plain, context.encode())

    def unseal(self, sealed: bytes, context: str) -> str:
        """Decrypt what `seal` returned. Raises `InvalidTag` if it was altered."""
        body_start = len(_FORMAT) + _NONCE_BYTES
        nonce, body = sealed[len(_FORMAT) : body_start], sealed[body_start:]
        return self._aes.decrypt(nonce, body, context.encode()).decode(errors="surrogatepass")

    def lookup_hash(self, kind: str, value: str) -> bytes:
        """Return a hash that is equal for equal identifiers and useless without the secret."""
        identifier = f"{kind}:{value}".encode(errors="surrogatepass")
        return hmac.digest(self._lookup_key, identifier, "sha256")
