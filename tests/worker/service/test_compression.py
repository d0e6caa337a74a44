"""No client tells how a record was compressed, so this reads the broker's own files."""

import json
import struct
from itertools import islice, product

import pytest

from tests.support.kafka import Kafka
from tests.support.workers import Deployment, wait_for

pytestmark = pytest.mark.long

CODECS = ("none", "gzip", "snappy", "lz4", "zstd")
# The start of a record batch. Its length counts from the end of that field.
LENGTH_AND_ATTRIBUTES = struct.Struct(">8xi9xh")
BEFORE_LENGTH_ENDS = 12


def codecs_in(folder, topic):
    """Any topic can also hold plain batches: transaction markers, and those that compression would not shrink."""
    found = set()
    for segment in folder.glob(f"{topic}-*/*.log"):
        content = segment.read_bytes()
        at = 0
        while at < len(content):
            length, attributes = LENGTH_AND_ATTRIBUTES.unpack_from(content, at)
            found.add(CODECS[attributes & 0b111])
            at += BEFORE_LENGTH_ENDS + length
    return found - {"none"}


@pytest.fixture(scope="module")
def broker(needs_java, tmp_path_factory):
    folder = tmp_path_factory.mktemp("compression")
    with Kafka(folder) as kafka:
        yield kafka.address, folder / kafka.node.name


@pytest.mark.parametrize(("codec", "expected"), [("none", set()), ("gzip", {"gzip"})])
def test_both_roles_and_send_write_with_the_chosen_codec(broker, tmp_path, codec, expected):
    address, folder = broker
    words = ["zq" + "".join(letters) for letters in islice(product("bdfgkmprtv", repeat=3), 500)]
    texts = [f"I have been taking the {word} for a week and it helps me sleep." for word in words]
    posts = tmp_path / "posts.jsonl"
    posts.write_text("\n".join(json.dumps({"text": text, "created_at": "2026-01-05"}) for text in texts))
    with Deployment(address, tmp_path, compression=codec) as deployment:
        worker = deployment.start()
        assert deployment.command("send", posts).returncode == 0
        wait_for(lambda: deployment.counted("week") == len(texts), deployment.logs)
        assert worker.stop() == 0
    written = ("input", "output", "deltas", "counts")
    found = {topic: codecs_in(folder, deployment.topics[topic]) for topic in written}
    assert found == dict.fromkeys(written, expected)
