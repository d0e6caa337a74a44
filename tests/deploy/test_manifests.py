import shutil
import subprocess
import sys
from pathlib import Path

import kubernetes_validate
import pytest
import yaml

from tests.support.workers import ROOT
from worker.catalog import load_command

DEPLOY = ROOT / "deploy"
KUSTOMIZATION = yaml.safe_load((DEPLOY / "kubernetes/kustomization.yaml").read_text())
OBJECTS = [
    one for name in KUSTOMIZATION["resources"] for one in yaml.safe_load_all((DEPLOY / "kubernetes" / name).read_text())
]
VARIABLES = {parameter.envvar for parameter in load_command("run").params}


def test_the_dockerfile_passes_hadolint(tool):
    assert tool(str(Path(sys.executable).with_name("hadolint")), ROOT / "Dockerfile") == ""


def test_compose_is_valid_and_on_loopback(tool):
    has_plugin = (
        shutil.which("docker") and not subprocess.run(["docker", "compose", "version"], capture_output=True).returncode
    )
    compose = ["docker", "compose"] if has_plugin else ["docker-compose"]
    services = yaml.safe_load(tool(*compose, "-f", DEPLOY / "compose.yaml", "config"))["services"]
    assert services.keys() == {"kafka", "normalizer", "counter", "feed", "prometheus", "grafana"}
    ports = [port for service in services.values() for port in service.get("ports", ())]
    assert len(ports) == 3
    assert all("127.0.0.1" in str(port) for port in ports)
    assert services["normalizer"]["environment"].keys() <= VARIABLES


@pytest.mark.parametrize("manifest", OBJECTS, ids=lambda manifest: manifest["kind"])
def test_kubernetes_objects_are_valid(manifest):
    assert kubernetes_validate.validate(manifest, kubernetes_validate.latest_version(), strict=True)


def test_the_kustomization_is_whole_and_sets_real_options():
    assert {path.name for path in (DEPLOY / "kubernetes").glob("*.yaml")} == {
        "kustomization.yaml",
        *KUSTOMIZATION["resources"],
    }
    settings, words = KUSTOMIZATION["configMapGenerator"]
    assert {literal.partition("=")[0] for literal in settings["literals"]} <= VARIABLES
    assert (DEPLOY / "kubernetes" / words["files"][0]).is_file()
