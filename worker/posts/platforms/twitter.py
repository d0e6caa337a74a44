"""Reads X (Twitter): both versions of its API, its archives, its web client's JSON, and twarc's output."""

from itertools import takewhile
from typing import Any

from worker.posts.platforms.paths import get_first, get_items, get_path
from worker.posts.platforms.payload import RawPost, Record

_TWARC_COLUMN = "referenced_tweets.retweeted.id"
_V2_MARKS = {"edit_history_tweet_ids", "note_tweet", "referenced_tweets", "__twarc", _TWARC_COLUMN}
_V2_MARKS |= {"edit_history_post_ids", "note_post", "referenced_posts"}
_MARKS = {*_V2_MARKS, "id_str", "extended_tweet", "retweeted_status", "rest_id", "noteTweet"}
# Other tools have a "full_text" too.
_V1_COMPANIONS = {"entities", "retweet_count", "favorite_count", "display_text_range", "truncated", "retweeted"}
# A post with no mark of X's is taken for one only if it has no field that X lacks.
_V2_FIELDS = {"id", "text", "created_at", "author_id", "conversation_id", "lang", "public_metrics", "entities", "geo"}
_V2_FIELDS |= {"attachments", "context_annotations", "in_reply_to_user_id", "possibly_sensitive", "reply_settings"}
_V2_FIELDS |= {"source", "withheld", "edit_controls", "display_text_range"}
_V2_RESPONSE = {"data", "includes", "meta", "errors", "matching_rules", "__twarc"}
# A long post has its whole text in a note, and a short form beside it.
_TEXT = "note_tweet.text note_post.text note_tweet.note_tweet_results.result.text noteTweet.core.text"
_TEXT += " extended_tweet.full_text legacy.full_text full_text text"
_ORIGINAL = "retweeted_status legacy.retweeted_status_result.result.tweet legacy.retweeted_status_result.result"
_LINKS = "entities.urls entities.media extended_tweet.entities.urls note_tweet.entities.urls note_post.entities.urls"
# Each version lists all the ids of its post, oldest first.
_HISTORY = "edit_history_tweet_ids edit_history_post_ids edit_history.edit_tweet_ids edit_info.initial.editTweetIds"
_HISTORY += " edit_info.edit.editControlInitial.editTweetIds edit_control.edit_control_initial.edit_tweet_ids"


def read(record: Record) -> RawPost | None:
    tweet = _tweet_in(record)
    text = get_first(tweet, _TEXT) if tweet else None
    if text is None:
        return None
    reference = _retweet_reference(tweet)
    # twarc puts the original inside the reference to it.
    original = get_first(tweet, _ORIGINAL) or (reference and _included(record).get(str(reference.get("id")), reference))
    known = [text, tweet.get("text")]
    # A retweet's own text is cut short.
    whole = original and get_first(original, _TEXT)
    if isinstance(whole, str):
        writer, colon, _ = str(text).partition(": ")
        text = f"{writer}: {whole}" if colon and writer.startswith("RT @") else whole
    if _is_twarc_row(tweet) and isinstance(text, str):
        text = text.replace("\\r", "").replace("\\n", "\n")
    tweet_id = get_first(tweet, "id_str rest_id id noteTweet.noteTweetId")
    earlier = list(takewhile(lambda one: str(one) != str(tweet_id), get_items(tweet, _HISTORY)))
    addresses = [get_path(entity, "url") for one in (tweet, original) if one for entity in get_items(one, _LINKS)]
    return RawPost(
        platform="twitter",
        text=text,
        id=tweet_id,
        time=get_first(tweet, "created_at legacy.created_at timestamp_ms noteTweet.createdAt"),
        community=get_path(record, "matching_rules.0.tag") or "twitter",
        author=get_first(tweet, "author_id user.id_str user.id author.id user_id_str legacy.user_id_str"),
        url=f"https://x.com/i/status/{tweet_id}" if str(tweet_id).isdecimal() else None,
        language=get_first(tweet, "lang legacy.lang"),
        links=[address for address in addresses if isinstance(address, str) and address.startswith("http")],
        known=known,
        replaces=earlier,
        is_repost=bool(original or tweet.get(_TWARC_COLUMN)),
        is_edit=bool(earlier),
    )


def split_page(record: Record) -> list[Any] | None:
    tweets = record.get("data")
    if not (tweets and isinstance(tweets, list) and all(_is_in_response(tweet, record) for tweet in tweets)):
        return None
    included = _included(record)
    originals = (included.get(str(get_path(_retweet_reference(tweet), "id"))) for tweet in tweets)
    pairs = zip(tweets, originals, strict=True)
    return [{"data": tweet, "includes": {"tweets": [original] if original else []}} for tweet, original in pairs]


def _tweet_in(record: Record) -> Any:
    """Returns the record, or the post that it wraps, if that is X's."""
    if "text" not in record and _is_in_response(record.get("data"), record):
        return record["data"]
    is_wrapped = "text" not in record and isinstance(record.get("tweet"), dict)
    tweet = record["tweet"] if is_wrapped else record
    is_first_version = "full_text" in tweet and (is_wrapped or not _V1_COMPANIONS.isdisjoint(tweet))
    is_flat = "conversation_id" in tweet and "author_id" in tweet and str(tweet.get("id")).isdecimal()
    return tweet if is_first_version or is_flat or _is_twarc_row(tweet) or not _MARKS.isdisjoint(tweet) else None


def _is_twarc_row(tweet: Record) -> bool:
    return _TWARC_COLUMN in tweet or ("conversation_id" in tweet and "author.id" in tweet)


def _is_in_response(tweet: Any, response: Record) -> bool:
    if not (isinstance(tweet, dict) and "text" in tweet):
        return False
    if _V2_MARKS & tweet.keys() or get_first(response, "matching_rules meta.result_count includes.tweets") is not None:
        return True
    return isinstance(tweet.get("id"), str) and tweet.keys() <= _V2_FIELDS and response.keys() <= _V2_RESPONSE


def _retweet_reference(tweet: Any) -> Any:
    references = get_items(tweet, "referenced_tweets referenced_posts")
    return next(
        (one for one in references if isinstance(one, dict) and one.get("type") in ("retweeted", "reposted")), None
    )


def _included(response: Record) -> dict[str, Any]:
    return {str(get_path(tweet, "id")): tweet for tweet in get_items(response, "includes.tweets includes.posts")}
