"""The text that a student typed into an LMS's rich-text box."""

from __future__ import annotations

import re
from html.parser import HTMLParser

_BLOCKS = {"p", "div", "br", "li", "tr", "pre", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"}
# Struck-out text is an answer withdrawn.
_UNSEEN = {"title", "script", "style", "s", "del", "strike"}


class _Text(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.open: set[str] = set()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.open.add(tag)
        self.parts.append("\n" if tag in _BLOCKS else {"sup": "^", "td": " "}.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        self.open.discard(tag)
        if tag in _BLOCKS:
            self.parts.append("\n")

    def handle_data(self, data: str) -> None:
        if not self.open & _UNSEEN:
            self.parts.append(data)


def html_text(html: str) -> str:
    """One line for each paragraph, and a superscript as an exponent."""
    parser = _Text()
    # The parser raises on a marked section that it does not know.
    parser.feed(html.replace("<![", "<!-["))
    parser.close()
    text = re.sub(r"\^(?=[°º])", "", "".join(parser.parts))
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.split("\n"))))
