import json
import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from lexnorm_core import LexnormError
from lexnorm_core.lm.masked.files import model_files
from tests.support.kafka import Kafka, missing_tools
from tests.support.workers import ROOT, Deployment
from worker.cli.main import lexnorm
from worker.kafka.embedded import embedded_broker

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=300, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"CI may skip nothing. {report.longrepr[-1]}"
    return report


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("LEXNORM_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public data sets are not here: set LEXNORM_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def language_model():
    try:
        return model_files(None)
    except (LexnormError, ImportError) as error:
        pytest.skip(f"the careful method's model cannot be had: {error}")


@pytest.fixture(scope="session")
def needs_java():
    if missing := missing_tools():
        pytest.skip(f"real Kafka needs {' and '.join(missing)}")


@pytest.fixture(scope="session")
def real_broker(request, tmp_path_factory):
    if address := os.environ.get("LEXNORM_TEST_BROKERS"):
        yield address
        return
    request.getfixturevalue("needs_java")
    with Kafka(tmp_path_factory.mktemp("kafka")) as kafka:
        yield kafka.address


@pytest.fixture
def on_kafka(real_broker, tmp_path):
    with Deployment(real_broker, tmp_path) as deployment:
        yield deployment


@pytest.fixture(params=[pytest.param("embedded", marks=pytest.mark.long), "real"])
def on_any_broker(request, tmp_path):
    """The embedded broker is slow to form a group, and the demo's tests already use it."""
    if request.param == "real":
        yield request.getfixturevalue("on_kafka")
        return
    with embedded_broker() as address, Deployment(address, tmp_path) as deployment:
        yield deployment


@pytest.fixture
def cli():
    """Runs a command in this process. The result's `posts` are its lines of JSON."""

    def run(*arguments, input=None, env=None):
        result = CliRunner().invoke(lexnorm, list(map(str, arguments)), input=input, env=env, catch_exceptions=False)
        result.posts = [
            json.loads(line) for line in result.stdout_bytes.split(b"\n") if line.startswith((b'{"', b"[{"))
        ]
        return result

    return run


@pytest.fixture
def write(tmp_path):
    """Writes bytes, text, or a list of records as JSON Lines."""

    def write_file(name, content):
        if isinstance(content, list):
            content = "".join(json.dumps(record) + "\n" for record in content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write_file
