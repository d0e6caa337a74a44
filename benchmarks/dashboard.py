"""Plots every panel of the dashboard from a real run: `python -m benchmarks.dashboard DATA PICTURE`.

The Reddit stream goes through a worker that Prometheus scrapes, and then the worker is stopped.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from string import Template
from urllib.parse import urlencode

from matplotlib.figure import Figure

from rebuild.data.datasets import Datasets
from tests.support.kafka import Kafka, free_port
from tests.support.workers import ROOT, Deployment, http

# Several of the panels' rate intervals.
SECONDS = 60
# One worker keeps up with this on a busy machine.
POSTS_A_SECOND = 100
# Of panels in the picture.
COLUMNS = 4
PICKED = {"__rate_interval": "10s", "__range": "2m", "deployment": ".*", "community": ".*", "product": ".*"}


def run(posts, folder, address):
    (folder / "watch.txt").write_text("prednisone\nibuprofen\ngabapentin\nHumira = adalimumab\n")
    with Kafka(folder) as kafka, Deployment(kafka.address, folder, watch=folder / "watch.txt") as deployment:
        worker = deployment.start()
        scrape = {"job_name": "lexnorm", "scrape_interval": "1s", "static_configs": [{"targets": [worker.url[7:]]}]}
        (folder / "prometheus.yml").write_text(json.dumps({"scrape_configs": [scrape]}))
        flags = [f"--config.file={folder}/prometheus.yml", f"--storage.tsdb.path={folder}/data"]
        prometheus = subprocess.Popen(
            ["prometheus", *flags, f"--web.listen-address={address}"], stderr=subprocess.DEVNULL
        )
        for second in range(SECONDS):
            faults = [b"{broken", {"text": f"undated {second}"}] if second % 20 == 10 else []
            deployment.send(*posts[second * POSTS_A_SECOND :][:POSTS_A_SECOND], *faults)
            time.sleep(1)
    time.sleep(10)
    return prometheus


def plot(address, start, end, picture):
    panels = json.loads((ROOT / "deploy/grafana/dashboards/lexnorm.json").read_text())["panels"]
    panels = [panel for panel in panels if "targets" in panel]
    rows = -(-len(panels) // COLUMNS)
    figure = Figure(figsize=(5 * COLUMNS, 2.8 * rows), layout="constrained")
    for number, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, COLUMNS, number, title=panel["title"], xlim=(0, end - start))
        for target in panel["targets"]:
            query = {"query": Template(target["expr"]).substitute(PICKED), "start": start, "end": end, "step": 2}
            _, answer = http(f"http://{address}/api/v1/query_range?{urlencode(query)}")
            for line in json.loads(answer)["data"]["result"]:
                label = re.sub(r"{{(\w+)}}", r"{\1}", target["legendFormat"]).format(**line["metric"])
                axes.plot(*zip(*[(at - start, float(value)) for at, value in line["values"]], strict=True), label=label)
        axes.legend(fontsize=6, ncols=2)
    figure.savefig(picture, dpi=80)


if __name__ == "__main__":
    stream = Datasets(Path(sys.argv[1])).records("stream/reddit.jsonl.gz")
    address = f"127.0.0.1:{free_port()}"
    with (
        tempfile.TemporaryDirectory() as folder,
        run(stream[-SECONDS * POSTS_A_SECOND :], Path(folder), address) as server,
    ):
        try:
            plot(address, time.time() - SECONDS - 15, time.time(), sys.argv[2])
        finally:
            server.kill()
