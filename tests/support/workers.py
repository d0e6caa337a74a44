"""Runs `lexnorm` processes against a broker, and reads what they wrote."""

import json
import os
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request
import uuid
from contextlib import suppress
from pathlib import Path

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, Producer, TopicPartition
from prometheus_client.parser import text_string_to_metric_families

from lexnorm_core import RollingCounts
from tests.support.kafka import free_port

ROOT = Path(__file__).parents[2]
TOPICS = ("input", "output", "corrections", "mentions", "dead_letter", "deltas", "counts")
# So that a pause after a fault is not the test's own.
QUICK_TO_FOLLOW = {"topic.metadata.refresh.interval.ms": 2000, "reconnect.backoff.max.ms": 1000}


def wait_for(condition, what, seconds=60, pause=0.1):
    deadline = time.monotonic() + seconds
    while True:
        if found := condition():
            return found
        assert time.monotonic() < deadline, f"gave up waiting for {what() if callable(what) else what}"
        time.sleep(pause)


def http(url, body=None, headers=None):
    """(status, body). The status is 0 while nothing listens."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(url, body, headers or {}), timeout=90) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()
    except OSError:
        return 0, ""


class Worker:
    def __init__(self, arguments, environment, log, module="worker", port_option="--metrics-port"):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._log = log
        command = [sys.executable, "-m", module, *map(str, arguments), port_option, str(self.port)]
        with log.open("ab") as sink:
            self.process = subprocess.Popen(command, env=os.environ | environment, stdout=sink, stderr=sink, cwd=ROOT)

    @property
    def log(self):
        return self._log.read_text()

    def is_ready(self):
        return http(f"{self.url}/readyz")[0] == 200

    def wait_until_ready(self):
        wait_for(lambda: self.process.poll() is not None or self.is_ready(), lambda: f"readiness:\n{self.log}", 90)
        assert self.process.poll() is None, self.log
        return self

    def metric(self, name, **labels):
        """The sum of the samples that have these labels."""
        families = text_string_to_metric_families(http(f"{self.url}/metrics")[1])
        samples = [sample for family in families for sample in family.samples if sample.name == name]
        return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())

    def stop(self):
        self.process.terminate()
        return self.process.wait(60)

    def kill(self):
        with suppress(ProcessLookupError):
            self.process.send_signal(signal.SIGKILL)
        self.process.wait()


class Deployment:
    """Topics and groups of its own on a broker. Leaving its `with` block kills what it started."""

    def __init__(self, address, folder, **settings):
        self.address = address
        self.folder = Path(folder)
        self.name = f"t{uuid.uuid4().hex[:8]}"
        self.topics = {topic: f"{self.name}.{topic}" for topic in TOPICS}
        self.workers = []
        self.settings = {"brokers": address, "group": self.name, "session_timeout": 6, "fold_ms": 200, **settings}
        self.settings |= {f"{topic}_topic": name for topic, name in self.topics.items()}
        self.producer = Producer(
            {"bootstrap.servers": address, "enable.idempotence": True, "message.max.bytes": 3_000_000, "log_level": 0}
            | QUICK_TO_FOLLOW
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for worker in self.workers:
            worker.kill()
        self.producer.purge(blocking=False)

    def environment(self, **settings):
        return {f"LEXNORM_{name.upper()}": str(value) for name, value in (self.settings | settings).items()}

    def spawn(self, *arguments, module="worker", port_option="--metrics-port", **settings):
        log = self.folder / f"{self.name}-{len(self.workers)}.log"
        self.workers.append(Worker(arguments, self.environment(**settings), log, module, port_option))
        return self.workers[-1]

    def start(self, role="all", **settings):
        return self.spawn("run", "--role", role, **settings).wait_until_ready()

    def command(self, *arguments, **settings):
        command = [sys.executable, "-m", "worker", *map(str, arguments)]
        environment = os.environ | self.environment(**settings)
        return subprocess.run(command, env=environment, capture_output=True, text=True, cwd=ROOT, timeout=300)

    def send(self, *values, topic="input", **details):
        for value in values:
            encoded = json.dumps(value).encode() if isinstance(value, dict) else value
            self.producer.produce(self.topics[topic], encoded, **details)
        assert self.producer.flush(60) == 0

    def consumer(self, topic, isolation="read_committed"):
        config = {
            "bootstrap.servers": self.address,
            "group.id": "checker",
            "isolation.level": isolation,
            "log_level": 0,
        }
        consumer = Consumer(
            config
            | QUICK_TO_FOLLOW
            | {"enable.partition.eof": True, "enable.auto.commit": False, "fetch.wait.max.ms": 20}
        )
        name = self.topics[topic]
        partitions = consumer.list_topics(name, timeout=60).topics[name].partitions
        consumer.assign([TopicPartition(name, partition, OFFSET_BEGINNING) for partition in partitions])
        return consumer, set(partitions)

    def read(self, topic, isolation="read_committed"):
        """Every record there is now. This shares no code with the product."""
        consumer, unfinished = self.consumer(topic, isolation)
        records = []
        deadline = time.monotonic() + 120
        while unfinished:
            assert time.monotonic() < deadline, f"could not read {topic} to its end"
            for record in consumer.consume(5000, 0.05):
                if not record.error():
                    records.append(record)
                elif record.error().code() == KafkaError._PARTITION_EOF:
                    unfinished.discard(record.partition())
        consumer.close()
        return records

    def wait_for_records(self, topic, count, seconds=60):
        def enough():
            records = self.read(topic)
            return records if len(records) >= count else None

        return wait_for(enough, lambda: f"{count} records in {topic}:\n{self.logs()}", seconds)

    def values(self, topic):
        """A tombstone gives None."""
        return [json.loads(record.value() or "null") for record in self.read(topic)]

    def normalized(self, post):
        """Send a post with a fresh id, and give its normalized text."""
        post = post | {"id": uuid.uuid4().hex}
        self.send(post)
        found = wait_for(lambda: [one for one in self.values("output") if one["id"] == post["id"]], self.logs)
        return found[0]["normalized"]

    def entries(self):
        """The count table that the changelog describes."""
        latest = {record.key(): record.value() for record in self.read("counts")}
        return [json.loads(value) for key, value in latest.items() if value and not key.startswith(b"layout")]

    def counted(self, word):
        return sum(words.get(word, 0) for entry in self.entries() for words in entry["counts"].values())

    def live_counts(self):
        """The counts as the product reads them, with the limits that the words' writers set."""
        path = self.folder / "live-counts"
        result = self.command("counts", "--output", path)
        assert result.returncode == 0, result.stderr
        return RollingCounts.load(path)

    def logs(self):
        return "\n".join(worker.log[-1500:] for worker in self.workers[-6:])
