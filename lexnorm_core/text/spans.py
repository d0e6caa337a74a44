"""A stretch of a text that is no prose, and the words that a search for one must not take in."""

from typing import NamedTuple


class Span(NamedTuple):
    """A sure address is a "url" or an "email", and is masked.

    A "link" may be an address, or may be words with a space missing. It is left as written, unless the post is being
    redacted. The other kinds are "handle", "phone", "hashtag", "tag", "entity" and "name".
    """

    start: int
    end: int
    kind: str


#: Losing one of these to the address that it touches would reverse what a post says.
NEGATIONS = frozenset({"no", "not", "never", "none", "nothing", "without", "cannot"})
#: A pattern for the words before which "@" says "at", as in "50mg@bedtime".
WHEN_OR_WHERE = "night|nite|bedtime|bed|dinner|lunch|breakfast|noon|midnight|home|work|once|first|times|least"
