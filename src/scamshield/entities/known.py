"""The lists of handles, banks and link endings that the recognisers share."""

from functools import cache
from typing import TYPE_CHECKING

from scamshield._data import read_toml
from scamshield.entities.cues import word_set

if TYPE_CHECKING:
    from tldextract import TLDExtract

PAYMENTS, LINKS = (
    {name: word_set(entries) for name, entries in read_toml("scamshield.entities", file).items()}
    for file in ("payments.toml", "links.toml")
)
UPI_HANDLES = PAYMENTS["coined_handles"] | PAYMENTS["named_handles"]
COMMON_ENDINGS = LINKS["plain_endings"] | LINKS["wordy_endings"]


def split_host(host: str) -> tuple[str, str]:
    """Return a host's registered name and public suffix, which is empty if it has none."""
    parts = _suffix_list().extract_str(host)
    return parts.domain, parts.suffix


@cache
def _suffix_list() -> "TLDExtract":
    # Imported late: it brings an HTTP client that a message without links never needs.
    from tldextract import TLDExtract

    return TLDExtract(
        suffix_list_urls=(), cache_dir=None, extra_suffixes=("example", "test", "invalid")
    )
