"""Each way to install, in a clean folder outside the checkout."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from tests.support.kafka import free_port
from tests.support.workers import ROOT, Worker, wait_for

pytestmark = pytest.mark.long
UV = str(Path(sys.executable).with_name("uv"))
PLATFORMS = ("x86_64-manylinux_2_28", "aarch64-manylinux_2_28", "aarch64-apple-darwin")
# These come as source on some platforms, and are shown below to build with no compiler.
FROM_SOURCE = ("faust-streaming", "metaphone")


def assert_demo_runs(tool, environment, home):
    clean = {"PATH": os.environ["PATH"], "HOME": str(home)}
    assert "Day 2 on velotrazib" in tool(str(environment / "bin/lexnorm"), "demo", cwd=home, env=clean)


def test_an_install_from_git_is_light_and_runs_the_demo(tool, tmp_path):
    tool(UV, "venv", "--quiet", "--python", sys.executable, tmp_path / "venv")
    tool(UV, "pip", "install", "--quiet", "--python", tmp_path / "venv/bin/python", f"git+{ROOT.as_uri()}")
    files = [path for path in (tmp_path / "venv").rglob("*") if path.is_file() and not path.is_symlink()]
    assert sum(path.stat().st_size for path in files) <= 300_000_000
    assert_demo_runs(tool, tmp_path / "venv", tmp_path)


@pytest.mark.parametrize("python", ["3.11", "3.14"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_lock_has_wheels_for_each_platform(tool, tmp_path, platform, python):
    pins = (ROOT / "requirements/image.lock").read_text().splitlines()
    (tmp_path / "pins.txt").write_text("\n".join(pin for pin in pins if pin.partition("==")[0] not in FROM_SOURCE))
    target = "--python-platform", platform, "--python-version", python, "--only-binary", ":all:"
    resolved = tool(UV, "pip", "compile", tmp_path / "pins.txt", "--no-deps", *target)
    assert "confluent-kafka==" in resolved


def test_what_has_no_wheel_builds_with_no_compiler(tool, tmp_path):
    lock = (ROOT / "requirements/runtime.lock").read_text()
    pins = [pin for pin in lock.split() if pin.partition("==")[0] in FROM_SOURCE]
    environment = os.environ | {"CC": "/bin/false", "CXX": "/bin/false"}
    building = "--quiet", "--no-deps", "--no-cache-dir", "--no-binary", ",".join(FROM_SOURCE), "--wheel-dir", tmp_path
    tool(sys.executable, "-m", "pip", "wheel", *building, *pins, env=environment)
    assert len(list(tmp_path.glob("*-none-any.whl"))) == len(FROM_SOURCE)


def test_the_dockerfiles_steps_give_a_service_that_writes_nothing(tool, tmp_path, language_model):
    source = tmp_path / "src"
    environment = tmp_path / "lexnorm"
    home = tmp_path / "home"
    home.mkdir()
    _, build_stage, final_stage = re.split(r"(?m)^FROM .*$", (ROOT / "Dockerfile").read_text().replace("\\\n", ""))
    for instruction, rest in re.findall(r"(?m)^(COPY|RUN) (.*)$", build_stage):
        if instruction == "RUN":
            tool("sh", "-c", "CAREFUL=yes; " + rest.replace("/opt/lexnorm", str(environment)), cwd=source)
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
    extras = "import aws_msk_iam_sasl_signer, confluent_kafka.schema_registry, fastavro, pyarrow.parquet"
    tool(str(environment / "bin/python"), "-c", extras, cwd=home)
    offline = {"HOME": str(home), "HF_HOME": str(environment / "models"), "HF_HUB_OFFLINE": "1"}
    careful = "explain", "--method", "careful", "I could barley walk"
    assert "barely walk" in tool(str(environment / "bin/lexnorm"), *careful, cwd=home, env=offline)
    assert files() == before
    assert "<kbd>" in tool(str(environment / "bin/lexnorm"), "report", "--sample", "--output", "/dev/stdout", cwd=home)

    worker = Worker(["run", "--brokers", f"127.0.0.1:{free_port()}"], {}, tmp_path / "log")
    try:
        wait_for(lambda: "Metrics are at" in worker.log, "the worker")
        _, *check = json.loads(re.search(r"HEALTHCHECK .* CMD (.*)", final_stage)[1])
        tool(str(environment / "bin/python"), *check, env={"LEXNORM_METRICS_PORT": str(worker.port)})
    finally:
        worker.kill()
