"""Plain text: a message for each line, paragraph or file."""

from collections.abc import Iterable, Iterator

from scamshield.readers.decoding import Line
from scamshield.readers.types import MAX_ROW_CHARS, ROW_TOO_LONG, BadRow, Message, Split


class Block:
    """The lines of one message, kept only while they are within the limit."""

    def __init__(self, first: Line) -> None:
        self._location = f"line {first.number}"
        self._lines: list[str] = []
        self._chars = 0
        self._error: str | None = None
        self.add(first)

    def add(self, line: Line) -> None:
        """Append a line."""
        self._chars += len(line.text) + 1
        too_long = ROW_TOO_LONG if self._chars > MAX_ROW_CHARS + 1 else None
        self._error = self._error or line.error or too_long
        if not self._error:
            self._lines.append(line.text)

    def finish(self) -> Message | BadRow:
        """Return the message, or what was wrong with it."""
        if self._error:
            return BadRow(self._location, self._error)
        return Message(self._location, "\n".join(self._lines).rstrip())


def read_plain(lines: Iterable[Line], split: Split) -> Iterator[Message | BadRow]:
    """Yield the messages in `lines`. A blank line is never one."""
    block: Block | None = None
    for line in lines:
        blank = not line.text.strip() and not line.error
        if block:
            block.add(line)
        elif not blank:
            block = Block(line)
        if block and (split is Split.LINE or (split is Split.PARAGRAPH and blank)):
            yield block.finish()
            block = None
    if block:
        yield block.finish()
