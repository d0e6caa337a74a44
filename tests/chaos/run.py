"""Runs faults against a deployment while posts flow, and has the checker look at what is left."""

import random
import signal
import time
from pathlib import Path

import psutil
from confluent_kafka.admin import AclBinding, AclBindingFilter, AdminClient

from tests.chaos.checker import find_damage
from tests.chaos.feed import POISON, Feed
from tests.support.kafka import FENCED_AFTER
from tests.support.workers import Deployment, http, wait_for

BUCKETS = 20
SESSION_TIMEOUT = 6


class Chaos:
    def __init__(self, kafka, folder, seed, without="", say=lambda _: None):
        self.kafka = kafka
        self._faults = Path(folder, "faults")
        self._faults.mkdir(exist_ok=True)
        self._random = random.Random(seed)
        self._say = say
        self.deployment = Deployment(kafka.address, folder, buckets=BUCKETS, faults=self._faults, without=without)
        self.feed = Feed(self.deployment, seed)
        self.running = {"normalizer": [], "counter": []}

    def run(self, faults):
        """`faults` are names of methods. Gives the damage."""
        with self.deployment:
            for role in ("normalizer", "normalizer", "counter"):
                self._start(role)
            self._wait_until_ready()
            self.feed.start()
            for fault in faults:
                self._say(f"{fault} ({len(self.feed.sent):,} messages so far)")
                self._wait_for_progress()
                getattr(self, fault)()
            self._wait_for_progress()
            self.feed.finish()
            return self._settled_damage() + self._leaks()

    def kill_normalizer(self):
        self._strike(self._random.choice(["kill-after-writing", "kill-before-commit"]), "normalizer")

    def kill_normalizer_after_writing(self):
        self._strike("kill-after-writing", "normalizer")

    def kill_counter(self):
        self._strike("kill-in-fold", "counter")

    def freeze_normalizer(self):
        (self._faults / "freeze").touch()
        processes = [psutil.Process(worker.process.pid) for worker in self.running["normalizer"]]
        (frozen,) = wait_for(lambda: [one for one in processes if one.status() == psutil.STATUS_STOPPED], "the freeze")
        time.sleep(2 * SESSION_TIMEOUT + 2)
        frozen.resume()

    def join_and_leave(self):
        for role in self.running:
            self._start(role)
        self._wait_until_ready()
        time.sleep(3)
        for workers in self.running.values():
            leaving = workers.pop(self._random.randrange(len(workers)))
            assert leaving.stop() == 0, leaving.log

    def counter_visits(self):
        """Partitions go to a second counter and come back to the first, which must not use what it remembers."""
        self._start("counter").wait_until_ready()
        time.sleep(3)
        assert self.running["counter"].pop().stop() == 0

    def restart_broker(self):
        """A normalizer also starts while the broker is away."""
        self.kafka.kill()
        newcomer = self._start("normalizer")
        wait_for(lambda: "Still trying" in newcomer.log, "the newcomer to miss the broker")
        assert (http(f"{newcomer.url}/healthz")[0], http(f"{newcomer.url}/readyz")[0]) == (200, 503)
        time.sleep(FENCED_AFTER)
        self.kafka.start()
        newcomer.wait_until_ready()
        assert self.running["normalizer"].pop(0).stop() == 0

    def slow_broker(self):
        self._with_bounded_memory(
            lambda: self.kafka.process.send_signal(signal.SIGSTOP),
            lambda: self.kafka.process.send_signal(signal.SIGCONT),
        )

    def refuse_output(self):
        failures = self._total("lexnorm_failures_total")
        self._with_bounded_memory(self._deny_output, self._allow_output)
        assert self._total("lexnorm_failures_total") > failures

    def counter_down(self):
        while self.running["counter"]:
            self.running["counter"].pop().kill()
        normalizer = self.running["normalizer"][0]
        wait_for(lambda: normalizer.metric("lexnorm_counts_age_seconds") > 5, "the age of the counts to show it")
        self._wait_for_progress()
        self._start("counter")
        wait_for(lambda: normalizer.metric("lexnorm_counts_age_seconds") < 3, "fresh counts", 90)

    def corrupt_delta(self):
        before = self._total("lexnorm_corrupt_count_records_total", "counter")
        self.deployment.send(b'{"format": 1, "counts', topic="deltas", key=b"1/1")
        wait_for(lambda: self._total("lexnorm_corrupt_count_records_total", "counter") > before, "the refusal", 90)

    def _start(self, role):
        worker = self.deployment.spawn("run", "--role", role, module="tests.chaos.faulty_worker")
        self.running[role].append(worker)
        return worker

    def _strike(self, fault, role):
        (self._faults / fault).touch()
        workers = self.running[role]
        (dead,) = wait_for(lambda: [one for one in workers if one.process.poll() is not None], self.deployment.logs, 90)
        assert dead.process.returncode == -signal.SIGKILL, dead.log
        workers.remove(dead)
        self._start(role).wait_until_ready()

    def _with_bounded_memory(self, begin, end):
        processes = [psutil.Process(worker.process.pid) for worker in self.running["normalizer"]]
        before = [process.memory_info().rss for process in processes]
        begin()
        time.sleep(SESSION_TIMEOUT + 3)
        growth = max(process.memory_info().rss - rss for process, rss in zip(processes, before, strict=True))
        end()
        assert growth < 100e6, f"a normalizer grew by {growth:,} bytes while its output was stuck"

    def _deny_output(self):
        admin, topic = AdminClient({"bootstrap.servers": self.kafka.address}), self.deployment.topics["output"]
        rules = [("ALL", "ALLOW"), ("WRITE", "DENY")]
        bindings = [AclBinding("TOPIC", topic, "LITERAL", "User:*", "*", *rule) for rule in rules]
        for created in admin.create_acls(bindings).values():
            created.result()

    def _allow_output(self):
        admin, topic = AdminClient({"bootstrap.servers": self.kafka.address}), self.deployment.topics["output"]
        for deleted in admin.delete_acls(
            [AclBindingFilter("TOPIC", topic, "LITERAL", None, None, "ANY", "DENY")]
        ).values():
            deleted.result()

    def _total(self, metric, role="normalizer"):
        return sum(worker.metric(metric) for worker in self.running[role])

    def _wait_until_ready(self):
        for worker in (*self.running["normalizer"], *self.running["counter"]):
            worker.wait_until_ready()

    def _wait_for_progress(self):
        posts = self._total("lexnorm_posts_total")
        wait_for(lambda: self._total("lexnorm_posts_total") > posts + 50, self.deployment.logs, 120)

    def _settled_damage(self):
        """Damage that stays the same for a while is real; until then the workers may be catching up."""
        damage, since = None, time.monotonic()
        for _ in range(200):
            if (found := find_damage(self.deployment, self.feed.sent, BUCKETS)) != damage:
                damage, since = found, time.monotonic()
            if not damage or time.monotonic() - since > 4 * SESSION_TIMEOUT:
                break
            time.sleep(1)
        return damage

    def _leaks(self):
        ended = [worker for workers in self.running.values() for worker in workers if worker.process.poll() is not None]
        leaked = [worker for worker in self.deployment.workers if POISON in worker.log]
        return [f"a worker died:\n{one.log[-2000:]}" for one in ended] + ["a log holds a post's text" for _ in leaked]


def schedule(kills):
    others = ["freeze_normalizer", "join_and_leave", "counter_visits", "restart_broker", "slow_broker", "refuse_output"]
    return (
        ["kill_normalizer", "kill_counter"] * kills
        + ["counter_visits"] * (kills // 4)
        + [*others, "counter_down", "corrupt_delta"]
    )
