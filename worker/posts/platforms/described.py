"""Reads the platforms whose payloads are simple enough to be described as data."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from worker.posts.html_text import html_to_text
from worker.posts.platforms.payload import (
    RawPost,
    Record,
    deletion,
    get_first,
    get_items,
    get_path,
    has_all,
    is_marked,
    with_title,
)
from worker.posts.post import Skipped

Paths = tuple[str, ...]


class Description(NamedTuple):
    """Says where a platform keeps each part of a post. Of several paths, the first that has a value is used."""

    name: str
    #: The record has all these paths, and no other platform's has. The first is a key of the record itself.
    marks: Paths
    text: Paths
    id: Paths
    time: Paths
    author: Paths
    title: Paths = ()
    #: With none, the community is the platform's name.
    community: Paths = ()
    is_html: bool = False
    #: A true value at one of these says that the post is deleted, is an edit, or is a repost.
    deleted: Paths = ()
    edited: Paths = ()
    repost: Paths = ()
    url: Paths = ()
    #: What the post's address has before the value at `url`.
    url_prefix: str = ""
    #: A path, and its values that mark the platform's own notices.
    notices: tuple[str, Collection[Any]] = ("", ())


class Page(NamedTuple):
    """Describes an export whose posts need something from the top of the file."""

    marks: Paths
    posts: str
    #: Fields to give each post, with their paths in the page.
    shared: Mapping[str, str]


_DISCORD_NOTICES = ["GuildMemberJoin", "RecipientAdd", "RecipientRemove", "Call", "ChannelNameChange", "ThreadCreated"]
_DISCORD_NOTICES += ["ChannelIconChange", "ChannelPinnedMessage"]
_FORWARDED = ("forwardedMessage.content", "message_snapshots.0.message.content")
_SLACK_NOTICES = ("channel_join", "channel_leave", "channel_topic", "channel_purpose", "channel_name", "pinned_item")
_TELEGRAM = Description(
    "telegram", ("date_unixtime", "type"), ("text",), ("id",), ("date_unixtime", "date"), ("from_id", "from"),
    community=("chat_name",), repost=("forwarded_from",), notices=("type", ("service",)), edited=("edited",),
)  # fmt: skip
_DISCORD = Description(
    "discord", ("isPinned", "author.isBot"), ("content", *_FORWARDED), ("id",), ("timestamp",), ("author.id",),
    community=("channel_name",), notices=("type", (*_DISCORD_NOTICES, *range(1, 19))),
    edited=("edited_timestamp", "timestampEdited"),
)  # fmt: skip
_SLACK = Description(
    "slack", ("ts", "type", "user", "text"), ("text",), ("client_msg_id", "ts"), ("ts",), ("user",),
    notices=("subtype", _SLACK_NOTICES), edited=("edited",), url=("permalink",),
)  # fmt: skip
_STACK_EXCHANGE = Description(
    "stackexchange", ("creation_date", "question_id"), ("body", "body_markdown"),
    ("comment_id", "answer_id", "question_id"), ("creation_date",), ("owner.user_id",), ("title",), is_html=True,
    edited=("last_edit_date", "edited"), url=("link",),
)  # fmt: skip
_STACK_EXCHANGE_DUMP = Description(
    "stackexchange", ("PostTypeId", "CreationDate"), ("Body",), ("Id",), ("CreationDate",), ("OwnerUserId",),
    ("Title",), is_html=True, edited=("LastEditDate",), deleted=("DeletionDate",),
)  # fmt: skip
_HACKER_NEWS = Description(
    "hackernews", ("by", "time", "type", "parent"), ("text",), ("id",), ("time",), ("by",), ("title",), is_html=True,
    deleted=("deleted",), url=("objectID", "id"), url_prefix="https://news.ycombinator.com/item?id=",
)  # fmt: skip

# fmt: off
PLATFORMS = (
    _TELEGRAM,
    _TELEGRAM._replace(marks=("from_id", "type", "date", "text")),
    _TELEGRAM._replace(marks=("actor_id", "action", "type", "date")),
    _DISCORD,
    _DISCORD._replace(marks=("mention_everyone", "channel_id")),
    _STACK_EXCHANGE,
    _STACK_EXCHANGE._replace(marks=("creation_date", "comment_id", "post_id", "edited")),
    _STACK_EXCHANGE_DUMP,
    _STACK_EXCHANGE_DUMP._replace(marks=("PostId", "CreationDate", "Score"), text=("Text",), author=("UserId",),
                                  is_html=False),
    _HACKER_NEWS,
    _HACKER_NEWS._replace(marks=("deleted", "time", "type", "parent")),
    _HACKER_NEWS._replace(marks=("by", "time", "type", "descendants")),
    _HACKER_NEWS._replace(marks=("objectID", "created_at_i"), text=("comment_text", "story_text"), id=("objectID",),
                          time=("created_at_i",), author=("author",)),
    Description("4chan", ("resto", "no"), ("com",), ("no",), ("time",), ("trip", "id"), ("sub",), is_html=True),
    Description("lemmy", ("comment", "comment.ap_id"), ("comment.content",), ("comment.id",),
                ("comment.published", "comment.published_at"), ("creator.actor_id", "creator.id"),
                community=("community.name",), deleted=("comment.deleted", "comment.removed"),
                edited=("comment.updated", "comment.updated_at"), url=("comment.ap_id",)),
    Description("lemmy", ("post", "post.ap_id"), ("post.body",), ("post.id",), ("post.published", "post.published_at"),
                ("creator.actor_id", "creator.id"), ("post.name",), ("community.name",),
                deleted=("post.deleted", "post.removed"), edited=("post.updated", "post.updated_at"),
                url=("post.ap_id",)),
    _SLACK,
    Description("tiktok", ("createTime", "desc"), ("desc",), ("id",), ("createTime",), ("author.id", "author")),
    Description("instagram", ("taken_at", "pk"), ("caption.text", "caption_text"), ("pk",), ("taken_at",),
                ("user.pk", "user.username"), edited=("caption_is_edited",), url=("code",),
                url_prefix="https://www.instagram.com/p/"),
    Description("wordpress", ("date_gmt", "content.rendered"), ("content.rendered",), ("id",), ("date_gmt",),
                ("author_name", "author"), ("title.rendered",), is_html=True, url=("link",)),
    Description("teams", ("messageType", "body.contentType"), ("body.content",), ("id",), ("createdDateTime",),
                ("from.user.id",), ("subject",), is_html=True, deleted=("deletedDateTime",),
                edited=("lastEditedDateTime",), url=("webUrl",)),
    Description("openfda", ("safetyreportid", "patient.summary.narrativeincludeclinical"),
                ("patient.summary.narrativeincludeclinical",), ("safetyreportid",), ("receivedate",), ()),
    # X's own web client, as scrapers save it.
    Description("twitter", ("rest_id", "legacy.full_text"),
                ("note_tweet.note_tweet_results.result.text", "legacy.full_text"), ("rest_id",), ("legacy.created_at",),
                ("legacy.user_id_str",), repost=("legacy.retweeted_status_result",), url=("rest_id",),
                url_prefix="https://x.com/i/status/"),
)
PAGES = (
    Page(("guild.id", "channel.name"), "messages", {"channel_name": "channel.name"}),
    Page(("id", "type", "name", "messages.0.date"), "messages", {"chat_name": "name"}),
)
# fmt: on
_FIRST_MARKS = frozenset(platform.marks[0] for platform in PLATFORMS)


def read(record: Record) -> RawPost | Skipped | None:
    if _FIRST_MARKS.isdisjoint(record):
        return None
    if record.get("type") == "message" and record.get("subtype") in ("message_changed", "message_deleted", "tombstone"):
        return _slack_change(record)
    return next((_read_as(platform, record) for platform in PLATFORMS if has_all(record, platform.marks)), None)


def split(record: Record) -> list[Any] | None:
    for page in PAGES:
        if isinstance(record.get(page.posts), list) and has_all(record, page.marks):
            shared = {name: get_path(record, path) for name, path in page.shared.items()}
            return [shared | post if isinstance(post, dict) else post for post in get_items(record, page.posts)]
    return None


def _slack_change(event: Record) -> RawPost | Skipped | None:
    """A deleted message that has replies is changed into a tombstone."""
    message = event["message"] if isinstance(event.get("message"), dict) else event
    if message.get("subtype") in ("message_deleted", "tombstone"):
        paths = "previous_message.client_msg_id", "previous_message.ts", "deleted_ts", "message.ts", "client_msg_id"
        return deletion("slack", get_first(event, *paths, "ts"))
    return _read_as(_SLACK, message | {"edited": True})


def _read_as(platform: Description, record: Record) -> RawPost | Skipped | None:
    is_deleted = is_marked(record, *platform.deleted)
    path, notices = platform.notices
    if get_path(record, path) in notices:
        return Skipped("not_a_post", is_certain=True)
    text = _joined(get_first(record, *platform.text))
    title = get_first(record, *platform.title)
    links = list[str]()
    if not (text or title or is_deleted):
        # A picture or a sticker alone.
        return Skipped("not_a_post")
    if platform.is_html and isinstance(text, str):
        text, links = html_to_text(text)
    url = get_first(record, *platform.url)
    return RawPost(
        platform=platform.name,
        text=with_title(html_to_text(title)[0] if platform.is_html and isinstance(title, str) else title, text or ""),
        id=get_first(record, *platform.id),
        time=get_first(record, *platform.time),
        community=get_first(record, *platform.community) or platform.name,
        is_repost=any(get_path(record, path) for path in platform.repost),
        links=links,
        author=get_first(record, *platform.author),
        url=url and f"{platform.url_prefix}{url}",
        is_edit=is_marked(record, *platform.edited),
        is_deleted=is_deleted,
    )


def _joined(text: Any) -> Any:
    """Telegram gives a text with any formatting as a list of pieces."""
    if not isinstance(text, list):
        return text
    pieces = [piece if isinstance(piece, str) else _text_of_piece(piece) for piece in text]
    return "".join(pieces) if all(isinstance(piece, str) for piece in pieces) else text


def _text_of_piece(piece: Any) -> Any:
    text = get_path(piece, "text")
    return f"~~{text}~~" if isinstance(text, str) and get_path(piece, "type") == "strikethrough" else text
