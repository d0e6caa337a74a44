"""Records with the fields that the platforms really send. All their prose but `TEXT` is of a known kind."""

import json

TEXT = "Week two on the new pen and I feel sick"
OTHER = "These are the words of somebody else"
BIO = "I am a nurse and I have two cats"
WHEN = "2026-01-05T10:00:00Z"

_X_USER = {"id_str": "2", "name": "Jo of the North", "location": "somewhere in the north", "description": BIO}
_TWEET = {
    "id_str": "7",
    "created_at": "Mon Jan 05 10:00:00 +0000 2026",
    "text": "Week two on the new… https://t.co/a",
    "extended_tweet": {
        "full_text": TEXT,
        "entities": {"urls": [{"url": "https://t.co/b", "unwound": {"title": OTHER}}]},
    },
    "source": '<a href="http://twitter.com/download/iphone" rel="nofollow">Twitter for iPhone</a>',
    "user": _X_USER,
    "place": {"full_name": "Stoke on Trent, England", "country": "United States of America"},
    "quoted_status": {"id_str": "6", "text": OTHER, "user": _X_USER, "source": "Twitter for iPhone"},
}
_V2_TWEET = {
    "id": "7",
    "text": TEXT,
    "edit_history_tweet_ids": ["7"],
    "referenced_tweets": [{"type": "quoted", "id": "6"}],
    "context_annotations": [{"domain": {"name": "Interests and Hobbies", "description": OTHER}}],
}
_TOOT = {
    "id": "11",
    "created_at": WHEN,
    "spoiler_text": "",
    "content": f"<p>{TEXT}</p>",
    "application": {"name": "Ice Cubes for Mastodon"},
    "account": {"acct": "jo", "display_name": "Jo is on holiday", "note": BIO, "fields": [{"name": "a", "value": BIO}]},
    "card": {"title": OTHER, "description": OTHER, "provider_name": "The Daily News", "html": "<iframe a b c d e>"},
    "media_attachments": [],
}
_SUBMISSION = {
    "id": "a",
    "subreddit": "gout",
    "title": "Is this normal at all?",
    "selftext": f"**{TEXT}**",
    "selftext_html": f'&lt;div class="md"&gt;&lt;p&gt;{TEXT}&lt;/p&gt;&lt;/div&gt;',
    "link_flair_text": "Question about my meds",
    "author_flair_text": "I was diagnosed in 2019",
    "author_flair_richtext": [{"e": "text", "t": "I was diagnosed in 2019"}],
    "all_awardings": [{"name": "Take My Energy", "description": OTHER}],
    "crosspost_parent_list": [{"title": OTHER, "selftext": OTHER}],
    "created_utc": 1767607200,
}
_COMMENT = {"id": "c", "subreddit": "gout", "body": TEXT, "link_title": OTHER, "replies": ""}
_COMMENT["collapsed_reason"] = "comment score below threshold"
_SKEET = {
    "uri": "at://did:plc:a/app.bsky.feed.post/k",
    "author": {"did": "did:plc:a", "displayName": "Jo is on holiday", "description": BIO},
    "record": {"text": TEXT, "embed": {"external": {"title": OTHER, "description": OTHER}}},
    "embed": {"record": {"value": {"text": OTHER}}},
}
_ON_YOUTUBE = {"textOriginal": TEXT, "textDisplay": f"<b>{TEXT}</b>", "authorDisplayName": "Life with my lupus"}
_ON_DISCOURSE = {
    "id": 91,
    "post_number": 1,
    "cooked": f'<aside class="quote">{OTHER}</aside><p>{TEXT}</p>',
    "raw": f"[quote]{OTHER}[/quote] {TEXT}",
    "user_title": "Leader of the pack",
    "link_counts": [{"title": OTHER}],
}
_ON_TELEGRAM = {
    "id": 2,
    "type": "message",
    "date": WHEN,
    "date_unixtime": "1767607200",
    "from": "Jo of the North",
    "text": [TEXT[:20], {"type": "bold", "text": TEXT[20:]}],
    "text_entities": [{"type": "plain", "text": TEXT[:20]}, {"type": "bold", "text": TEXT[20:]}],
    "photo": "(File not included. Change data exporting settings to download.)",
}
_ON_DISCORD = {
    "id": "9",
    "type": 19,
    "channel_id": "2",
    "mention_everyone": False,
    "content": TEXT,
    "embeds": [{"title": OTHER, "description": OTHER, "footer": {"text": OTHER}}],
    "referenced_message": {"content": OTHER},
}
_ON_SLACK = {"type": "message", "user": "U1", "text": TEXT, "ts": "1767607200.0001", "user_profile": {"title": BIO}}
_ON_LEMMY = {
    "comment": {"id": 3, "ap_id": "https://l.example/comment/3", "content": TEXT},
    "post": {"id": 1, "name": OTHER, "body": OTHER},
    "creator": {"id": 1, "bio": BIO},
    "community": {"name": "gout", "title": "All that is about gout", "description": OTHER},
}
_NOTE = {"type": "Note", "id": "https://m.example/1", "content": f"<p>{TEXT}</p>", "contentMap": {"en": TEXT}}
_ROW = {"id": 7, "body": TEXT}

PAYLOADS = {
    "X v1.1": _TWEET,
    "X v2": {"data": [_V2_TWEET], "includes": {"tweets": [{"id": "6", "text": OTHER}], "users": [_X_USER]}},
    "Mastodon": _TOOT,
    "a boost": _TOOT | {"content": "", "reblog": _TOOT},
    "Mastodon's stream": {"event": "update", "payload": json.dumps(_TOOT)},
    "Reddit": {"kind": "Listing", "data": {"children": [{"kind": "t3", "data": _SUBMISSION}]}},
    "a Reddit thread": _COMMENT | {"replies": {"kind": "Listing", "data": {"children": [_COMMENT]}}},
    "Bluesky": {"feed": [{"post": _SKEET, "reply": {"parent": _SKEET | {"record": {"text": OTHER}}}}]},
    "YouTube": {"items": [{"snippet": {"topLevelComment": {"id": "y", "snippet": _ON_YOUTUBE}}}]},
    "Discourse": {
        "id": 9,
        "title": "Is this normal at all?",
        "fancy_title": "Is this normal at all?",
        "post_stream": {"posts": [_ON_DISCOURSE, _ON_DISCOURSE | {"id": 92, "post_number": 2}]},
        "suggested_topics": [{"title": OTHER, "excerpt": OTHER}],
        "details": {"links": [{"title": OTHER}], "created_by": {"name": "Jo of the North"}},
    },
    "Telegram": {"name": "We are on the pen", "type": "private_group", "id": 4, "messages": [_ON_TELEGRAM]},
    "Discord": _ON_DISCORD,
    "Slack": _ON_SLACK | {"blocks": [{"elements": [{"text": TEXT}]}], "attachments": [{"text": OTHER}]},
    "Lemmy": {"comments": [_ON_LEMMY]},
    "ActivityPub": {"type": "Create", "actor": "https://m.example/jo", "object": _NOTE},
    "Debezium": {
        "schema": {"doc": "This is the row of a post"},
        "payload": {"op": "u", "source": {}, "before": _ROW | {"body": OTHER}, "after": _ROW},
    },
    "Zeeschuimer": {
        "source_platform": "tiktok.com",
        "timestamp_collected": 1,
        "user_agent": "Mozilla/5.0 (X11; Linux) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120 Safari/537",
        "data": {"id": "8", "desc": TEXT, "createTime": 1767607200, "author": {"nickname": BIO, "signature": BIO}},
    },
    "a review": {"review": TEXT, "drugName": "Ethinyl estradiol and iron", "condition": "High blood pressure"},
    "a listening export": {"full_text": TEXT, "snippet": f"...{TEXT[9:30]}...", "date": "January 5, 2026 at 2 am PST"},
    "a thread": {"title": "Is this normal at all?", "content": "", "comments": [{"content": TEXT}]},
    "a page": {"query": "gout", "results": {"hits": [_ROW]}},
}
