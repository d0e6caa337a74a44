"""Three brokers and a controller on loopback, for breaking.

The controller is a process of its own. A node that is both comes back from `kill -9` still holding its old leadership,
and can then finish a transaction without writing the markers, which hangs it for every client.
"""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from aiokafka.admin import AIOKafkaAdminClient

from tests.support.kafka import Node, broker_settings, fetch_jars, free_port, view_of
from tests.support.workers import wait_for

# Seconds of silence after which the controller takes a broker for dead.
FENCED_AFTER = 5


class Cluster:
    def __init__(self, folder):
        quorum = f"127.0.0.1:{free_port()}"
        addresses = [f"127.0.0.1:{free_port()}" for _ in range(3)]
        self.address = ",".join(addresses)
        common = {
            "controller.quorum.voters": f"0@{quorum}",
            "default.replication.factor": 3,
            "min.insync.replicas": 2,
            "broker.session.timeout.ms": 1000 * FENCED_AFTER,
            "broker.heartbeat.interval.ms": 500,
            # The checker reads every version of every entry.
            "log.cleaner.min.compaction.lag.ms": 24 * 3600 * 1000,
        }
        nodes = {"controller": {"process.roles": "controller", "node.id": 0, "listeners": f"CONTROLLER://{quorum}"}}
        for number, address in enumerate(addresses, 1):
            own = {"process.roles": "broker", "node.id": number, "listeners": f"PLAINTEXT://{address}"}
            nodes[f"broker-{number}"] = (
                broker_settings(copies=3) | own | {"num.io.threads": 3, "num.network.threads": 2}
            )
        fetch_jars()  # Here, or two threads would both fetch them.
        with ThreadPoolExecutor(2) as threads:
            self.nodes = list(threads.map(lambda name: Node(folder, name, common | nodes[name]), nodes))
        self.controller, *self.brokers = self.nodes

    def is_whole(self):
        view = view_of(self.address)
        partitions = [part for topic in view.topics.values() for part in topic.partitions.values()] if view else []
        return bool(view) and len(view.brokers) == 3 and all(len(part.isrs) == 3 for part in partitions)

    def wait_until_whole(self):
        wait_for(self.is_whole, lambda: "\n".join(node.log_tail() for node in self.nodes), 180, pause=0.5)

    def coordinator_of(self, group):
        async def find():
            admin = AIOKafkaAdminClient(bootstrap_servers=self.address)
            await admin.start()
            try:
                return await admin.find_coordinator(group)
            finally:
                await admin.close()

        return self.nodes[asyncio.run(find())]

    def __enter__(self):
        try:
            for node in self.nodes:
                node.launch()
            self.wait_until_whole()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for node in self.nodes:
            node.kill()
