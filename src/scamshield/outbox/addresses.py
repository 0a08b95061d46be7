"""Which addresses a URL that came in a request may reach."""

import asyncio
import socket
from collections.abc import Awaitable, Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

Address = IPv4Address | IPv6Address
Resolver = Callable[[str], Awaitable[Sequence[str]]]

# A name server that never answers must not use up the threads that others need.
_LOOKUPS = ThreadPoolExecutor(16, "callback-lookup")
_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# `is_global` passes these in some Python releases. They are protocol blocks, tunnels that lead
# to an IPv4 address of the sender's choosing, and one cloud's address for its own services.
_NOT_PUBLIC = tuple(
    ip_network(block)
    for block in ("192.0.0.0/24", "192.88.99.0/24", "168.63.129.16/32", "2001::/23", "2002::/16")
)


async def resolve(host: str) -> list[str]:
    """Ask the system for a host's addresses."""
    look_up = partial(socket.getaddrinfo, host, None, type=socket.SOCK_STREAM)
    found = await asyncio.get_running_loop().run_in_executor(_LOOKUPS, look_up)
    return list(dict.fromkeys(str(place[0]) for *_, place in found))


def is_public(address: Address) -> bool:
    """Whether the address belongs to one host on the open internet."""
    if isinstance(address, IPv6Address):
        if address in _NAT64:
            return is_public(IPv4Address(address.packed[-4:]))
        if address not in _GLOBAL_UNICAST:
            return False
    special = address.is_multicast or any(address in block for block in _NOT_PUBLIC)
    return address.is_global and not special


class AddressGuard:
    """Admits public addresses, and the names, addresses and networks that the operator lists."""

    def __init__(self, allowed: Iterable[str] = (), resolver: Resolver = resolve) -> None:
        self._resolver = resolver
        self._names = set()
        self._networks = []
        for entry in allowed:
            try:
                self._networks.append(ip_network(entry, strict=False))
            except ValueError:
                self._names.add(_canonical(entry))

    def refuses_outright(self, host: str) -> bool:
        """Whether `host` is an address that is not admitted. A name is judged when it is used."""
        literal = _literal(host)
        return literal is not None and not self._admits(literal)

    async def addresses(self, host: str) -> list[str]:
        """Resolve `host` once and return what is admitted. Connect to these, not to the name."""
        found = [host.strip("[]")] if _literal(host) else await self._resolver(host)
        if _canonical(host) in self._names:
            return list(found)
        return [each for each in found if self._admits(ip_address(each))]

    def _admits(self, address: Address) -> bool:
        return is_public(address) or any(address in network for network in self._networks)


def _literal(host: str) -> Address | None:
    try:
        return ip_address(host.strip("[]"))
    except ValueError:
        return None


def _canonical(name: str) -> str:
    return name.lower().removesuffix(".")
