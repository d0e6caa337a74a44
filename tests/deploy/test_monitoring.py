import json
import math
import re
import subprocess
import sys
from string import Template
from urllib.parse import urlencode

import yaml

from tests.support.kafka import free_port
from tests.support.workers import ROOT, http, wait_for
from worker.service.metrics import Metrics

PROMETHEUS = ROOT / "deploy/prometheus"
DASHBOARD = ROOT / "deploy/grafana/dashboards/lexnorm.json"


def test_the_committed_dashboard_is_the_one_that_is_built(tool):
    assert tool(sys.executable, ROOT / "deploy/grafana/dashboard.py") == DASHBOARD.read_text()


def test_the_alerts_fire_when_they_should(tool):
    assert "SUCCESS" in tool("promtool", "check", "config", PROMETHEUS / "prometheus.yml")
    assert "SUCCESS" in tool("promtool", "test", "rules", PROMETHEUS / "alerts.test.yml")


def test_each_alert_is_tested_uses_real_metrics_and_has_its_runbook_entry():
    source = (PROMETHEUS / "alerts.yml").read_text()
    runbook = (ROOT / "docs/runbook.md").read_text()
    for rule in (rule for rule in yaml.safe_load(source)["groups"][0]["rules"] if "alert" in rule):
        assert rule["annotations"]["runbook_url"] == f"docs/runbook.md#{rule['alert'].lower()}"
        assert f"\n## {rule['alert']}\n" in runbook
        assert f"alertname: {rule['alert']}\n" in (PROMETHEUS / "alerts.test.yml").read_text()
    used = {name.removesuffix("_count") for name in re.findall(r"lexnorm_\w+", source)}
    assert used <= {description.name for description in Metrics().descriptions}


def test_every_panel_has_data_from_real_prometheus(tool, on_kafka, tmp_path, write):
    tool("prometheus", "--version")
    watch = write("watch.txt", "Gleevec\n")
    worker = on_kafka.start(watch=watch)
    address = f"127.0.0.1:{free_port()}"
    scrape = {
        "job_name": "lexnorm",
        "scrape_interval": "500ms",
        "static_configs": [{"targets": [f"127.0.0.1:{worker.port}"], "labels": {"deployment": "ours"}}],
    }
    (tmp_path / "prometheus.yml").write_text(yaml.safe_dump({"scrape_configs": [scrape]}))
    panels = json.loads(DASHBOARD.read_text())["panels"]
    queries = [target["expr"] for panel in panels for target in panel.get("targets", ())]
    assert all("$deployment" in query for query in queries)
    assert all(panel["description"] for panel in panels if "targets" in panel)
    picked = {"__rate_interval": "1m", "__range": "5m", "deployment": "ours", "community": "gist", "product": "Gleevec"}
    empty = {Template(query).substitute(picked) for query in queries if not query.startswith("lexnorm_input_stuck")}
    assert len(empty) >= 12

    def values_of(query):
        status, body = http(f"http://{address}/api/v1/query?{urlencode({'query': query})}")
        assert status in (0, 200, 503), body
        return [float(series["value"][1]) for series in json.loads(body)["data"]["result"]] if status == 200 else []

    def has_data(query):
        values = values_of(query)
        # A healthy worker has no failures, and may have no lag.
        may_be_zero = re.search("failures|failing|lag|stuck|window_|deleted_unread", query)
        return any(math.isfinite(value) and (value > 0 or may_be_zero) for value in values)

    def send_and_ask():
        # Prometheus sees an increase only if it has seen the zero before it.
        if values_of("lexnorm_reloads_total") and "Humira" not in watch.read_text():
            watch.write_text("Gleevec\nHumira\n")
        on_kafka.send(None, key="deleted")
        on_kafka.send({"text": "fine", "notes": "I had a rash after the dose"})
        on_kafka.send(
            {"text": "a hedache on gleevac, or gleevec, and xqzzv, but I don't mind, thx", "community": "gist"},
            b"{broken",
        )
        empty.difference_update(list(filter(has_data, empty)))
        return not empty

    flags = [
        f"--config.file={tmp_path}/prometheus.yml",
        f"--storage.tsdb.path={tmp_path}/data",
        f"--web.listen-address={address}",
    ]
    with subprocess.Popen(["prometheus", *flags], stderr=subprocess.DEVNULL) as prometheus:
        try:
            wait_for(send_and_ask, lambda: f"data for {empty}")
            worker.kill()
            ready = [Template(query).substitute(picked) for query in queries if "lexnorm_ready" in query]
            wait_for(lambda: list(map(values_of, ready)) == [[0], [0]], "a stopped worker to show as 0")
        finally:
            prometheus.kill()
