"""Limits on how often one address may call."""

import math
import time

from limits import RateLimitItem, WindowStats, parse_many
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter
from starlette.requests import HTTPConnection

from scamshield.api.errors import ApiError, Code
from scamshield.api.middleware import add_headers


class RateLimit:
    """A router dependency that holds each client address to limits such as `100/minute`."""

    def __init__(self, limits: str) -> None:
        self._limits = parse_many(limits)
        self._limiter = MovingWindowRateLimiter(MemoryStorage())

    async def __call__(self, request: HTTPConnection) -> None:
        # Nothing is awaited here, so no other request comes between the check and the count.
        address = request.client.host if request.client else "unknown"
        # A refused request counts towards no limit, so that `Retry-After` stays true.
        allowed = all(self._limiter.test(limit, address) for limit in self._limits)
        if allowed:
            for limit in self._limits:
                self._limiter.hit(limit, address)
        limit, window = self._tightest(address)
        headers = {
            "X-RateLimit-Limit": limit.amount,
            "X-RateLimit-Remaining": window.remaining,
            "X-RateLimit-Reset": math.ceil(window.reset_time),
        }
        add_headers(request, headers)
        if not allowed:
            raise _refusal(limit, max(1, math.ceil(window.reset_time - time.time())))

    def _tightest(self, address: str) -> tuple[RateLimitItem, WindowStats]:
        windows = [(each, self._limiter.get_window_stats(each, address)) for each in self._limits]
        return min(windows, key=lambda pair: (pair[1].remaining, -pair[1].reset_time))


def _refusal(limit: RateLimitItem, wait_seconds: int) -> ApiError:
    return ApiError(
        Code.RATE_LIMIT_EXCEEDED,
        f"The limit is {limit.amount} requests per {limit.GRANULARITY.name}. "
        f"Try again in {wait_seconds} seconds.",
        {
            "retry_after_seconds": wait_seconds,
            "limit": limit.amount,
            "window_seconds": limit.get_expiry(),
        },
        headers={"Retry-After": str(wait_seconds)},
    )
