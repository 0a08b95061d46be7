"""Stream an XML part as events, in bounded memory."""

from collections.abc import Iterator
from typing import IO, Literal
from xml.parsers import expat

from scamshield.readers.types import MAX_ROW_CHARS, ReadError

# ("start", name, attributes), ("end", name, {}) or ("text", a piece of text, {}).
Event = tuple[Literal["start", "end", "text"], str, dict[str, str]]

_CHUNK_BYTES = 65_536
_MAX_DEPTH = 100


def xml_events(stream: IO[bytes]) -> Iterator[Event]:
    """Yield the events of `stream`, with element names stripped of their prefix."""
    events: list[Event] = []
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            raise ReadError("the workbook is damaged (its XML is nested too deeply)")
        events.append(("start", name.rpartition(":")[2], attributes))

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        events.append(("end", name.rpartition(":")[2], {}))

    def refuse_doctype(*_: object) -> None:
        # Entities are declared there, and can expand without bound. No spreadsheet writes one.
        raise ReadError("the workbook is refused: its XML declares a document type")

    parser = expat.ParserCreate(intern=None)
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda text: events.append(("text", text, {}))
    parser.StartDoctypeDeclHandler = refuse_doctype
    silent_bytes = 0
    with stream:
        while True:
            chunk = stream.read(_CHUNK_BYTES)
            try:
                parser.Parse(chunk, not chunk)
            except (expat.ExpatError, LookupError) as error:
                yield from events
                raise ReadError(f"the workbook is damaged ({error})") from None
            # Expat holds a tag or comment until it ends.
            silent_bytes = 0 if events else silent_bytes + len(chunk)
            if silent_bytes > MAX_ROW_CHARS:
                raise ReadError("the workbook is damaged (an XML tag never ends)")
            yield from events
            events.clear()
            if not chunk:
                return
