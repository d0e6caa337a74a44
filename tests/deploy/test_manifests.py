import base64
import os
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path

import kubernetes_validate
import pytest
import trustme
import yaml

from tests.support.kafka import free_port
from tests.support.workers import ROOT, wait_for
from worker.cli.catalog import load_command
from worker.files.lists.decisions import read_decisions

DEPLOY = ROOT / "deploy"
KUSTOMIZATION = yaml.safe_load((DEPLOY / "kubernetes/kustomization.yaml").read_text())
COMPONENTS = sorted(f"components/{path.name}" for path in (DEPLOY / "kubernetes/components").iterdir())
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


@pytest.fixture
def build(tool, tmp_path):
    """What real Kustomize makes of the manifests, with some components switched on."""

    def objects(components):
        folder = shutil.copytree(DEPLOY / "kubernetes", tmp_path / "kubernetes")
        (folder / "kustomization.yaml").write_text(yaml.safe_dump(KUSTOMIZATION | {"components": components}))
        return list(yaml.safe_load_all(tool("kustomize", "build", folder)))

    return objects


def pods_in(objects):
    return [one["spec"]["template"] for one in objects if one["kind"] == "Deployment"]


def test_the_manifests_build_with_the_documented_image(build):
    objects = build([])
    assert all(kubernetes_validate.validate(one, kubernetes_validate.latest_version(), strict=True) for one in objects)
    (image,) = {pod["spec"]["containers"][0]["image"] for pod in pods_in(objects)}
    assert image == f"lexnorm:{version('lexnorm')}"
    assert f"docker build -t {image} ." in (ROOT / "docs/operations.md").read_text()


def test_the_components_watch_both_roles_and_mount_the_authority(build, tool, tmp_path):
    objects = build(COMPONENTS)
    by_kind = {one["kind"]: one for one in objects}
    (tmp_path / "rules.yml").write_text(yaml.safe_dump(by_kind["PrometheusRule"]["spec"]))
    rules = len(yaml.safe_load((DEPLOY / "prometheus/alerts.yml").read_text())["groups"][0]["rules"])
    assert f"{rules} rules found" in tool("promtool", "check", "rules", tmp_path / "rules.yml")
    monitor = by_kind["PodMonitor"]["spec"]
    settings = {}
    for one in objects:
        settings |= one["data"] if one["kind"] == "ConfigMap" else {}
    assert len(pods_in(objects)) == 2
    for pod in pods_in(objects):
        (container,) = pod["spec"]["containers"]
        assert monitor["selector"]["matchLabels"].items() <= pod["metadata"]["labels"].items()
        assert monitor["podMetricsEndpoints"][0]["port"] in [port["name"] for port in container["ports"]]
        mounts = {mount["mountPath"]: mount["name"] for mount in container["volumeMounts"]}
        volume = mounts[str(Path(settings["LEXNORM_SSL_CA_FILE"]).parent)]
        assert volume in [one["name"] for one in pod["spec"]["volumes"]]


def test_the_kustomization_is_whole_and_sets_real_options():
    assert {path.name for path in (DEPLOY / "kubernetes").glob("*.yaml")} == {
        "kustomization.yaml",
        *KUSTOMIZATION["resources"],
    }
    settings, words = KUSTOMIZATION["configMapGenerator"]
    assert {literal.partition("=")[0] for literal in settings["literals"]} <= VARIABLES
    assert read_decisions([DEPLOY / "kubernetes" / words["files"][1]]) == []


@pytest.fixture
def kubectl(tool, tmp_path):
    """Runs kubectl against a real API server on loopback, which has no nodes."""
    tool("etcd", "--version")
    tool("kube-apiserver", "--version")
    store = f"http://127.0.0.1:{free_port()}"
    peer = f"http://127.0.0.1:{free_port()}"
    port = free_port()
    key = tmp_path / "key.pem"
    trustme.CA(key_type=trustme.KeyType.RSA).private_key_pem.write_to_path(key)
    tokens = tmp_path / "tokens.csv"
    tokens.write_text("sesame,admin,admin,system:masters\n")
    etcd = ["etcd", f"--data-dir={tmp_path}/etcd", f"--listen-client-urls={store}", f"--advertise-client-urls={store}"]
    server = ["kube-apiserver", f"--etcd-servers={store}", f"--cert-dir={tmp_path}", f"--token-auth-file={tokens}"]
    server += [f"--secure-port={port}", "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1"]
    server += [
        "--endpoint-reconciler-type=none",
        "--service-cluster-ip-range=10.0.0.0/24",
        "--service-account-issuer=test",
    ]
    server += [f"--service-account-key-file={key}", f"--service-account-signing-key-file={key}"]
    client = ["kubectl", f"--server=https://127.0.0.1:{port}", f"--certificate-authority={tmp_path}/apiserver.crt"]
    client += ["--token=sesame", f"--cache-dir={tmp_path}/cache", f"--kubeconfig={os.devnull}"]
    with ExitStack() as stack:
        for command in ([*etcd, f"--listen-peer-urls={peer}"], server):
            stack.callback(stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)).kill)
        wait_for(
            lambda: not subprocess.run([*client, "get", "namespace", "default"], capture_output=True).returncode,
            "the API server",
            120,
            1,
        )
        yield client


@pytest.mark.long
def test_a_real_api_server_takes_the_recipe_and_the_manifests(kubectl, tool, tmp_path):
    (tmp_path / "password-file").write_text("sesame\n")
    comment = (DEPLOY / "kubernetes/kustomization.yaml").read_text().partition("apiVersion")[0]
    recipe = comment[comment.index("create secret") :].replace("#", "")
    tool("sh", "-c", f"{shlex.join(kubectl)} {recipe}", cwd=tmp_path)
    stored = tool(*kubectl, "get", "secret", "lexnorm-kafka", "-o", "jsonpath={.data.LEXNORM_SASL_PASSWORD}")
    assert base64.b64decode(stored) == b"sesame"
    tool(*kubectl, "label", "namespace", "default", "pod-security.kubernetes.io/warn=restricted")
    applied = tool(*kubectl, "apply", "-k", DEPLOY / "kubernetes", "--validate=strict", "--warnings-as-errors")
    assert "deployment.apps/lexnorm-normalizer created" in applied
