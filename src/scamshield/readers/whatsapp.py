"""WhatsApp's "Export chat" text, from Android and iPhone."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from scamshield.readers.decoding import Line
from scamshield.readers.plain import Block
from scamshield.readers.types import BadRow, Message

# The phone's locale sets the order, the separators, the digits and the word for "pm".
_DATE = r"\d{1,4}[./-]\s?\d{1,2}[./-]\s?\d{1,4}\.?"
_HALF_DAY = r"(?:[^\s\d\[\],:–-]{1,12}(?:\s[mM]\.)?)"
_TIME = rf"(?:{_HALF_DAY}\s?)?\d{{1,2}}[:.]\d\d(?:[:.]\d\d)?(?:\s?{_HALF_DAY})?"
_STAMP = re.compile(
    rf"[\u200e\u200f]?(?:\[(?:{_DATE},?\s{_TIME}|{_TIME},\s{_DATE})\]|{_DATE},?\s{_TIME}\s[-–])\s"
)
_AUTHOR = re.compile(r"(.{1,100}?):(?:\s|$)")
_DIRECTION_MARKS = re.compile("[\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_PHONE = re.compile(r"\+?\d[\d\s()\u2011-]{6,20}")
_EDITED = "<This message was edited>"
# iPhone marks these with U+200E, but a scammer can type that too: only known wording is left out.
_PLACEHOLDER = re.compile(
    r"<Media omitted>|<मीडिया के बिना>|null|(?:image|video|audio|sticker|GIF|document) omitted"
    r"|Contact card omitted|This message was deleted\.?|You deleted this message\.?"
    r"|Missed (?:voice|video) call(?:[.,] Tap to call back)?"
    r"|Messages and calls are end-to-end encrypted\. (?:No one outside of this chat, not even "
    r"WhatsApp, can read or listen to them|Only people in this chat can read, listen to, or share "
    r"them)\.(?: Tap to learn more\.| Learn more\.)?"
)


def is_whatsapp(lines: list[str]) -> bool:
    """Whether `lines`, the first of a file that are not blank, open a chat export."""
    stamps = [stamp for line in lines if (stamp := _STAMP.match(line))]
    has_author = any(_AUTHOR.match(stamp.string, stamp.end()) for stamp in stamps)
    # A title may come first; one stamp further down is more likely a quotation.
    return has_author and (
        bool(_STAMP.match(lines[0])) or (len(stamps) > 1 and any(map(_STAMP.match, lines[:4])))
    )


def read_whatsapp(lines: Iterable[Line]) -> Iterator[Message | BadRow]:
    """Yield what people wrote, leaving out WhatsApp's own notices."""
    block: Block | None = None
    author: str | None = None
    started = False
    for line in lines:
        if stamp := _STAMP.match(line.text):
            if block:
                yield from _finish(block, author)
            started, block = True, None
            if named := _AUTHOR.match(line.text, stamp.end()):
                author = _DIRECTION_MARKS.sub("", named[1]).lstrip("~").strip()
                block = Block(line._replace(text=line.text[named.end() :]))
        elif block:
            block.add(line)
        elif not started and line.text.strip():
            block = Block(line)
    if block:
        yield from _finish(block, author)


def _finish(block: Block, author: str | None) -> Iterator[Message | BadRow]:
    message = block.finish()
    if isinstance(message, BadRow):
        yield message
        return
    text = message.text.removesuffix(_EDITED).strip(" \n\u200e")
    if text and not _PLACEHOLDER.fullmatch(text.replace("\u200e", "")):
        # A contact's name is chosen by whoever saved it, so only a number is evidence.
        is_number = author is not None and _PHONE.fullmatch(author)
        sender = re.sub(r"[^\d+]", "", author) if author and is_number else None
        yield replace(message, text=text, sender=sender, author=author)
