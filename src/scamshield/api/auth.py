"""Who is calling."""

from fastapi import Request

from scamshield.api.errors import ApiError, Code
from scamshield.api.services import services_of
from scamshield.keys import ANONYMOUS, Caller

SECURITY_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "apiKey": {"type": "apiKey", "in": "header", "name": "x-api-key"},
}


async def require_key(request: Request) -> None:
    """Admit a known key."""
    presented = _presented_keys(request)
    caller = services_of(request).keyring.identify(presented)
    if caller is None:
        raise _refusal("The key is not known." if presented else "This route needs a key.")
    request.state.caller = caller


async def require_admin_key(request: Request) -> None:
    """Admit an admin key."""
    await require_key(request)
    if not caller_of(request).is_admin:
        raise _refusal("This route needs an admin key.")


async def require_honeypot_key(request: Request) -> None:
    """Admit a known key, or anyone if the operator has opened the honeypot routes."""
    services = services_of(request)
    if services.settings.honeypot_auth == "open":
        request.state.caller = services.keyring.identify(_presented_keys(request)) or ANONYMOUS
    else:
        await require_key(request)


def caller_of(request: Request) -> Caller:
    """Return the caller that was admitted. A route mounted without a guard fails here."""
    caller: Caller = request.state.caller
    return caller


def _refusal(problem: str) -> ApiError:
    return ApiError(
        Code.UNAUTHORIZED,
        f"{problem} Send one as 'Authorization: Bearer KEY' or 'x-api-key: KEY'.",
        headers={"WWW-Authenticate": "Bearer"},
    )


def _presented_keys(request: Request) -> list[str]:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    keys = (token if scheme.lower() == "bearer" else "", request.headers.get("x-api-key", ""))
    return [key.strip() for key in keys if key.strip()]
