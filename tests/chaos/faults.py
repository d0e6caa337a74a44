"""The faults. Each returns when its cause is gone: processes and brokers are running again, though not yet ready."""

import os
import signal
import time

import psutil
from confluent_kafka.admin import AclBinding, AclBindingFilter, AdminClient, NewPartitions

from tests.support.cluster import FENCED_AFTER
from tests.support.topics import send_with_a_bad_header, set_config
from tests.support.workers import http, wait_for

SESSION_TIMEOUT = int(os.environ.get("SESSION_TIMEOUT", 6))
MOST_PARTITIONS = 8


def kill_normalizer(run):
    _strike(run, "normalizer", run.random.choice(["kill-after-writing", "kill-before-commit"]))


def kill_normalizer_after_writing(run):
    _strike(run, "normalizer", "kill-after-writing")


def kill_counter(run):
    _strike(run, "counter", run.random.choice(["kill-after-writing", "kill-before-commit"]))


def _strike(run, role, fault):
    run.arm(role, fault)
    workers = run.running[role]
    (dead,) = wait_for(lambda: [one for one in workers if one.process.poll() is not None], run.deployment.logs, 90)
    assert dead.process.returncode == -signal.SIGKILL, dead.log
    workers.remove(dead)
    run.start(role)


def stop_normalizer(run):
    _stop(run, "normalizer")


def stop_counter(run):
    _stop(run, "counter")


def _stop(run, role):
    leaving = run.running[role].pop(run.random.randrange(len(run.running[role])))
    assert leaving.stop() == 0, leaving.log
    time.sleep(run.random.choice([0, 2]))
    run.start(role)


def freeze_normalizer(run):
    _freeze(run, "normalizer", run.random.choice(["freeze-before-writing", "freeze-after-writing"]))


def freeze_counter(run):
    _freeze(run, "counter", run.random.choice(["freeze-before-writing", "freeze-after-writing"]))


def freeze_counter_before_writing(run):
    _freeze(run, "counter", "freeze-before-writing")


def _freeze(run, role, fault):
    """It wakes only when another process has taken over and written."""
    run.arm(role, fault)
    processes = [psutil.Process(worker.process.pid) for worker in run.running[role]]
    (frozen,) = wait_for(lambda: [one for one in processes if one.status() == psutil.STATUS_STOPPED], "the freeze")
    time.sleep(SESSION_TIMEOUT)
    run.wait_for_flow()
    frozen.resume()
    time.sleep(1)


def hang_in_a_call(run):
    """The process must call itself unhealthy, and then end."""
    role = run.random.choice(["normalizer", "counter"])
    run.arm(role, "hang")
    workers = run.running[role]
    (stuck,) = wait_for(lambda: [one for one in workers if http(f"{one.url}/healthz")[0] == 503], "/healthz to fail")
    assert stuck.process.wait(30) == 1
    assert "committing a transaction has outlived its deadline" in stuck.log
    workers.remove(stuck)
    run.start(role)


def share_an_instance_id(run):
    """One of the two must end, and say why."""
    assert run.running["normalizer"].pop(0).stop() == 0
    name = f"twin-{len(run.feed.sent)}"
    twins = [run.start("normalizer", instance_id=name).wait_until_ready(), run.start("normalizer", instance_id=name)]
    (fenced,) = wait_for(lambda: [one for one in twins if one.process.poll() is not None], run.deployment.logs, 90)
    assert fenced.process.returncode == 1, fenced.log
    assert f"--instance-id {name}" in fenced.log, fenced.log
    run.running["normalizer"].remove(fenced)


def kill_broker(run):
    _restart(run, run.random.choice(run.cluster.brokers))


def kill_coordinator(run):
    _restart(run, run.cluster.coordinator_of(f"{run.deployment.name}-normalizer"))


def lose_coordinator(run):
    """Posts must flow again while it is still away."""
    node = run.cluster.coordinator_of(f"{run.deployment.name}-normalizer")
    node.kill()
    run.wait_for_flow()
    node.launch()


def kill_coordinator_while_idle(run):
    run.feed.flowing.clear()
    time.sleep(2)
    kill_coordinator(run)
    run.cluster.wait_until_whole()
    run.feed.flowing.set()


def kill_counters_coordinator(run):
    _restart(run, run.cluster.coordinator_of(f"{run.deployment.name}-counter"))


def kill_controller(run):
    _restart(run, run.cluster.controller)


def _restart(run, node):
    node.kill()
    time.sleep(run.random.choice([0, 2, FENCED_AFTER + 2]))
    node.launch()


def stop_broker(run):
    node = run.random.choice(run.cluster.brokers)
    node.process.terminate()
    node.process.wait(120)
    node.launch()


def freeze_broker(run):
    node = run.random.choice(run.cluster.brokers)
    node.process.send_signal(signal.SIGSTOP)
    time.sleep(SESSION_TIMEOUT + 3)
    node.process.send_signal(signal.SIGCONT)


def kill_all_brokers(run):
    """Workers are healthy and not ready meanwhile, and so is one that starts then."""
    for node in run.cluster.brokers:
        node.kill()
    newcomer = run.start("normalizer")
    wait_for(lambda: "Still trying" in newcomer.log, "the newcomer to miss the brokers")
    for worker in run.workers():
        wait_for(lambda worker=worker: worker.metric("lexnorm_broker_reachable") == 0, "the brokers to be missed")
        assert http(f"{worker.url}/healthz")[0] == 200, worker.log
        assert http(f"{worker.url}/readyz")[0] == 503, worker.log
    assert run.running["normalizer"].pop(0).stop() == 0
    for node in run.cluster.brokers:
        node.launch()


def refuse_output(run):
    admin = _admin(run)
    topic = run.deployment.topics["output"]
    failures = run.total("lexnorm_failures_total")
    rules = [("ALL", "ALLOW"), ("WRITE", "DENY")]
    for created in admin.create_acls(
        [AclBinding("TOPIC", topic, "LITERAL", "User:*", "*", *rule) for rule in rules]
    ).values():
        created.result()
    wait_for(lambda: run.total("lexnorm_failures_total") >= failures + 8, "several sessions to fail")
    for deleted in admin.delete_acls([AclBindingFilter("TOPIC", topic, "LITERAL", None, None, "ANY", "DENY")]).values():
        deleted.result()


def counters_down(run):
    """Posts flow meanwhile, with counts that age."""
    while run.running["counter"]:
        run.running["counter"].pop().kill()
    normalizer = run.running["normalizer"][0]
    wait_for(lambda: normalizer.metric("lexnorm_counts_age_seconds") > 4, "the age of the counts to show it")
    run.wait_for_flow(counts=False)
    run.start("counter")
    run.start("counter")


def corrupt_delta(run):
    before = run.total("lexnorm_corrupt_count_records_total", "counter")
    run.deployment.send(b'{"format": 1, "counts', topic="deltas", key=b"1/1")
    wait_for(lambda: run.total("lexnorm_corrupt_count_records_total", "counter") > before, "the refusal", 90)


def bad_header(run):
    send_with_a_bad_header(run.deployment, b'{"text": "fine"}', str(run.feed.number_for_a_dead_letter()).encode())


def no_key_for_a_compacted_output(run):
    admin = _admin(run)
    topic = run.deployment.topics["output"]
    set_config(admin, topic, "cleanup.policy", "compact")
    run.wait_for_flow()  # By now the other brokers know of it too.
    run.deployment.send(b'{"text": "fine"}', partition=0, headers={"number": str(run.feed.number_for_a_dead_letter())})
    run.wait_for_flow()
    set_config(admin, topic, "cleanup.policy", "delete")


def add_partition(run):
    """Its posts must flow within 30 seconds."""
    size = run.feed.partitions + 1
    if size > MOST_PARTITIONS:
        return kill_coordinator(run)
    topic = run.deployment.topics["input"]
    admin = _admin(run)
    admin.create_partitions([NewPartitions(topic, size)])[topic].result()
    wait_for(lambda: len(run.deployment.producer.list_topics(topic, 10).topics[topic].partitions) == size, "metadata")
    run.feed.partitions = size
    return run.wait_for_flow(30)


def _admin(run):
    return AdminClient({"bootstrap.servers": run.cluster.address, "log_level": 0})


#: Each fault, as many times as it comes in a round.
ROUND = [kill_normalizer, kill_counter, stop_counter] * 4
ROUND += [stop_normalizer, freeze_normalizer, freeze_counter, kill_coordinator] * 2
ROUND += [lose_coordinator, kill_broker, kill_counters_coordinator, kill_controller, stop_broker, freeze_broker]
ROUND += [kill_all_brokers, hang_in_a_call, refuse_output, counters_down, corrupt_delta, add_partition]
ROUND += [kill_coordinator_while_idle, share_an_instance_id, bad_header, no_key_for_a_compacted_output]
