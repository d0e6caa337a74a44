import subprocess
import sys

from worker.kafka import watchdog
from worker.kafka.embedded import embedded_broker


def test_a_call_is_overdue_by_time_that_the_process_has_run(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(watchdog.time, "monotonic", lambda: now[0])
    dog = watchdog.Watchdog()

    def let_pass(seconds, ticks):
        for _ in range(ticks):
            now[0] += seconds / ticks
            dog.tick()

    with dog.expecting("the call", 5):
        let_pass(3600, ticks=1)
        assert dog.overdue() is None
        let_pass(16, ticks=32)
        assert dog.overdue() == "the call"
        assert dog.overdue(by=5) is None
    assert dog.overdue() is None


def test_a_thread_that_is_left_behind_does_not_keep_the_process_from_ending():
    program = "import threading; threading.Thread(target=threading.Event().wait).start(); import worker.__main__"
    assert subprocess.run([sys.executable, "-c", program, "no-such-command"], timeout=60).returncode == 2


def test_a_start_that_hangs_ends_the_process():
    program = """
import threading, worker.cli.main
from worker.kafka import watchdog
from worker.service import role_context as context
from worker.service import supervisor
context.prepare_topics = lambda *_: threading.Event().wait()
context._SECONDS_TO_PREPARE = watchdog._SLACK_SECONDS = supervisor._SECONDS_UNHEALTHY = 0
worker.cli.main.main()
"""
    with embedded_broker() as address:
        command = [sys.executable, "-c", program, "run", "--brokers", address, "--metrics-port", "0"]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 1
    assert "preparing the topics has outlived its deadline" in ended.stderr
