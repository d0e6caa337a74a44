"""Finds the text, id, time and community in the payloads of the social platforms."""

from collections.abc import Callable
from typing import Any, NamedTuple

from worker.posts import json_codec
from worker.posts.html_text import html_to_text
from worker.posts.post import Skipped

Record = dict[str, Any]

_REMOVED = ("[deleted]", "[removed]")
_TWITTER_NOTICES = {"limit", "scrub_geo", "status_withheld", "user_withheld", "disconnect", "warning"}


class Found(NamedTuple):
    """The values as they stand in the payload, not yet checked."""

    platform: str | None
    text: Any
    id: Any
    time: Any
    community: Any
    is_repost: bool = False


def dig(value: Any, path: str) -> Any:
    """The value at a dotted path, in which a number indexes a list. None if there is none."""
    if isinstance(value, dict) and path in value:
        return value[path]
    for step in path.split("."):
        if isinstance(value, list) and step.isdecimal() and int(step) < len(value):
            value = value[int(step)]
        elif isinstance(value, dict):
            value = value.get(step)
        else:
            return None
    return value


def first(record: Any, *paths: str) -> Any:
    return next((value for path in paths if (value := dig(record, path)) not in (None, "")), None)


def recognize(record: Record) -> Found | Skipped | None:
    readers: tuple[Callable[[Record], Found | Skipped | None], ...] = (
        _bluesky,
        _reddit,
        _mastodon,
        _twitter_v1,
        _twitter_v2,
    )
    return next((found for read in readers if (found := read(record))), None)


def posts_in_page(record: Record) -> list[Any] | None:
    """The posts of an API response that holds several."""
    if record.get("kind") == "Listing" and isinstance(children := dig(record, "data.children"), list):
        return children
    if "text" not in record and isinstance(tweets := record.get("data"), list):
        return [{"data": tweet, "includes": {"tweets": _retweeted(record, tweet)}} for tweet in tweets]
    lists = [value for value in record.values() if isinstance(value, list) and isinstance(dig(value, "0"), dict)]
    return (
        lists[0]
        if len(lists) == 1 and {"posts", "statuses", "items", "results"} & record.keys() and "id" not in record
        else None
    )


def _twitter_v1(record: Record) -> Found | Skipped | None:
    if len(record) == 1 and (dig(record, "delete.status") or _TWITTER_NOTICES & record.keys()):
        return Skipped("deleted" if "delete" in record else "not_a_post")
    tweet = record["tweet"] if isinstance(record.get("tweet"), dict) and "text" not in record else record
    if not {"id_str", "full_text", "extended_tweet", "retweeted_status"} & tweet.keys():
        return None
    paths = ("extended_tweet.full_text", "full_text", "text")
    text, original = first(tweet, *paths), tweet.get("retweeted_status")
    # A retweet's own text is cut short.
    if isinstance(whole := first(original, *paths), str):
        text = _retweet_prefix(text) + whole
    time = first(tweet, "created_at", "timestamp_ms")
    return Found("twitter", text, first(tweet, "id_str", "id"), time, "twitter", bool(original))


def _twitter_v2(record: Record) -> Found | None:
    wrapped = isinstance(record.get("data"), dict) and "text" in record["data"] and "text" not in record
    tweet = record["data"] if wrapped else record
    if not wrapped and not {"edit_history_tweet_ids", "note_tweet", "referenced_tweets"} & tweet.keys():
        return None
    text = first(tweet, "note_tweet.text", "text")
    if isinstance(whole := first(_retweeted(record, tweet), "0.note_tweet.text", "0.text"), str):
        text = _retweet_prefix(text) + whole
    community = first(record, "matching_rules.0.tag") or "twitter"
    return Found("twitter", text, tweet.get("id"), tweet.get("created_at"), community, _retweeted_id(tweet) is not None)


def _retweeted_id(tweet: Any) -> Any:
    references = _as_list(dig(tweet, "referenced_tweets"))
    return next((dig(reference, "id") for reference in references if dig(reference, "type") == "retweeted"), None)


def _retweeted(response: Record, tweet: Any) -> list[Any]:
    wanted = _retweeted_id(tweet)
    return [other for other in _as_list(dig(response, "includes.tweets")) if wanted and dig(other, "id") == wanted]


def _retweet_prefix(text: Any) -> str:
    return text.partition(": ")[0] + ": " if isinstance(text, str) and text.startswith("RT @") and ": " in text else ""


def _reddit(record: Record) -> Found | Skipped | None:
    thing = record["data"] if record.get("kind") in ("t1", "t3") and isinstance(record.get("data"), dict) else record
    has_origin = "subreddit" in thing or "created_utc" in thing
    if "text" in thing or not ("selftext" in thing or (has_origin and ("body" in thing or "title" in thing))):
        return None
    parts = [part for name in ("title", "selftext", "body") if (part := thing.get(name)) not in (None, "")]
    kept = [part for part in parts if part not in _REMOVED]
    if parts and not kept:
        return Skipped("deleted")
    text = "\n\n".join(kept) if all(isinstance(part, str) for part in kept) else kept
    time = first(thing, "created_utc", "created", "created_at")
    return Found(
        "reddit", text, first(thing, "id", "name"), time, thing.get("subreddit"), bool(thing.get("crosspost_parent"))
    )


def _mastodon(record: Record) -> Found | Skipped | None:
    if "event" in record and isinstance(record.get("payload"), str) and "text" not in record:
        if record["event"] not in ("update", "status.update"):
            return Skipped("deleted" if record["event"] == "delete" else "not_a_post")
        record = json_codec.decode(record["payload"])
    if not isinstance(content := dig(record, "content"), str) or isinstance(record.get("text"), str):
        return None
    if not ({"account", "spoiler_text", "reblog"} & record.keys() or content.startswith("<p>")):
        return None
    status = record["reblog"] if isinstance(dig(record, "reblog.content"), str) else record
    parts = [status.get("spoiler_text"), html_to_text(status["content"])]
    text = "\n\n".join(part for part in parts if part and isinstance(part, str))
    address = str(first(record, "uri", "url", "account.url"))
    server = address.split("/")[2] if address.startswith(("https://", "http://")) else "mastodon"
    return Found("mastodon", text, record.get("id"), record.get("created_at"), server, status is not record)


def _bluesky(record: Record) -> Found | Skipped | None:
    if "did" not in record or "text" in record or not ("time_us" in record or "commit" in record):
        return None
    if dig(record, "commit.operation") == "delete":
        return Skipped("deleted")
    if dig(record, "commit.collection") != "app.bsky.feed.post":
        return Skipped("not_a_post")
    address = f"at://{record['did']}/app.bsky.feed.post/{dig(record, 'commit.rkey')}"
    time = first(record, "commit.record.createdAt", "time_us")
    return Found("bluesky", dig(record, "commit.record.text"), address, time, "bluesky")


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
