"""A seeded, bounded flow of numbered posts, with bad messages among them."""

import json
import random
import threading
import time
from itertools import product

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
_POSTS_A_SECOND = 30
_POSTS_A_WEEK = 600
_MOST_POSTS = 250_000


class Feed(threading.Thread):
    def __init__(self, deployment, seed):
        super().__init__(daemon=True)
        self._deployment = deployment
        self._random = random.Random(seed)
        self._finishing = threading.Event()
        #: By number: the post, or None for a message that must become a dead letter.
        self.sent = {}
        self.partitions = PARTITIONS
        self.flowing = threading.Event()
        self.flowing.set()

    def run(self):
        producer = self._deployment.producer
        topic = self._deployment.topics["input"]
        while not self._finishing.is_set() and len(self.sent) < _MOST_POSTS:
            if not self.flowing.wait(0.1):
                continue
            number = len(self.sent)
            self.sent[number], value = self._message(number)
            partition = number % self.partitions
            producer.produce(topic, value, str(number), partition=partition, headers={"from": str(partition)})
            producer.poll(0)
            time.sleep(1 / _POSTS_A_SECOND)

    def number_for_a_dead_letter(self):
        """For one that a fault sends by itself. It is negative, so the feed never takes it."""
        number = -len(self.sent)
        self.sent[number] = None
        return number

    def finish(self):
        self._finishing.set()
        self.join()
        assert self._deployment.producer.flush(120) == 0, "the feed itself could not reach the broker"

    def _message(self, number):
        words = [*self._random.choices(_WORDS.split(), k=12), self._random.choice(TERMS), str(number)]
        words += self._random.choices(_RARE, k=2)
        post = {
            "id": number,
            "community": f"forum{self._random.randrange(3)}",
            "created_at": START + number * WEEK // _POSTS_A_WEEK,
            "text": " ".join(words),
        }
        if self._random.random() < 0.02:
            poisoned = [json.dumps(post | {field: POISON}).encode() for field in ("text", "community", "id")]
            return None, self._random.choice([b'{"id": 1, "text', b"\xff\xfe\x00", b'{"text": 5}', *poisoned])
        return post, json.dumps(post).encode()
