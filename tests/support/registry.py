"""Real Apicurio Registry on loopback, run from its Maven Central archive. It keeps its schemas in memory."""

import json
import shutil
import subprocess
from contextlib import contextmanager

from tests.support.kafka import JARS, POM, free_port
from tests.support.workers import http, wait_for

VERSION = "2.3.1.Final"
HOME = JARS.with_name(f"apicurio-{VERSION}")


@contextmanager
def apicurio(folder):
    """Gives the address of its Confluent-compatible API."""
    if not HOME.exists():
        partial = HOME.with_suffix(".partial")
        goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:unpack"
        options = [f"-Dartifact=io.apicurio:apicurio-registry-app:{VERSION}:tar.gz:all", f"-DoutputDirectory={partial}"]
        # Maven leaves marker files beside the POM.
        subprocess.run(["mvn", "-q", "-B", "-f", shutil.copy(POM, folder), goal, *options], check=True)
        partial.rename(HOME)
    port = free_port()
    (jar,) = HOME.glob("*-runner.jar")
    url = f"http://127.0.0.1:{port}/apis/ccompat/v6"
    options = ["-Xmx384m", "-XX:TieredStopAtLevel=1", "-Dquarkus.http.host=127.0.0.1", f"-Dquarkus.http.port={port}"]
    with subprocess.Popen(["java", *options, "-jar", jar], stdout=subprocess.DEVNULL, cwd=folder) as registry:
        try:
            wait_for(lambda: http(f"{url}/subjects")[0] == 200, "Apicurio", 180, 0.5)
            yield url
        finally:
            registry.kill()


def register(url, subject, schema, **more):
    """Gives the schema's id."""
    body = json.dumps({"schema": json.dumps(schema), **more}).encode()
    status, answer = http(f"{url}/subjects/{subject}/versions", body, {"Content-Type": "application/json"})
    assert status == 200, answer
    return json.loads(answer)["id"]
