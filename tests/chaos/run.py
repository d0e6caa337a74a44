"""Runs faults against a deployment while posts flow, and finds damage, hangs and processes that grow."""

import random
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

import psutil

from tests.chaos.checker import find_damage
from tests.chaos.faults import SESSION_TIMEOUT
from tests.chaos.feed import PARTITIONS, POISON, TERMS, Feed
from tests.chaos.watch import Watch
from tests.support.workers import Deployment, wait_for

BUCKETS = 15
SECONDS_TO_RESUME = 60
# A counter has two clients for each partition that it owns, and a client has a thread for each broker and a few more.
# A normalizer may leave two producers behind until their calls end.
MOST_THREADS = {"normalizer": 75, "counter": 120}
MOST_GROWTH = 100e6


def _clients_in(worker):
    """Each client of librdkafka has one thread of this name."""
    names = []
    for path in Path(f"/proc/{worker.process.pid}/task").glob("*/comm"):
        with suppress(OSError):  # The thread has just ended.
            names.append(path.read_text())
    return names.count("rdk:main\n")


class Chaos:
    def __init__(self, cluster, folder, seed, without="", say=lambda _: None):
        self.cluster = cluster
        self.random = random.Random(seed)
        self._say = say
        self._faults = Path(folder, "faults")
        self._faults.mkdir(exist_ok=True)
        watch = Path(folder, "watch.txt")
        watch.write_text("\n".join(TERMS[:2]))
        self.deployment = Deployment(
            cluster.address,
            folder,
            buckets=BUCKETS,
            session_timeout=SESSION_TIMEOUT,
            faults=self._faults,
            without=without,
            watch=watch,
        )
        self.feed = Feed(self.deployment, seed)
        self.running = {"normalizer": [], "counter": []}
        #: By fault, the seconds from each one's end until every partition of the output and the counts had moved.
        self.pauses = defaultdict(list)
        self._first_sizes = {}

    def run(self, faults):
        """A sentence for each thing that went wrong. A hang is an `AssertionError`."""
        with self.deployment:
            for role in ("normalizer", "counter") * 2:
                self.start(role)
            self._wait_until_ready()
            self._watches = Watch(self.deployment, "output"), Watch(self.deployment, "counts")
            try:
                for thread in (self.feed, *self._watches):
                    thread.start()
                self.wait_for_flow()
                clients = self._most_clients()
                growth = [sentence for fault in faults for sentence in self._apply(fault)]
                growth += self._clients_left_behind(clients)
            finally:
                for watch in self._watches:
                    watch.stopping.set()
                self.feed.finish()
            leaks = ["a log holds a post's text" for worker in self.deployment.workers if POISON in worker.log]
            return self._settled_damage() + growth + leaks

    def _apply(self, fault):
        fault(self)
        ended = time.monotonic()
        self.wait_for_flow()
        pause = time.monotonic() - ended
        self.cluster.wait_until_whole()
        self._wait_until_ready()
        # A process or a broker that has come back upsets the others only now.
        self.wait_for_flow()
        self.pauses[fault.__name__].append(pause)
        self._say(f"{fault.__name__}: flowing {pause:.1f} s after it ({len(self.feed.sent):,} messages so far)")
        return list(self._growth())

    def start(self, role, **settings):
        worker = self.deployment.spawn("run", "--role", role, module="tests.chaos.faulty_worker", **settings)
        self.running[role].append(worker)
        return worker

    def arm(self, role, fault):
        (self._faults / f"{role}-{fault}").touch()

    def workers(self):
        return [*self.running["normalizer"], *self.running["counter"]]

    def total(self, metric, role="normalizer"):
        return sum(worker.metric(metric) for worker in self.running[role])

    def wait_for_flow(self, seconds=SECONDS_TO_RESUME, counts=True):
        """Until a post sent after now has come out of every partition, and every partition has stored counts."""
        posts, entries = self._watches
        number = len(self.feed.sent)
        now = time.monotonic()

        def behind():
            for worker in self.workers():
                assert worker.process.poll() is None, f"a worker ended by itself:\n{worker.log[-3000:]}"
            return posts.behind(self.feed.partitions, number), entries.behind(PARTITIONS if counts else 0, now)

        wait_for(
            lambda: not any(behind()), lambda: f"posts and counts of {behind()}:\n{self.deployment.logs()}", seconds
        )

    def _wait_until_ready(self):
        for worker in self.workers():
            worker.wait_until_ready()

    def _growth(self):
        for role, workers in self.running.items():
            for process in (psutil.Process(worker.process.pid) for worker in workers):
                threads = process.num_threads()
                size = process.memory_info().rss
                if threads > MOST_THREADS[role]:
                    yield f"a {role} has {threads} threads"
                growth = size - self._first_sizes.setdefault(role, size)
                if growth > MOST_GROWTH:
                    yield f"a {role} has grown by {growth / 1e6:.0f} MB"

    def _most_clients(self):
        return max(map(_clients_in, self.running["normalizer"]))

    def _clients_left_behind(self, at_first):
        """A producer whose call was given up must end soon after the cluster is well."""
        deadline = time.monotonic() + 4 * SESSION_TIMEOUT
        while self._most_clients() > at_first and time.monotonic() < deadline:
            time.sleep(0.5)
        clients = self._most_clients()
        return [f"a normalizer has {clients} clients, and had {at_first}"] if clients > at_first else []

    def _settled_damage(self):
        """Damage that stays the same for a while is real; until then the workers may be catching up."""
        damage = None
        since = time.monotonic()
        for _ in range(200):
            # Partitions are read in any order, and so their damage is found in any order.
            found = sorted(find_damage(self.deployment, self.feed.sent, BUCKETS))
            if found != damage:
                damage = found
                since = time.monotonic()
            if not damage or time.monotonic() - since > 2 * SESSION_TIMEOUT:
                break
            time.sleep(1)
        return damage
