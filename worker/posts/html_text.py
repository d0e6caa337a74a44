"""The text that a reader sees in a piece of HTML."""

from html.parser import HTMLParser

_BREAKS = {"p": "\n\n", "br": "\n", "li": "\n", "blockquote": "\n\n", "div": "\n"}


class _TextCollector(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if self.parts and tag in _BREAKS:
            self.parts.append(_BREAKS[tag])

    def handle_data(self, data: str) -> None:
        self.parts.append(data)


def html_to_text(html: str) -> str:
    # A "<" that nothing closes is text. Left to the parser, each would make it scan to the end.
    *pieces, rest = html.replace("<![", "&lt;![").split(">")
    escaped = [piece.replace("<", "&lt;", piece.count("<") - 1) if "<" in piece else piece for piece in pieces]
    collector = _TextCollector()
    collector.feed(">".join([*escaped, rest.replace("<", "&lt;")]))
    collector.close()
    return "".join(collector.parts).strip()
