"""Reads X (Twitter): both versions of its API, its archives, and twarc's output."""

from itertools import takewhile
from typing import Any

from worker.posts.platforms.payload import RawPost, Record, deletion, get_first, get_items, get_path
from worker.posts.post import Skipped

_V1_NOTICES = {"limit", "scrub_geo", "status_withheld", "user_withheld", "disconnect", "warning"}
_V1_MARKS = {"id_str", "extended_tweet", "retweeted_status"}
# Other tools have a "full_text" too.
_V1_COMPANIONS = {"entities", "retweet_count", "favorite_count", "display_text_range", "truncated", "retweeted"}
_V2_MARKS = {"edit_history_tweet_ids", "note_tweet", "referenced_tweets", "__twarc"}
_V2_MARKS |= {"edit_history_post_ids", "note_post", "referenced_posts"}
# A post with no mark of X's is taken for one only if it has no field that X lacks.
_V2_FIELDS = {"id", "text", "created_at", "author_id", "conversation_id", "lang", "public_metrics", "entities", "geo"}
_V2_FIELDS |= {"attachments", "context_annotations", "in_reply_to_user_id", "possibly_sensitive", "reply_settings"}
_V2_FIELDS |= {"source", "withheld", "edit_controls", "display_text_range"}
_V2_RESPONSE = {"data", "includes", "meta", "errors", "matching_rules", "__twarc"}
_WHOLE_TEXT = ("note_tweet.text", "note_post.text", "text")
_NOTE_LINKS = ("note_tweet.entities.urls", "note_post.entities.urls")
_HISTORIES: tuple[str, ...] = ("edit_history_tweet_ids", "edit_history_post_ids", "edit_history.edit_tweet_ids")
_HISTORIES += ("edit_info.edit.editControlInitial.editTweetIds", "edit_info.initial.editTweetIds")
_TWARC_COLUMN = "referenced_tweets.retweeted.id"


def read(record: Record) -> RawPost | Skipped | None:
    return _event(record) or _archived_note(record) or _version_1(record) or _version_2(record)


def _with_history(raw: RawPost, tweet: Record) -> RawPost:
    """Adds the address, and the earlier ids. Each version lists all the ids of its post, oldest first."""
    earlier = list(takewhile(lambda one: str(one) != str(raw.id), get_items(tweet, *_HISTORIES)))
    url = f"https://x.com/i/status/{raw.id}" if str(raw.id).isdecimal() else None
    return raw._replace(url=url, is_edit=bool(earlier), replaces=earlier)


def split(record: Record) -> list[Any] | None:
    tweets = record.get("data")
    if not (isinstance(tweets, list) and all(_is_in_response(tweet, record) for tweet in tweets)):
        return None
    if not tweets and not record.keys() <= _V2_RESPONSE:
        return None
    included = _included(record)
    return [{"data": tweet, "includes": {"tweets": _retweeted(included, tweet)}} for tweet in tweets]


def _is_in_response(tweet: Any, response: Record) -> bool:
    if not (isinstance(tweet, dict) and "text" in tweet):
        return False
    if (
        _V2_MARKS & tweet.keys()
        or get_first(response, "matching_rules", "meta.result_count", "includes.tweets") is not None
    ):
        return True
    return isinstance(tweet.get("id"), str) and tweet.keys() <= _V2_FIELDS and response.keys() <= _V2_RESPONSE


def _event(record: Record) -> RawPost | Skipped | None:
    if len(record) == 1 and get_path(record, "delete.status"):
        return deletion("twitter", get_first(record, "delete.status.id_str", "delete.status.id"))
    if len(record) == 1 and (_V1_NOTICES & record.keys() or get_path(record, "delete.favorite")):
        return Skipped("not_a_post")
    if get_path(record, "data.event_type") == "post.delete":
        return deletion("twitter", get_path(record, "data.payload.id"))
    if record.keys() == {"meta"} and get_path(record, "meta.result_count") == 0:
        return Skipped("not_a_post")
    if record.keys() == {"errors"} and get_first(record, "errors.0.disconnect_type", "errors.0.connection_issue"):
        return Skipped("not_a_post")
    # The compliance streams, and the answers to a batch of compliance checks.
    if isinstance(data := record.get("data"), dict) and len(data) == 1 and get_path([*data.values()], "0.event_at"):
        deleted = get_first(data, "delete.tweet.id", "delete.post.id")
        return deletion("twitter", deleted) if deleted else Skipped("not_a_post")
    if {"id", "action"} <= record.keys() <= {"id", "action", "created_at", "redacted_at", "reason"}:
        return deletion("twitter", record["id"]) if record["action"] == "delete" else Skipped("not_a_post")
    return None


def _archived_note(record: Record) -> RawPost | None:
    """Reads the full text of a long post, which an archive stores separately."""
    if (text := get_path(record, "noteTweet.core.text")) is None:
        return None
    return RawPost(
        "twitter", text, get_path(record, "noteTweet.noteTweetId"), get_path(record, "noteTweet.createdAt"), "twitter"
    )


def _version_1(record: Record) -> RawPost | None:
    is_wrapped = isinstance(record.get("tweet"), dict) and "text" not in record
    tweet = record["tweet"] if is_wrapped else record
    if not (_V1_MARKS & tweet.keys() or ("full_text" in tweet and (is_wrapped or _V1_COMPANIONS & tweet.keys()))):
        return None
    paths = ("extended_tweet.full_text", "full_text", "text")
    text = get_first(tweet, *paths)
    original = tweet.get("retweeted_status")
    # A retweet's own text is cut short.
    if isinstance(whole := get_first(original, *paths), str):
        text = _retweet_prefix(text) + whole
    tweet_id = get_first(tweet, "id_str", "id")
    time = get_first(tweet, "created_at", "timestamp_ms")
    links = _links(tweet, original)
    author = get_first(tweet, "user.id_str", "user.id", "user_id_str")
    raw = RawPost("twitter", text, tweet_id, time, "twitter", bool(original), tweet.get("lang"), links, author)
    return _with_history(raw, tweet)


def _version_2(record: Record) -> RawPost | None:
    is_wrapped = "text" not in record and _is_in_response(record.get("data"), record)
    tweet = record["data"] if is_wrapped else record
    is_row = _TWARC_COLUMN in tweet or {"conversation_id", "author.id"} <= tweet.keys()
    is_flat = {"author_id", "conversation_id", "text"} <= tweet.keys() and str(tweet.get("id")).isdecimal()
    if not (is_wrapped or is_row or is_flat or _V2_MARKS & tweet.keys()):
        return None
    text = get_first(tweet, *_WHOLE_TEXT)
    reference = _retweet_reference(tweet)
    # twarc puts the original inside the reference to it.
    original = get_path(_retweeted(_included(record), tweet), "0") or reference
    if isinstance(whole := get_first(original, *_WHOLE_TEXT), str):
        text = _retweet_prefix(text) + whole
    if is_row and isinstance(text, str):
        text = text.replace("\\r", "").replace("\\n", "\n")
    raw = RawPost(
        platform="twitter",
        text=text,
        id=tweet.get("id"),
        time=tweet.get("created_at"),
        community=get_first(record, "matching_rules.0.tag") or "twitter",
        is_repost=bool(reference or tweet.get(_TWARC_COLUMN)),
        language=tweet.get("lang"),
        links=_links(tweet, original),
        author=get_first(tweet, "author_id", "author.id"),
    )
    return _with_history(raw, tweet)


def _retweet_reference(tweet: Any) -> Any:
    references = get_items(tweet, "referenced_tweets", "referenced_posts")
    return next((one for one in references if get_path(one, "type") in ("retweeted", "reposted")), None)


def _included(response: Record) -> dict[str, Any]:
    return {str(get_path(tweet, "id")): tweet for tweet in get_items(response, "includes.tweets", "includes.posts")}


def _retweeted(included: dict[str, Any], tweet: Any) -> list[Any]:
    wanted = get_path(_retweet_reference(tweet), "id")
    return [included[str(wanted)]] if wanted and str(wanted) in included else []


def _retweet_prefix(text: Any) -> str:
    return text.partition(": ")[0] + ": " if isinstance(text, str) and text.startswith("RT @") and ": " in text else ""


def _links(*tweets: Any) -> list[Any]:
    paths = ("entities.urls", "entities.media", "extended_tweet.entities.urls", *_NOTE_LINKS)
    addresses = [get_path(entity, "url") for tweet in tweets for entity in get_items(tweet, *paths)]
    return [address for address in addresses if isinstance(address, str) and address.startswith("http")]
