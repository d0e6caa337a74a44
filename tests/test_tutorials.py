"""The README's first block and the tutorials run as written, and print what they show."""

import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from tests.support.kafka import free_port
from tests.support.workers import ROOT, wait_for

ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def steps_in(text):
    """Returns each block of commands, with the output that follows it or else an empty one."""
    return re.findall(r"```sh\n(.*?)```\n(?:\n```(?:text|json)\n(.*?)```)?", text, re.DOTALL)


def shows(shown, printed):
    """An ellipsis stands for any text, and spacing does not matter."""
    pattern = ".*".join(map(re.escape, "".join(shown.split()).split("…")))
    return bool(re.fullmatch(pattern, "".join(printed.split())))


def check(commands, shown, folder, environment=ENVIRONMENT):
    merged = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    finished = subprocess.run(["sh", "-ec", commands], cwd=folder, env=environment, timeout=120, **merged)
    assert finished.returncode == 0, finished.stdout
    # A broker that has just started makes the client log its retries.
    printed = re.sub(r"(?m)^.* WARNING kafka: .*$", "", finished.stdout)
    assert shows(shown, printed), printed


def test_the_readmes_first_block(tmp_path):
    check(*steps_in((ROOT / "README.md").read_text())[0], tmp_path)


def test_the_weekly_search(tmp_path):
    for commands, shown in steps_in((ROOT / "docs/tutorial-search.md").read_text()):
        check(commands, shown, tmp_path)
    assert (tmp_path / "week.xlsx").exists()


def test_the_service_on_kafka(real_broker, tmp_path):
    port = str(free_port())
    page = (ROOT / "docs/tutorial-kafka.md").read_text().replace("localhost:9092", real_broker).replace("9464", port)
    (service, log_shown), *others = steps_in(page)
    environment = ENVIRONMENT | {"LEXNORM_METRICS_PORT": port}
    log = tmp_path / "log"
    with ExitStack() as stack:
        output = stack.enter_context(log.open("w"))
        command = ["sh", "-ec", service]
        running = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=output, start_new_session=True)
        stack.callback(running.wait)
        stack.callback(os.killpg, running.pid, signal.SIGKILL)
        wait_for(lambda: shows(log_shown, log.read_text()), log.read_text)
        for commands, shown in others:
            check(commands, shown, tmp_path, environment)
