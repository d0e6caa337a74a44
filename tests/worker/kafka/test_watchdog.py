import subprocess
import sys

from worker.kafka import watchdog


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
        assert (dog.overdue(), dog.overdue(by=5)) == ("the call", None)
    assert dog.overdue() is None


def test_a_thread_that_is_left_behind_does_not_keep_the_process_from_ending():
    program = "import threading, worker.cli; threading.Thread(target=threading.Event().wait).start(); worker.cli.main()"
    assert subprocess.run([sys.executable, "-c", program, "no-such-command"], timeout=60).returncode == 2
