"""The Kafka that teams already run: several inputs, a schema registry, compression, and services with rules."""

import base64
import io
import json
import subprocess
import uuid
from datetime import UTC, datetime

import fastavro
import pytest
from confluent_kafka.admin import AdminClient, ConfigResource

from tests.support.http_mock import json_server
from tests.support.kafka import JARS, Kafka, fetch_jars, free_port
from tests.support.registry import apicurio, register
from tests.support.schemas import validate
from tests.support.workers import Deployment, wait_for

AVRO = {
    "type": "record",
    "name": "Post",
    "fields": [
        {"name": "id", "type": "string"},
        {"name": "text", "type": ["null", "string"]},
        {"name": "created_at", "type": {"type": "long", "logicalType": "timestamp-millis"}},
        {"name": "digest", "type": "bytes"},
    ],
}
CHAIN = {"type": "record", "name": "Link", "fields": [{"name": "next", "type": ["null", "Link"]}]}
GUID = uuid.UUID(int=7)
SCHEMAS = {
    "/schemas/ids/1": {"schema": json.dumps(AVRO)},
    f"/schemas/guids/{GUID}": {"schema": json.dumps(AVRO), "guid": str(GUID)},
    "/schemas/ids/2": {"schema": "{}", "schemaType": "JSON"},
    "/schemas/ids/3": {"schema": "", "schemaType": "PROTOBUF"},
    "/schemas/ids/6": {
        "schema": json.dumps(AVRO),
        "ruleSet": {"domainRules": [{"name": "pii", "kind": "TRANSFORM", "mode": "WRITEREAD", "type": "ENCRYPT"}]},
    },
    "/schemas/ids/5": {"schema": json.dumps(CHAIN)},
}
# It refuses any setting but these two, as a serverless offering does.
POLICY = """
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.errors.PolicyViolationException;

public class Strict implements org.apache.kafka.server.policy.CreateTopicPolicy {
    public void validate(RequestMetadata request) {
        Map<String, String> given = request.configs();
        boolean isSmall = Long.parseLong(given.getOrDefault("segment.bytes", "99999999")) < 52428800;
        boolean isTuned = !Set.of("cleanup.policy", "retention.ms").containsAll(given.keySet());
        if (request.topic().startsWith("cloud") && isSmall || request.topic().startsWith("serverless") && isTuned)
            throw new PolicyViolationException("not here");
    }
    public void configure(Map<String, ?> settings) {}
    public void close() {}
}
"""


def framed(schema, payload):
    return b"\0" + schema.to_bytes(4) + payload


def encoded(schema, value):
    buffer = io.BytesIO()
    fastavro.schemaless_writer(buffer, schema, value)
    return buffer.getvalue()


def avro(name):
    post = {"id": name, "text": "a hedache", "created_at": datetime(2026, 1, 5, tzinfo=UTC), "digest": b"\xff"}
    return encoded(AVRO, post)


@pytest.mark.long
def test_several_inputs_and_their_timestamps_with_another_compression(on_kafka, monkeypatch):
    monkeypatch.setenv("BROKER_URL", f"kafka://127.0.0.1:{free_port()}")
    on_kafka.topics["other"] = f"{on_kafka.name}.other"
    inputs = [on_kafka.topics["input"], on_kafka.topics["other"]]
    settings = {"input_topic": ",".join(inputs), "compression": "zstd", "rdkafka_client_id": "ours"}
    worker = on_kafka.start(**settings)
    for number, topic in enumerate(("input", "other", "other")):
        post = {"id": number, "text": f"day {number} with nausia", "created_at": "2026-01-05"}
        on_kafka.send(post, topic=topic, partition=1, timestamp=1_790_000_000_000 + number)
    wait_for(lambda: on_kafka.counted("nausia") == 3, on_kafka.logs)
    assert worker.stop() == 0

    on_kafka.start(**settings)
    on_kafka.send({"id": 3, "text": "the end", "created_at": "2026-01-05"}, topic="other", partition=1)
    wait_for(lambda: on_kafka.counted("end"), on_kafka.logs)
    posts = sorted(on_kafka.values("output"), key=lambda post: post["id"])
    validate("normalized-post", posts)
    assert [post["input_topic"] for post in posts] == [inputs[0], *[inputs[1]] * 3]
    assert [post["input_timestamp_ms"] % 1000 for post in posts[:3]] == [0, 1, 2]
    assert sorted(event["input_timestamp_ms"] % 1000 for event in on_kafka.values("corrections")) == [0, 1, 2]


def test_schema_registry_input_waits_for_a_registry_that_is_down(on_kafka):
    """Apicurio has none of Confluent's GUIDs, contexts and rules, so this registry is a stand-in."""
    is_up = []

    def registry(path, headers, _):
        if headers["Authorization"] != "Basic " + base64.b64encode(b"reader:sesame").decode() or not is_up:
            return 503, {"error_code": 50003, "message": "not now"}
        path, _, query = path.partition("?")
        if path == "/schemas/ids/7" and query == f"subject={on_kafka.topics['input']}-value":
            return 200, SCHEMAS["/schemas/ids/1"]
        code = 40403 if path in ("/schemas/ids/4", "/schemas/ids/7") else 404
        return (200, SCHEMAS[path]) if path in SCHEMAS else (404, {"error_code": code, "message": "not found"})

    with json_server(registry) as url:
        worker = on_kafka.start("normalizer", schema_registry_url=url, schema_registry_login="reader:sesame")
        good = [
            framed(7, avro("avro")),
            framed(2, b'{"id": "json", "text": "a hedache"}'),
            b'{"id": "plain", "text": "a hedache"}',
        ]
        bad = {
            "Avro schema": framed(1, b"\xff"),
            "ENCRYPT rule 'pii'": framed(6, avro("secret")),
            "PROTOBUF": framed(3, b"\0x"),
            "no schema 4": framed(4, b"x"),
            "nested": framed(5, b"\2" * 600 + b"\0"),
            "no schema 0101": b"\1" * 20,
            "not UTF-8": b"\0\xff" * 9,
        }
        on_kafka.send(*bad.values(), *good, partition=0)
        on_kafka.send(avro("header"), partition=0, headers={"__value_schema_id": b"\1" + GUID.bytes, "kept": "yes"})
        wait_for(lambda: "Schema Registry answered 503" in worker.log, on_kafka.logs)
        assert on_kafka.read("dead_letter") == []
        is_up.append(True)
        records = on_kafka.wait_for_records("output", 4)

    posts = [json.loads(record.value()) for record in records]
    assert [(post["id"], post["normalized"]) for post in posts] == [
        (name, "a headache") for name in ("avro", "json", "plain", "header")
    ]
    assert posts[0]["created_at"] == "2026-01-05T00:00:00Z"
    assert posts[0]["digest"] == "/w=="
    assert records[3].headers() == [("kept", b"yes")]
    details = [letter["detail"] for letter in on_kafka.values("dead_letter")]
    assert all(words in detail for words, detail in zip(bad, details, strict=True)), details
    assert "sesame" not in worker.log


@pytest.mark.long
def test_a_real_registry(on_kafka, tmp_path):
    def wrapper(inner):
        return {"type": "record", "name": "Event", "fields": [{"name": "post", "type": inner}]}

    with apicurio(tmp_path) as url:
        post_id = register(url, f"{on_kafka.topics['input']}-value", AVRO)
        reference = {"name": "Post", "subject": f"{on_kafka.topics['input']}-value", "version": 1}
        good = [
            framed(post_id, avro("avro")),
            framed(register(url, "event", wrapper("Post"), schemaType="AVRO", references=[reference]), avro("inside")),
            framed(register(url, "text", {"type": "string"}, schemaType="AVRO"), encoded("string", "a hedache")),
            framed(
                register(url, "json", {"$schema": "http://json-schema.org/draft-07/schema#"}, schemaType="JSON"),
                b'{"text": "a hedache"}',
            ),
        ]
        wrong = on_kafka.start("normalizer", schema_registry_url=url.partition("/apis")[0])
        on_kafka.send(*good, framed(999, b"x"), b"\0" + post_id.to_bytes(8) + avro("long id"), partition=0)
        on_kafka.send(avro("header"), partition=0, headers={"apicurio.value.globalId": post_id.to_bytes(8)})
        wait_for(lambda: "/apis/ccompat/v6" in wrong.log, on_kafka.logs)
        assert wrong.stop() == 0
        assert on_kafka.read("dead_letter") == []
        on_kafka.start("normalizer", schema_registry_url=url)
        on_kafka.wait_for_records("dead_letter", 3)
    assert [post["normalized"] for post in on_kafka.values("output")] == ["a headache"] * len(good)
    details = zip(("no schema 999", "8-byte", "in a header"), on_kafka.values("dead_letter"), strict=True)
    assert all(words in letter["detail"] for words, letter in details)


def test_without_a_registry_the_dead_letter_says_what_the_message_is(on_kafka):
    on_kafka.start("normalizer")
    on_kafka.send(framed(41, avro("avro")))
    detail = json.loads(on_kafka.wait_for_records("dead_letter", 1)[0].value())["detail"]
    assert "Schema Registry message (schema 41): set --schema-registry-url" in detail


@pytest.fixture(scope="module")
def strict_kafka(needs_java, tmp_path_factory):
    folder = tmp_path_factory.mktemp("strict")
    (folder / "Strict.java").write_text(POLICY)
    fetch_jars()
    classes = ":".join(map(str, JARS.glob("kafka-clients*")))
    subprocess.run(
        ["java", "-m", "jdk.compiler/com.sun.tools.javac.Main", "-cp", classes, folder / "Strict.java"], check=True
    )
    properties = {"create.topic.policy.class.name": "Strict", "log.cleanup.policy": "compact"}
    with Kafka(folder, properties=properties, classes=folder) as kafka:
        yield kafka


@pytest.mark.parametrize(("service", "segment"), [("any", 16 << 20), ("cloud", 64 << 20), ("serverless", 1 << 30)])
@pytest.mark.long
def test_topics_are_made_with_as_many_settings_as_a_service_takes(strict_kafka, tmp_path, service, segment):
    with Deployment(strict_kafka.address, tmp_path) as deployment:
        deployment.start("counter", counts_topic=f"{service}.counts")
    admin = AdminClient({"bootstrap.servers": strict_kafka.address})

    def setting(topic, name):
        resource = ConfigResource("topic", topic)
        return admin.describe_configs([resource])[resource].result()[name].value

    assert setting(f"{service}.counts", "cleanup.policy") == "compact"
    assert int(setting(f"{service}.counts", "segment.bytes")) == segment
    # This broker compacts by default.
    others = [name for topic, name in deployment.topics.items() if topic not in ("counts", "mentions")]
    assert {setting(name, "cleanup.policy") for name in others} == {"delete"}


@pytest.mark.long
def test_an_idle_worker_goes_on_after_its_only_broker_restarts(strict_kafka, tmp_path):
    with Deployment(strict_kafka.address, tmp_path) as deployment:
        worker = deployment.start()
        assert deployment.normalized({"text": "a hedache"}) == "a headache"
        strict_kafka.node.process.terminate()
        strict_kafka.node.process.wait(120)
        strict_kafka.__enter__()
        assert deployment.normalized({"text": "another hedache"}) == "another headache"
        wait_for(lambda: deployment.counted("hedache") == 2, deployment.logs)
        assert worker.process.poll() is None
