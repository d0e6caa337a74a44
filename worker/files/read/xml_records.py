"""Reads RSS and Atom feeds, and XML whose root holds one element for each record, such as Stack Exchange's dumps."""

import html
import re
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from lexnorm_core import LexnormError
from worker.files.read.json_values import MAX_PAGE_CHARACTERS
from worker.files.read.record import FileRecord
from worker.files.read.text_stream import TextStream
from worker.posts.parsing import MAX_MESSAGE_BYTES, too_large_error
from worker.posts.platforms.markup import html_to_text
from worker.posts.platforms.pages import flattened
from worker.posts.platforms.paths import get_first
from worker.posts.post import InvalidPostError, Skipped
from worker.posts.prose import unread_prose

_FEEDS = ("rss", "feed", "RDF")
_ENTRIES = ("item", "entry")
# A piece of each namespace's address, with its prefix here. WordPress's own elements have none.
_PREFIXES = {"/excerpt/": "excerpt_", "wordpress.org": "", "/content": "content_", "purl.org/dc/": "dc_"}
_PREFIXES |= {"/mrss": "media_", "/Atom": "atom_"}
# The fullest comes first. The others are excerpts of it.
_BODIES = (
    "content_encoded",
    "content",
    "atom_content",
    "description",
    "summary",
    "dc_description",
    "media_description",
)
_READ_OR_KNOWN = (
    "title",
    "author",
    "comment",
    "description",
    "summary",
    "excerpt_encoded",
    "dc_creator",
    "media_title",
)
_is_no_post_type = re.compile(r"attachment|nav_menu_item|revision|custom_css|customize_changeset|wp_.*").fullmatch
_HTML_TAGS = "p|br|div|span|a|b|i|u|em|strong|blockquote|ul|ol|li|h[1-6]|img|s|del|table|aside|code|pre"
# A post may begin with a tag of HTML, or with "<sigh>".
is_xml = re.compile(
    rf"\s*<(?:\?xml|!doctype|(?:rss|feed|rdf:RDF|html)\b|(?!(?:{_HTML_TAGS})\b)[\w:.-]+(?:\s[^<>]*)?>\s*<[\w!])", re.I
).match
_is_web_page = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html\b)", re.IGNORECASE).match


def xml_records(stream: TextStream, text_paths: Sequence[str]) -> Iterator[FileRecord]:
    if _is_web_page(stream.sample):
        raise LexnormError(f"{stream.name} is a web page: export the posts as JSON, CSV or RSS")
    open_elements: list[Element] = []
    started = 0
    unfinished = 0
    for line, size, event, element in _events(stream):
        unfinished += size
        if event == "start":
            open_elements.append(element)
        is_feed = _name_of(open_elements[0].tag) in _FEEDS
        if event == "end":
            open_elements.pop()
        depth = len(open_elements) - (event == "start")
        is_entry = depth in (1, 2) and _name_of(element.tag) in _ENTRIES
        is_record = is_entry if is_feed else depth == 1
        if not is_record:
            if unfinished > MAX_PAGE_CHARACTERS:
                raise LexnormError(
                    f"{stream.name}, line {line}: an element is longer than {MAX_PAGE_CHARACTERS:,} characters"
                )
        elif event == "start":
            started = line
        else:
            for value in _values(element, is_feed, text_paths):
                yield FileRecord(started, value, "feed" if is_feed else "XML")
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
            size += len(piece)
            if size > MAX_PAGE_CHARACTERS:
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


def _values(element: Element, is_feed: bool, text_paths: Sequence[str]) -> list[Any]:
    if not is_feed and sum(map(len, element.itertext())) > MAX_MESSAGE_BYTES:
        return [too_large_error()]
    try:
        return list(_entry_and_comments(element) if is_feed else flattened(_fields(element), text_paths))
    except RecursionError:
        return [InvalidPostError("too_deep", "its XML is nested too deeply")]


def _entry_and_comments(entry: Element) -> Iterator[Any]:
    """WordPress's export keeps an entry's comments inside it."""
    filled = [child for child in entry if len(child) or child.text or child.get("href")]
    parts = {_name_in(entry, child): child for child in reversed(filled)}
    fields = {name: "".join(child.itertext()).strip() or child.get("href") for name, child in parts.items()}
    # YouTube's feeds keep the description in a group.
    parts |= {_name_in(entry, child): child for child in parts.pop("media_group", ())}
    body = next((parts[name] for name in _BODIES if name in parts), None)
    author = parts.get("dc_creator", parts.get("author"))
    post = {
        "id": get_first(fields, "guid id link"),
        "title": _text_of(parts["title"], is_html=False) if "title" in parts else None,
        "body": "" if body is None else _text_of(body, is_html=_name_of(entry.tag) == "item"),
        "created_at": get_first(fields, "pubDate published dc_date updated"),
        "author": None if author is None else next(filter(str.strip, author.itertext()), None),
        "link": fields.get("link"),
    }
    others = {name: _fields(child) for name, child in parts.items() if name not in _READ_OR_KNOWN and child is not body}
    post |= {"other": others} if unread_prose(others) else {}
    is_no_post = _is_no_post_type(fields.get("post_type") or "")
    yield Skipped("not_a_post") if is_no_post else _as_record(post, fields.get("status"))
    for comment in (child for child in entry if _name_in(entry, child) == "comment"):
        own = {_name_of(child.tag).removeprefix("comment_"): child.text for child in comment}
        if own.get("content"):
            post = {"id": own.get("id"), "body": html_to_text(own["content"])[0]}
            post |= {"created_at": get_first(own, "date_gmt date"), "author": own.get("author")}
            yield _as_record(post, own.get("approved"))


def _as_record(post: dict[str, Any], status: str | None) -> Any:
    if len(post["body"]) > MAX_MESSAGE_BYTES:
        return too_large_error()
    return post | {"__deleted": True} if status in ("trash", "post-trashed", "spam") else post


def _name_in(entry: Element, child: Element) -> str:
    """An element from another namespace than its entry's has a prefix, so a picture's "content" is not the post's."""
    namespace, _, name = child.tag.rpartition("}")
    if namespace in ("", entry.tag.rpartition("}")[0]):
        return name
    return next((prefix for mark, prefix in _PREFIXES.items() if mark in namespace), "other_") + name


def _text_of(element: Element, *, is_html: bool) -> Any:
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
