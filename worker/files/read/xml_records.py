"""Reads RSS and Atom feeds, and XML whose root holds one element for each record, such as Stack Exchange's dumps."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from lexnorm_core import LexnormError
from worker.files.read.json_values import MAX_PAGE_CHARACTERS
from worker.files.read.record import FileRecord
from worker.files.read.text_stream import TextStream
from worker.posts.html_text import html_to_text
from worker.posts.parsing import MAX_MESSAGE_BYTES, too_large_error
from worker.posts.platforms.payload import get_first
from worker.posts.post import InvalidPostError

_FEEDS = ("rss", "feed", "RDF")
_ENTRIES = ("item", "entry")
_HTML_TAGS = "p|br|div|span|a|b|i|u|em|strong|blockquote|ul|ol|li|h[1-6]|img|s|del|table|aside|code|pre"
# A post may begin with a tag of HTML, or with "<sigh>".
is_xml = re.compile(
    rf"\s*<(?:\?xml|!doctype|(?:rss|feed|rdf:RDF|html)\b|(?!(?:{_HTML_TAGS})\b)[\w:.-]+(?:\s[^<>]*)?>\s*<[\w!])", re.I
).match
_is_web_page = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html\b)", re.IGNORECASE).match


def xml_records(stream: TextStream) -> Iterator[FileRecord]:
    if _is_web_page(stream.sample):
        raise LexnormError(f"{stream.name} is a web page: export the posts as JSON, CSV or RSS")
    open_elements: list[Element] = []
    started = unfinished = 0
    for line, size, event, element in _events(stream):
        unfinished += size
        if event == "start":
            open_elements.append(element)
        is_feed = _name_of(open_elements[0].tag) in _FEEDS
        if event == "end":
            open_elements.pop()
        depth = len(open_elements) - (event == "start")
        if not (depth in (1, 2) and _name_of(element.tag) in _ENTRIES if is_feed else depth == 1):
            if unfinished > MAX_PAGE_CHARACTERS:
                raise LexnormError(
                    f"{stream.name}, line {line}: an element is longer than {MAX_PAGE_CHARACTERS:,} characters"
                )
        elif event == "start":
            started = line
        else:
            yield _record(started, element, is_feed)
            yield from _comments(started, element) if is_feed else ()
            open_elements[-1].remove(element)
            unfinished = 0


def _events(stream: TextStream) -> Iterator[tuple[int, int, str, Element]]:
    """Yields each event with its line, and with how many characters were read since the last."""
    parser: Any = XMLPullParser(("start", "end"))
    line = 1
    size = 0
    has_begun = False
    try:
        while piece := stream.file.readline(MAX_MESSAGE_BYTES):
            if "<!ENTITY" in piece and not has_begun:
                raise LexnormError(f"{stream.name} is XML that declares entities, which is not read")
            if (size := size + len(piece)) > MAX_PAGE_CHARACTERS:
                raise InvalidPostError("too_large", f"an element is longer than {MAX_PAGE_CHARACTERS:,} characters")
            parser.feed(piece if has_begun else piece.lstrip("\ufeff \n"))
            for event, element in parser.read_events():
                yield line, size, event, element
                size = 0
                has_begun = True
            line += piece.endswith("\n")
        parser.close()
    except (ParseError, InvalidPostError) as error:
        cause = str(error).partition(": line")[0]
        raise LexnormError(f"{stream.name}, line {line}: the XML cannot be read past here: {cause}") from None


def _record(line: int, element: Element, is_feed: bool) -> FileRecord:
    try:
        value = _entry(element) if is_feed else _fields(element)
    except RecursionError:
        return FileRecord(line, InvalidPostError("too_deep", "its XML is nested too deeply"), "XML")
    is_too_large = sum(map(len, element.itertext())) > MAX_MESSAGE_BYTES
    return FileRecord(line, too_large_error() if is_too_large else value, "feed" if is_feed else "XML")


def _comments(line: int, entry: Element) -> Iterator[FileRecord]:
    """Yields the comments that WordPress's export keeps inside an entry."""
    for comment in entry:
        fields = {_name_of(child.tag).removeprefix("comment_"): child.text for child in comment}
        if _name_of(comment.tag) == "comment" and (text := fields.get("content")):
            post = {
                "id": fields.get("id"),
                "body": html_to_text(text)[0],
                "created_at": get_first(fields, "date_gmt", "date"),
                "author": fields.get("author"),
            }
            yield FileRecord(line, too_large_error() if len(text) > MAX_MESSAGE_BYTES else post, "feed")


def _entry(element: Element) -> dict[str, Any]:
    parts = {_name_of(child.tag): child for child in reversed(element) if len(child) or child.text or child.get("href")}
    fields = {name: "".join(child.itertext()).strip() or child.get("href") for name, child in parts.items()}
    # YouTube's feeds keep the description in a group.
    parts |= {_name_of(child.tag): child for child in parts.get("group", ()) if _name_of(child.tag) == "description"}
    body = next((parts[name] for name in ("encoded", "content", "description", "summary") if name in parts), None)
    author = parts.get("creator", parts.get("author"))
    return {
        "id": get_first(fields, "guid", "id", "link"),
        "title": _text_of(parts["title"], is_html=False) if "title" in parts else None,
        "body": "" if body is None else _text_of(body, is_html=_name_of(element.tag) == "item"),
        "created_at": get_first(fields, "pubDate", "published", "date", "updated"),
        "author": None if author is None else next(filter(str.strip, author.itertext()), None),
        "link": fields.get("link"),
    }


def _text_of(element: Element, *, is_html: bool) -> str:
    """Atom says whether a text is HTML, and in RSS a description always is."""
    if len(element):
        return html_to_text(_as_html(element))[0]
    text = element.text or ""
    return html_to_text(text)[0] if is_html or "html" in element.get("type", "") else text.strip()


def _as_html(element: Element) -> str:
    parts = [html.escape(element.text or "")]
    for child in element:
        name = _name_of(child.tag)
        parts.append(f"<{name}>{_as_html(child)}</{name}>{html.escape(child.tail or '')}")
    return "".join(parts)


def _fields(element: Element) -> Any:
    """Returns an element as JSON would hold it. Children with one name make a list, as does a plural of them."""
    fields: dict[str, Any] = {_name_of(name): value for name, value in element.attrib.items()}
    if not len(element) or "".join([element.text or "", *(child.tail or "" for child in element)]).strip():
        text = _text_of(element, is_html=False)
        return fields | {"text": text} if fields and text else fields or text
    children: dict[str, list[Any]] = {}
    for child in element:
        children.setdefault(_name_of(child.tag), []).append(_fields(child))
    if not fields and len(children) == 1 and _name_of(element.tag).endswith("s"):
        return next(iter(children.values()))
    return fields | {name: values if len(values) > 1 else values[0] for name, values in children.items()}


def _name_of(tag: str) -> str:
    return tag.rpartition("}")[2]
