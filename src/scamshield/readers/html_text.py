"""The text that a reader of an HTML mail sees, with the target of each link beside it."""

import re
from html.parser import HTMLParser

_UNSEEN = frozenset({"script", "style", "title"})
_BLOCKS = frozenset(
    {"p", "div", "br", "hr", "tr", "li", "table", "blockquote", "pre", "section", "form"}
    | {f"h{level}" for level in range(1, 7)}
)
_NO_TARGET = ("#", "cid:", "data:", "javascript:")
_SPACE = re.compile(r"\s+")


def html_to_text(html: str) -> str:
    """Return the visible text of `html`, a line for each block."""
    parser = _TextParser()
    # Browsers read "<![" as a comment, where the standard parser can raise. And it takes quadratic
    # time over tags that never close, which a browser does not show either.
    html = html.replace("<![", "<!x[")
    parser.feed(html)
    if not parser.rawdata.startswith("<"):
        parser.close()
    parser.end_link()
    lines = (_SPACE.sub(" ", line).strip() for line in "".join(parser.parts).split("\n"))
    return "\n".join(line for line in lines if line)


class _TextParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._unseen: str | None = None
        self._link: tuple[str, int] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        # Of repeated attributes, a browser obeys the first.
        values = {name: (value or "").strip() for name, value in reversed(attrs)}
        if tag in _UNSEEN:
            self._unseen = tag
        elif tag == "body":
            self._unseen = None
        elif tag in _BLOCKS:
            self.parts.append("\n")
        elif tag in ("td", "th", "img"):
            self.parts.append(f" {values.get('alt', '')} ")
        if tag in ("a", "area", "form"):
            self.end_link()
            target = re.sub(r"[\t\r\n]", "", values.get("href") or values.get("action", ""))
            if target and not target.lower().startswith(_NO_TARGET):
                self._link = (target, len(self.parts))

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = None
        if tag in ("a", "form"):
            self.end_link()
        if tag in _BLOCKS:
            self.parts.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self.parts.append(_SPACE.sub(" ", data))

    def end_link(self) -> None:
        """Write the open link's target, unless its text already is that."""
        if self._link:
            target, start = self._link
            target = re.sub(r"(?i)^(?:mailto|tel):", "", target)
            if "".join(self.parts[start:]).strip() != target:
                self.parts.append(f" ({target}) ")
            self._link = None
