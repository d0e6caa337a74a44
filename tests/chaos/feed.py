"""A seeded, bounded flow of numbered messages: posts, edits, deletions and bad messages."""

import json
import random
import threading
import time
from collections import defaultdict
from datetime import UTC, datetime
from itertools import product
from typing import NamedTuple

POISON = "explodinator"
# Late enough to be a plausible time, and early enough that the last post is not in the future.
START = 400_000_000
WEEK = 7 * 24 * 3600
PARTITIONS = 4
# Words that no dictionary has, and so are counted for each community.
TERMS = ("zorbaxitol", "quendrafil", "mipravune", "trelkomab")
_WORDS = "my the pain after dose doctor nausia hedache didnt tumour appt pls sleep week tired definately side effects"
# So many that entries grow large enough to get increments.
_RARE = ["zq" + "".join(letters) for letters in product("bdfgkmprtv", "aeiou", "bdfgkmprtv", "aeiou")]
_MESSAGES_A_SECOND = 30
_MESSAGES_A_WEEK = 600
_MOST_MESSAGES = 250_000
_BAD_SHARE = 0.02
# Of the others. It is far more than in a real feed, so that every fault meets some.
_CHANGED_SHARE = 0.2
_AUTHORS = 100


class Version(NamedTuple):
    """A post, or an edit of the post whose id is `replaces`."""

    post_id: str
    text: str
    community: str
    created_at: int
    author: str
    replaces: str | None = None

    @property
    def fields(self):
        return {
            "id": self.post_id,
            "text": self.text,
            "community": self.community,
            "created_at": self.created_at,
            "author": self.author,
        }


class Deletion(NamedTuple):
    #: None for a tombstone, which names only a key.
    post_id: str | None


class Feed(threading.Thread):
    def __init__(self, deployment, seed):
        super().__init__(daemon=True)
        self._deployment = deployment
        self._random = random.Random(seed)
        self._finishing = threading.Event()
        #: By partition, the key and the id of each post that stands.
        self._standing = defaultdict(list)
        #: By number: a `Version`, a `Deletion`, or None for a message that must become a dead letter.
        self.sent = {}
        self.partitions = PARTITIONS
        self.flowing = threading.Event()
        self.flowing.set()

    def run(self):
        producer = self._deployment.producer
        topic = self._deployment.topics["input"]
        while not self._finishing.is_set() and len(self.sent) < _MOST_MESSAGES:
            if not self.flowing.wait(0.1):
                continue
            number = len(self.sent)
            partition = number % self.partitions
            key, meaning, value = self._message(number, self._standing[partition])
            self.sent[number] = meaning
            headers = {"number": str(number), "from": str(partition)}
            encoded = json.dumps(value) if isinstance(value, dict) else value
            producer.produce(topic, encoded, key, partition=partition, headers=headers)
            producer.poll(0)
            time.sleep(1 / _MESSAGES_A_SECOND)

    def number_for_a_dead_letter(self):
        """For one that a fault sends by itself. It is negative, so the feed never takes it."""
        number = -len(self.sent)
        self.sent[number] = None
        return number

    def finish(self):
        self._finishing.set()
        self.join()
        assert self._deployment.producer.flush(120) == 0, "the feed itself could not reach the broker"

    def _message(self, number, standing):
        """Returns its key, what it means, and its value."""
        version = self._version(number)
        if self._random.random() < _BAD_SHARE:
            poisoned = [version.fields | {field: POISON} for field in ("text", "community", "id")]
            values = [b'{"id": 1, "text', b"\xff\xfe\x00", b'{"text": 5}', *poisoned]
            return str(number), None, self._random.choice(values)
        if standing and self._random.random() < _CHANGED_SHARE:
            return self._change(version, standing)
        standing.append((str(number), version.post_id))
        return str(number), version, version.fields

    def _change(self, version, standing):
        """Half of the changes are to the newest post, which is then often in the same batch."""
        position = self._random.choice([-1, self._random.randrange(len(standing))])
        key, post_id = standing.pop(position)
        kind = self._random.choice(["tombstone", "deletion", "edit", "edit on X"])
        if kind == "tombstone":
            return key, Deletion(None), None
        if kind == "deletion":
            return key, Deletion(post_id), {"id": post_id, "text": "as it was", "__deleted": "true"}
        if kind == "edit":
            edit = version._replace(post_id=post_id, replaces=post_id)
            standing.append((key, post_id))
            return key, edit, edit.fields | {"edited": True}
        edit = version._replace(community="twitter", replaces=post_id)
        standing.append((key, edit.post_id))
        tweet = {
            "id": edit.post_id,
            "text": edit.text,
            "author_id": edit.author,
            "created_at": datetime.fromtimestamp(edit.created_at, UTC).isoformat(),
            "edit_history_tweet_ids": [post_id, edit.post_id],
        }
        return key, edit, {"data": tweet}

    def _version(self, number):
        words = [*self._random.choices(_WORDS.split(), k=12), self._random.choice(TERMS), str(number)]
        words += self._random.choices(_RARE, k=2)
        return Version(
            # No id is its post's key, so an edit on X keeps the key of the post that it replaces.
            post_id=f"p{number}",
            text=" ".join(words),
            community=f"forum{self._random.randrange(3)}",
            created_at=START + number * WEEK // _MESSAGES_A_WEEK,
            author=f"writer{self._random.randrange(_AUTHORS)}",
        )
