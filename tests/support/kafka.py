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

POM = Path(__file__).with_name("pom.xml")
JARS = Path(__file__).parents[2] / ".cache" / f"kafka-{hashlib.sha256(POM.read_bytes()).hexdigest()[:8]}"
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
    """One node in KRaft mode. It can be killed and started again with its data."""

    def __init__(self, folder, port=None, *, listeners=None, properties=None):
        fetch_jars()
        self.folder = Path(folder)
        self.port = port or free_port()
        self.address = f"127.0.0.1:{self.port}"
        self.process = None
        controller = f"127.0.0.1:{free_port()}"
        served = [
            f"PLAINTEXT://{self.address}",
            *(f"{name}://{address}" for name, address in (listeners or {}).items()),
        ]
        settings = {
            "process.roles": "broker,controller",
            "node.id": 1,
            "controller.quorum.voters": f"1@{controller}",
            "controller.listener.names": "CONTROLLER",
            "listeners": ",".join([*served, f"CONTROLLER://{controller}"]),
            "advertised.listeners": ",".join(served),
            "listener.security.protocol.map": "CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL",
            "log.dirs": self.folder / "data",
            "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
            "allow.everyone.if.no.acl.found": "true",
            "auto.create.topics.enable": "false",
            "group.initial.rebalance.delay.ms": 0,
            "offsets.topic.replication.factor": 1,
            "offsets.topic.num.partitions": 2,
            "transaction.state.log.replication.factor": 1,
            "transaction.state.log.min.isr": 1,
            "transaction.state.log.num.partitions": 2,
            "transaction.abort.timed.out.transaction.cleanup.interval.ms": 1000,
            **(properties or {}),
        }
        self.config = self.folder / "server.properties"
        self.config.write_text("".join(f"{name}={value}\n" for name, value in settings.items()))
        formatting = self._java("kafka.tools.StorageTool", "format", "-t", CLUSTER_ID, "-c", self.config)
        subprocess.run(formatting, check=True, capture_output=True)

    def _java(self, *arguments):
        options = [
            "-Xmx1g",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
        ]
        return ["java", *options, "-cp", f"{JARS}/*", *arguments]

    def start(self):
        with (self.folder / "kafka.log").open("ab") as log:
            self.process = subprocess.Popen(self._java("kafka.Kafka", self.config), stdout=log, stderr=log)
        deadline = time.monotonic() + 120
        while not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise RuntimeError(f"Kafka did not start:\n{(self.folder / 'kafka.log').read_text()[-3000:]}")
            time.sleep(0.2)
        return self

    def _answers(self):
        from confluent_kafka import KafkaException
        from confluent_kafka.admin import AdminClient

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
