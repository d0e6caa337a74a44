"""Follows the committed output and counts as they arrive, to tell when each partition flows again."""

import threading
import time


class Watch(threading.Thread):
    def __init__(self, deployment, topic):
        super().__init__(daemon=True)
        self._consumer, _ = deployment.consumer(topic)
        self._topic = topic
        self.stopping = threading.Event()
        #: For the output, the newest post's number by input partition. For the counts, the time of the last record.
        self.newest = {}

    def run(self):
        while not self.stopping.is_set():
            for record in self._consumer.consume(1000, 0.1):
                if record.error():
                    continue
                if self._topic == "output":
                    headers = dict(record.headers())
                    self.newest[int(headers["from"])] = int(headers["number"])
                elif not record.key().startswith(b"layout"):
                    self.newest[record.partition()] = time.monotonic()
        self._consumer.close()

    def behind(self, partitions, mark):
        return [partition for partition in range(partitions) if self.newest.get(partition, -1) < mark]
