"""Finds the prose of a record that is not in its post's text, so that none is passed over in silence.

A string needs no report if the text has its words, or if its path says what it is, such as a quotation or a biography.
"""

import html
import re
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from typing import Any

from worker.posts.platforms.paths import decoded

#: Fewer words are a name or a label.
MIN_PROSE_WORDS = 3
# Words that all have capitals are a name, unless there are this many.
_WORDS_OF_A_HEADLINE = 5
# The name of a drug or a condition may have this many.
_MAX_WORDS_OF_A_LABEL = 8
# Each comparison searches the text, so this bound keeps the time linear. Further strings are reported.
_MAX_COMPARED_STRINGS = 200
# A name is copied into the path of everything below it.
_MAX_NAME_LENGTH = 200

find_words = re.compile(r"(?<!\S)[^\W\d_]+").findall
# A name or a label, such as "High blood pressure", has none of these.
_has_sentence_word = re.compile(
    r"(?i)(?<!\S)(?:i|i['’]\w+|my|me|we|you|he|she|it|they|this|is|was|are|has|had|have|gave|after|since)(?!\S)"
).search
_names_a_label = re.compile(
    r"(?:name|condition|drug|product|ingredient|indication|categor|tag|label|location|country|source|status|type|reason"
    r"|date|time|_at|author|user|from|actor|forum|community|group|page|file|photo|thumbnail)(?:s|y|ies|\.\*)*$"
).search
_PROFILES = "users?|author|accounts?|creator|owner|profile|moderators?|community|channel|guild|subreddit|music"
_OF_A_PROFILE = r"\w*(?:description|name)|note|about|summary|topic|title|sidebar|value|location"
_OTHER_POSTS = r"quot\w*|retweet\w*|reblog|referenced_\w+|cross_?post\w*|(?:in_?)?reply_?to\w*|parent|root|includes"
_OTHER_POSTS += "|previous_message|before|(?:suggested|related)_topics"
_PREVIEWS = r"embeds?|card|oembed|\w*preview|link_counts|links"
_ANNOTATIONS = r"\w*entities|blocks|context_annotations|all_awardings|schema"
_TEXTS = r"\w*(?:text|title|name|description|body|content|html)|summary|value|doc|fallback|excerpt"
_KNOWN_PATHS = (
    rf"(?:{_PROFILES})_?(?:description|title|name|location)",
    rf"(?:{_PROFILES})\w*\.(?:(?:\*|result|legacy|fields|source|profile)\.)*(?:{_OF_A_PROFILE})",
    r"\w*(?:bio|biography|signature|(?:display|nick|screen|user)_?name|user_?agent)",
    # Telegram's export has notes of its own here.
    r"about|file|photo|thumbnail",
    r"\w*flair\w*(?:\.\*\.t)?",
    rf"(?:{_OTHER_POSTS}|{_PREVIEWS}|{_ANNOTATIONS})\.(?:.*\.)?(?:{_TEXTS})",
    rf"(?:quoted|retweet|parent)_(?:{_TEXTS})",
    r"attachments\.\*\.\w*(?:text|title|fallback|name)",
    # The title of what a comment is about.
    r"(?:link|topic|thread|story|fancy|video)_title",
    # Further renderings. A scraper for Instagram repeats one of a post's replies.
    r"selftext_html|body_html|firstcomment",
)
_has_known_path = re.compile(rf"(?:^|\.)(?:{'|'.join(_KNOWN_PATHS)})$").search
_drop_markup = re.compile(r"<[^<>]*>|https?://\S+|[^\w<]+|[_<]").sub


def is_prose(value: Any) -> bool:
    return isinstance(value, str) and len(find_words(value)) >= MIN_PROSE_WORDS


def unread_prose(record: Any, text: str = "", known: Sequence[Any] = (), taken: Container[int] = ()) -> dict[str, str]:
    """Returns the prose that is not in `text` or `known`, by its path. It passes over objects whose `id` is `taken`."""
    found: dict[str, list[str]] = {}
    letters = None
    compared = 0
    for path, value in _strings_with_spaces(record, taken):
        if value == text or is_accounted_for(path) or not reads_as_prose(value, path):
            continue
        compared += 1
        if compared <= _MAX_COMPARED_STRINGS:
            if value in known or value in text:
                continue
            letters = letters or _letters_of(text)
            if _letters_of(value) in letters:
                continue
        found.setdefault(path, []).append(value)
    return {path: "\n\n".join(values) for path, values in found.items()}


@lru_cache(4096)
def is_accounted_for(path: str) -> bool:
    return bool(_has_known_path(path[-_MAX_NAME_LENGTH:].lower()))


def reads_as_prose(value: str, path: str) -> bool:
    words = find_words(value)
    if len(words) < MIN_PROSE_WORDS:
        return False
    if len(words) > _MAX_WORDS_OF_A_LABEL or _has_sentence_word(value):
        return True
    is_a_name = len(words) < _WORDS_OF_A_HEADLINE and all(map(str.istitle, words))
    return not (is_a_name or _names_a_label(path[-_MAX_NAME_LENGTH:].lower()))


def _strings_with_spaces(record: Any, taken: Container[int]) -> Iterator[tuple[str, str]]:
    waiting = [("", record)]
    # The loop reaches what it appends.
    for prefix, holder in waiting:
        for name, value in holder.items() if type(holder) is not list else (("*", item) for item in holder):
            if type(value) is str:
                if " " not in value or id(value) in taken:
                    continue
                value = decoded(value)
                if type(value) is str:
                    yield prefix + name[:_MAX_NAME_LENGTH], value
            if (type(value) is dict or type(value) is list) and value and id(value) not in taken:
                waiting.append((f"{prefix}{name[:_MAX_NAME_LENGTH]}.", value))


def _letters_of(text: str) -> str:
    """Returns what is the same in every rendering of a text: as HTML or Markdown, with short links or long."""
    return _drop_markup("", html.unescape(text)).lower()
