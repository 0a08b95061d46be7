"""Posting a delivery as JSON."""

import base64
import hmac
import json
import ssl
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from email.utils import parsedate_to_datetime
from functools import cached_property

import httpx

from scamshield._version import __version__
from scamshield.outbox.addresses import AddressGuard
from scamshield.outbox.dispatcher import DeliveryError
from scamshield.storage import Delivery

_WORTH_RETRYING = (408, 425, 429)
# Short, so that an address that swallows packets leaves time for the host's next one.
_TIMEOUT = httpx.Timeout(None, connect=4).as_dict()


class Webhook:
    """A sender. With a `guard`, it connects only to addresses that the guard has admitted."""

    def __init__(
        self, clock: Callable[[], datetime], secret: str | None, guard: AddressGuard | None = None
    ) -> None:
        self._clock = clock
        self._secret = secret
        self._guard = guard

    async def __call__(self, delivery: Delivery) -> None:
        """Post once. Raises `DeliveryError` unless the answer is 2xx."""
        try:
            response = await self._post(delivery)
        except (httpx.InvalidURL, UnicodeError):
            raise DeliveryError("invalid URL", retry=False) from None
        except (httpx.TransportError, OSError) as error:
            # Its message can quote the host, or what the host sent.
            raise DeliveryError(type(error).__name__) from None
        if not response.is_success:
            raise DeliveryError(
                f"HTTP {response.status_code}",
                retry=response.is_server_error or response.status_code in _WORTH_RETRYING,
                wait_seconds=self._requested_wait(response.headers.get("retry-after", "")),
            )

    async def _post(self, delivery: Delivery) -> httpx.Response:
        url = httpx.URL(delivery.destination)
        name = url.raw_host.decode("ascii")
        hosts = await self._guard.addresses(name) if self._guard else [name]
        if not hosts:
            raise DeliveryError("address not allowed", retry=False)
        body = json.dumps(delivery.payload, separators=(",", ":")).encode()
        headers = self._headers(url, delivery.message_id, body)
        # The certificate is checked against the name, although the connection is to an address.
        extensions = {"sni_hostname": name, "timeout": _TIMEOUT}
        *others, last = (
            httpx.Request(
                "POST",
                url.copy_with(host=host),
                headers=headers,
                content=body,
                extensions=extensions,
            )
            for host in hosts
        )
        for request in others:
            with suppress(httpx.ConnectError, httpx.ConnectTimeout):
                return await self._send(request)
        return await self._send(last)

    async def _send(self, request: httpx.Request) -> httpx.Response:
        # A bare transport follows no redirect, uses no proxy and keeps no cookie. A new one each
        # time, because a pool would share a connection among names that have one address.
        async with httpx.AsyncHTTPTransport(verify=self._tls) as transport:
            response = await transport.handle_async_request(request)
            await response.aclose()  # Unread: a body could be endless.
            return response

    @cached_property
    def _tls(self) -> ssl.SSLContext:
        return httpx.create_ssl_context()

    def _headers(self, url: httpx.URL, message_id: str, body: bytes) -> dict[str, str]:
        timestamp = int(self._clock().timestamp())
        headers = {
            "host": url.netloc.decode("ascii"),
            "content-type": "application/json",
            "user-agent": f"ScamShield/{__version__}",
            "webhook-id": message_id,
            "webhook-timestamp": str(timestamp),
        }
        if url.userinfo:
            headers["authorization"] = "Basic " + _base64(f"{url.username}:{url.password}".encode())
        if self._secret:
            signed = f"{message_id}.{timestamp}.".encode() + body
            key = self._secret.encode(errors="surrogateescape")
            headers["webhook-signature"] = "v1," + _base64(hmac.digest(key, signed, "sha256"))
        return headers

    def _requested_wait(self, retry_after: str) -> float:
        if retry_after.isascii() and retry_after.isdecimal():
            return float(retry_after)
        try:
            return (parsedate_to_datetime(retry_after) - self._clock()).total_seconds()
        except (TypeError, ValueError, OverflowError):
            return 0


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
