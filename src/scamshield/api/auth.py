"""Who is calling."""

from fastapi import Request

from scamshield.api.errors import ApiError, Code
from scamshield.api.services import services_of
from scamshield.keys import ANONYMOUS, Caller

SECURITY_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "apiKey": {"type": "apiKey", "in": "header", "name": "x-api-key"},
}


async def require_honeypot_key(request: Request) -> None:
    """Admit a known key, or anyone if the operator has opened the honeypot routes."""
    services = services_of(request)
    presented = _presented_keys(request)
    caller = services.keyring.identify(presented)
    if caller is None and services.settings.honeypot_auth != "open":
        problem = "The key is not known." if presented else "This route needs a key."
        raise ApiError(
            Code.UNAUTHORIZED,
            f"{problem} Send one as 'Authorization: Bearer KEY' or 'x-api-key: KEY'.",
            headers={"WWW-Authenticate": "Bearer"},
        )
    request.state.caller = caller or ANONYMOUS


def caller_of(request: Request) -> Caller:
    """Return the caller that was admitted. A route mounted without a guard fails here."""
    caller: Caller = request.state.caller
    return caller


def _presented_keys(request: Request) -> list[str]:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    keys = (token if scheme.lower() == "bearer" else "", request.headers.get("x-api-key", ""))
    return [key.strip() for key in keys if key.strip()]
