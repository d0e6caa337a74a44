"""Real Apache Kafka on loopback, run from its Maven Central jars. `make kafka` runs this module."""

import hashlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from confluent_kafka import KafkaException
from confluent_kafka.admin import AdminClient

POM = Path(__file__).with_name("pom.xml")
JARS = Path(__file__).parents[2] / ".cache" / f"kafka-{hashlib.sha256(POM.read_bytes()).hexdigest()[:8]}"
# Seconds of silence after which the controller takes a broker for dead.
FENCED_AFTER = 15
CLUSTER_ID = "bGV4bm9ybS10ZXN0LWthZg"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def missing_tools():
    return [tool for tool in ("java", *([] if JARS.exists() else ["mvn"])) if not shutil.which(tool)]


def fetch_jars():
    if not JARS.exists():
        partial = JARS.with_suffix(".partial")
        goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
        subprocess.run(["mvn", "-q", "-B", "-f", POM, goal, f"-DoutputDirectory={partial}"], check=True)
        partial.rename(JARS)


class Kafka:
    """One broker in KRaft mode, which is also the controller unless it is to be `restartable`.

    A node that is both comes back from `kill -9` still holding its old leadership. In that moment it can finish a
    transaction without writing the markers, and the transaction then hangs for every client.
    """

    def __init__(self, folder, port=None, *, listeners=None, properties=None, restartable=False):
        fetch_jars()
        self.folder = Path(folder)
        self.port = port or free_port()
        self.address = f"127.0.0.1:{self.port}"
        self.process = self._controller = None
        controller = f"127.0.0.1:{free_port()}"
        served = [
            f"PLAINTEXT://{self.address}",
            *(f"{name}://{address}" for name, address in (listeners or {}).items()),
        ]
        common = {
            "controller.quorum.voters": f"{2 if restartable else 1}@{controller}",
            "controller.listener.names": "CONTROLLER",
            "listener.security.protocol.map": "CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL",
            "broker.session.timeout.ms": 1000 * FENCED_AFTER,
            "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
            "allow.everyone.if.no.acl.found": "true",
        }
        broker = {
            "process.roles": "broker" if restartable else "broker,controller",
            "node.id": 1,
            "listeners": ",".join(served if restartable else [*served, f"CONTROLLER://{controller}"]),
            "advertised.listeners": ",".join(served),
            "auto.create.topics.enable": "false",
            "group.initial.rebalance.delay.ms": 0,
            "offsets.topic.replication.factor": 1,
            "offsets.topic.num.partitions": 2,
            "transaction.state.log.replication.factor": 1,
            "transaction.state.log.min.isr": 1,
            "transaction.state.log.num.partitions": 2,
            "transaction.abort.timed.out.transaction.cleanup.interval.ms": 1000,
        }
        self._format("broker", common | broker | (properties or {}))
        if restartable:
            self._format(
                "controller",
                common | {"process.roles": "controller", "node.id": 2, "listeners": f"CONTROLLER://{controller}"},
            )
            self._controller = self._launch("controller")

    def _format(self, node, settings):
        config = self.folder / f"{node}.properties"
        config.write_text(
            "".join(f"{name}={value}\n" for name, value in (settings | {"log.dirs": self.folder / node}).items())
        )
        subprocess.run(
            self._java("kafka.tools.StorageTool", "format", "-t", CLUSTER_ID, "-c", config),
            check=True,
            capture_output=True,
        )

    def _launch(self, node):
        with (self.folder / f"{node}.log").open("ab") as log:
            return subprocess.Popen(
                self._java("kafka.Kafka", self.folder / f"{node}.properties"), stdout=log, stderr=log
            )

    def _java(self, *arguments):
        options = [
            "-Xmx1g",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Dorg.slf4j.simpleLogger.showDateTime=true",
            "-Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS",
        ]
        return ["java", *options, "-cp", f"{JARS}/*", *arguments]

    def start(self):
        self.process = self._launch("broker")
        deadline = time.monotonic() + 120
        while not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise RuntimeError(f"Kafka did not start:\n{(self.folder / 'broker.log').read_text()[-3000:]}")
            time.sleep(0.2)
        return self

    def _answers(self):
        try:
            return bool(AdminClient({"bootstrap.servers": self.address, "log_level": 0}).list_topics(timeout=1).brokers)
        except KafkaException:
            return False

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()
        if self._controller:
            self._controller.kill()
            self._controller.wait()


if __name__ == "__main__":
    if missing := missing_tools():
        sys.exit(f"This needs {' and '.join(missing)} (Java 17 or later, and Maven).")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory() as folder, Kafka(folder, int(os.environ.get("PORT", 9092))) as kafka:
        print(f"Kafka is at {kafka.address}. Ctrl-C stops it and deletes its data.", flush=True)
        try:
            kafka.process.wait()
        except KeyboardInterrupt:
            print("Stopping.")
