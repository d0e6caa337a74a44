"""Real Apache Kafka on loopback, run from its Maven Central jars. `make kafka` runs this module."""

import fcntl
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
CLUSTER_ID = "bGV4bm9ybS10ZXN0LWthZg"
_COMMON = {
    "controller.listener.names": "CONTROLLER",
    "listener.security.protocol.map": "CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL",
    "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
    "allow.everyone.if.no.acl.found": "true",
}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def missing_tools():
    needed = ["java"] if JARS.exists() else ["java", "mvn"]
    return [tool for tool in needed if not shutil.which(tool)]


def fetch_jars():
    """Test processes that start at once wait for the first to finish."""
    JARS.parent.mkdir(exist_ok=True)
    with JARS.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not JARS.exists():
            partial = JARS.with_suffix(".partial")
            goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
            subprocess.run(["mvn", "-q", "-B", "-f", POM, goal, f"-DoutputDirectory={partial}"], check=True)
            partial.rename(JARS)


class Node:
    """One Kafka process. All its lives share a log and a folder of data."""

    def __init__(self, folder, name, settings, classes=None):
        fetch_jars()
        self.name = name
        self.process = None
        self._config = Path(folder, f"{name}.properties")
        self._log = Path(folder, f"{name}.log")
        self._classes = os.pathsep.join(map(str, [f"{JARS}/*", *([classes] if classes else [])]))
        settings = _COMMON | settings | {"log.dirs": Path(folder, name)}
        self._config.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
        storage = self._java("kafka.tools.StorageTool", "format", "-t", CLUSTER_ID, "-c", self._config)
        subprocess.run(storage, check=True, capture_output=True)

    def _java(self, *arguments):
        options = ["-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"]
        options += [
            "-Dorg.slf4j.simpleLogger.showDateTime=true",
            "-Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS",
        ]
        return ["java", *options, "-cp", self._classes, *arguments]

    def launch(self):
        with self._log.open("ab") as log:
            self.process = subprocess.Popen(self._java("kafka.Kafka", self._config), stdout=log, stderr=log)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def log_tail(self):
        return self._log.read_text()[-3000:]


def view_of(address):
    """The cluster's metadata, or None while it does not answer."""
    try:
        return AdminClient({"bootstrap.servers": address, "log_level": 0}).list_topics(timeout=1)
    except KafkaException:
        return None


def broker_settings(copies):
    return {
        "auto.create.topics.enable": "false",
        "group.initial.rebalance.delay.ms": 0,
        "offsets.topic.replication.factor": copies,
        "offsets.topic.num.partitions": 3,
        "transaction.state.log.replication.factor": copies,
        "transaction.state.log.min.isr": min(copies, 2),
        "transaction.state.log.num.partitions": 3,
        "transaction.abort.timed.out.transaction.cleanup.interval.ms": 1000,
        "log.cleaner.dedupe.buffer.size": 8 << 20,
    }


class Kafka:
    """One node in KRaft mode that is both broker and controller. It is not for killing: see `Cluster`."""

    def __init__(self, folder, port=None, *, listeners=None, properties=None, classes=None):
        self.address = f"127.0.0.1:{port or free_port()}"
        controller = f"127.0.0.1:{free_port()}"
        served = [f"{name}://{address}" for name, address in {"PLAINTEXT": self.address, **(listeners or {})}.items()]
        settings = broker_settings(copies=1) | {
            "process.roles": "broker,controller",
            "node.id": 1,
            "controller.quorum.voters": f"1@{controller}",
            "listeners": ",".join([*served, f"CONTROLLER://{controller}"]),
            "advertised.listeners": ",".join(served),
        }
        self.node = Node(folder, "broker", settings | (properties or {}), classes)

    def __enter__(self):
        self.node.launch()
        deadline = time.monotonic() + 120
        while not self._answers():
            if self.node.process.poll() is not None or time.monotonic() > deadline:
                self.node.kill()
                raise RuntimeError(f"Kafka did not start:\n{self.node.log_tail()}")
            time.sleep(0.2)
        return self

    def _answers(self):
        view = view_of(self.address)
        return bool(view and view.brokers)

    def __exit__(self, *_):
        self.node.kill()


if __name__ == "__main__":
    if missing := missing_tools():
        sys.exit(f"This needs {' and '.join(missing)} (Java 17 or later, and Maven).")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory() as folder, Kafka(folder, int(os.environ.get("PORT", 9092))) as kafka:
        print(f"Kafka is at {kafka.address}. Ctrl-C stops it and deletes its data.", flush=True)
        try:
            kafka.node.process.wait()
        except KeyboardInterrupt:
            print("Stopping.")
