"""Make a stranger's text safe to print."""

import re

_SURROGATE = re.compile("[\ud800-\udfff]")
# Controls, line separators, and the invisible characters that reorder or hide text. The joiners
# U+200C and U+200D stay: Indian scripts and emoji need them.
_UNSAFE = re.compile(
    "[\x00-\x1f\x7f-\x9f\xad\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u206f\ud800-\udfff"
    "\ufeff\ufff9-\ufffb]"
)
_DOT_IN_HOST = re.compile(r"(?<=\w)\.(?=[^\W\d_])")
_LINK = re.compile(r"(?<=://)\S+|\bwww\.\S+|(?<=@)[^\s@]+", re.IGNORECASE)


def whole_characters(text: str) -> str:
    """Replace half a surrogate pair, as left by a cut emoji, with U+FFFD."""
    if not _SURROGATE.search(text):
        return text
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def printable(text: str) -> str:
    """Return `text` on one line, with whatever a terminal would act on written as an escape."""
    return _UNSAFE.sub(lambda match: " " if match[0] in "\t\n\r" else ascii(match[0])[1:-1], text)


def printable_json(line: str) -> str:
    """Return a line of JSON with the same meaning that is safe in a terminal."""
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", whole_characters(line))


def link_breaks(text: str, spans: list[tuple[int, int]]) -> set[int]:
    """Return the offsets of the dots and colons to bracket so that no link can be clicked.

    Terminals make links of addresses on their own. `spans` are addresses written without a scheme.
    """
    breaks = {match.start() for match in re.finditer("://", text)}
    for start, end in spans + [match.span() for match in _LINK.finditer(text)]:
        breaks.update(dot.start() for dot in _DOT_IN_HOST.finditer(text, start, end))
    return breaks
