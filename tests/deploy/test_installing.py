"""Each way to install, in a clean folder outside the checkout."""

import json
import os
import re
import shutil
import sys

import pytest

from tests.support.kafka import free_port
from tests.support.workers import ROOT, Worker, wait_for

pytestmark = pytest.mark.skipif(not os.environ.get("CI"), reason="downloads every dependency three times: set CI=true")


def assert_demo_runs(tool, environment, home):
    clean = {"PATH": os.environ["PATH"], "HOME": str(home)}
    assert "Day 2 on velotrazib" in tool(str(environment / "bin/lexnorm"), "demo", cwd=home, env=clean)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_once_installed(tool, tmp_path, source):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        tool(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    tool(sys.executable, "-m", "venv", tmp_path / "venv")
    tool(str(tmp_path / "venv/bin/pip"), "install", "--quiet", requirement)
    assert_demo_runs(tool, tmp_path / "venv", tmp_path)


def test_the_dockerfiles_steps_give_a_service_that_writes_nothing(tool, tmp_path):
    source, environment, home = tmp_path / "src", tmp_path / "lexnorm", tmp_path / "home"
    home.mkdir()
    _, build_stage, final_stage = re.split(r"(?m)^FROM .*$", (ROOT / "Dockerfile").read_text().replace("\\\n", ""))
    for instruction, rest in re.findall(r"(?m)^(COPY|RUN) (.*)$", build_stage):
        if instruction == "RUN":
            tool("sh", "-c", rest.replace("/opt/lexnorm", str(environment)), cwd=source)
            continue
        *names, target = rest.split()
        (source / target).mkdir(parents=True, exist_ok=True)
        for name in names:
            copy = (
                shutil.copy if (ROOT / name).is_file() else lambda *paths: shutil.copytree(*paths, dirs_exist_ok=True)
            )
            copy(ROOT / name, source / target)
    shutil.rmtree(source)

    def files():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*") if path.is_file()}

    before = files()
    assert_demo_runs(tool, environment, home)
    assert files() == before

    worker = Worker(["run", "--brokers", f"127.0.0.1:{free_port()}"], {}, tmp_path / "log")
    try:
        wait_for(lambda: "Metrics are at" in worker.log, "the worker")
        _, *check = json.loads(re.search(r"HEALTHCHECK .* CMD (.*)", final_stage)[1])
        tool(str(environment / "bin/python"), *check, env={"LEXNORM_METRICS_PORT": str(worker.port)})
    finally:
        worker.kill()
