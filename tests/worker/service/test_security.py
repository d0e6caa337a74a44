"""TLS and SASL, for both clients from one configuration, against the real broker."""

import base64
import json
import re
import time

import pytest
import trustme
from confluent_kafka.admin import (
    AclBinding,
    AclBindingFilter,
    AdminClient,
    ScramCredentialInfo,
    ScramMechanism,
    UserScramCredentialUpsertion,
)
from cryptography.hazmat.primitives import serialization

from tests.support.http_mock import json_server
from tests.support.kafka import Kafka, free_port
from tests.support.workers import ROOT, Deployment, wait_for

pytestmark = pytest.mark.long

PASSWORD = "correct-horse-battery"
LOGIN = "org.apache.kafka.common.security"
PLAIN_LOGIN = f'{LOGIN}.plain.PlainLoginModule required user_worker="{PASSWORD}" user_limited="{PASSWORD}";'
TOKEN_LOGIN = f'{LOGIN}.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";'
# A client renews with a tenth of this left or more, which must outlast a pause on a busy machine.
TOKEN_SECONDS = 12


@pytest.fixture(scope="module")
def secured(needs_java, tmp_path_factory):
    folder = tmp_path_factory.mktemp("secured")
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "ca.pem")
    trustme.CA().cert_pem.write_to_path(folder / "other-ca.pem")
    for name in ("broker", "client"):
        issued = authority.issue_cert("127.0.0.1")
        key = serialization.load_pem_private_key(issued.private_key_pem.bytes(), None)
        lock = (
            serialization.BestAvailableEncryption(PASSWORD.encode())
            if name == "client"
            else serialization.NoEncryption()
        )
        pem = key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, lock)
        (folder / f"{name}.pem").write_bytes(pem + issued.cert_chain_pems[0].bytes())
    listeners = {protocol: f"127.0.0.1:{free_port()}" for protocol in ("SASL_SSL", "SSL")}
    properties = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": folder / "broker.pem",
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": folder / "ca.pem",
        "listener.name.ssl.ssl.client.auth": "required",
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512,OAUTHBEARER",
        # The broker's own validator takes tokens with no signature, and checks their subject and expiry.
        "listener.name.sasl_ssl.oauthbearer.sasl.jaas.config": TOKEN_LOGIN,
        "connections.max.reauth.ms": 3_600_000,
        "allow.everyone.if.no.acl.found": "false",
        "ssl.principal.mapping.rules": "RULE:^.*$/worker/",
        "super.users": "User:ANONYMOUS;User:worker",
        "listener.name.sasl_ssl.plain.sasl.jaas.config": PLAIN_LOGIN,
        "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": f"{LOGIN}.scram.ScramLoginModule required;",
    }
    with Kafka(folder, listeners=listeners, properties=properties) as kafka:
        admin = AdminClient({"bootstrap.servers": kafka.address})
        user = UserScramCredentialUpsertion(
            "worker", ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, 4096), PASSWORD.encode()
        )
        admin.alter_user_scram_credentials([user])["worker"].result()
        yield kafka, listeners, folder


def settings_for(secured, protocol, mechanism=None):
    _, listeners, folder = secured
    common = {
        "brokers": listeners[protocol],
        "security_protocol": protocol,
        "ssl_ca_file": folder / "ca.pem",
        "log_level": "debug",
    }
    if protocol == "SSL":
        return common | {
            "ssl_cert_file": folder / "client.pem",
            "ssl_key_file": folder / "client.pem",
            "ssl_key_password": PASSWORD,
        }
    return common | {"sasl_mechanism": mechanism, "sasl_username": "worker", "sasl_password": PASSWORD}


@pytest.mark.parametrize("way", [("SASL_SSL", "PLAIN"), ("SASL_SSL", "SCRAM-SHA-512"), ("SSL",)], ids="+".join)
def test_both_roles_work(secured, tmp_path, way):
    with Deployment(secured[0].address, tmp_path) as deployment:
        worker = deployment.start("all", **settings_for(secured, *way))
        assert deployment.normalized({"text": "a hedache"}) == "a headache"
        wait_for(lambda: deployment.counted("hedache") == 1, deployment.logs)
        assert worker.stop() == 0
        assert PASSWORD not in worker.log


@pytest.mark.parametrize("role", ["normalizer", "counter"])
def test_a_wrong_password_is_named_and_never_printed(secured, tmp_path, role):
    with Deployment(secured[0].address, tmp_path) as deployment:
        settings = settings_for(secured, "SASL_SSL", "PLAIN") | {"sasl_password": "wrong-staple"}
        worker = deployment.spawn("run", "--role", role, **settings)
        assert worker.process.wait(60) == 1
        assert "authentication with the broker failed" in worker.log
        assert "wrong-staple" not in worker.log


def test_a_broker_that_is_not_trusted_is_refused(secured, tmp_path):
    with Deployment(secured[0].address, tmp_path) as deployment:
        settings = settings_for(secured, "SASL_SSL", "PLAIN") | {"ssl_ca_file": secured[2] / "other-ca.pem"}
        worker = deployment.spawn("run", **settings)
        assert worker.process.wait(60) == 1
        assert "certificate" in worker.log


@pytest.fixture
def token_server():
    """Gives its address, and the list of tokens that it has issued."""
    issued = []

    def encoded(claims):
        return base64.urlsafe_b64encode(json.dumps(claims).encode()).decode().rstrip("=")

    def answer(_, headers, body):
        login = base64.b64encode(f"worker:{PASSWORD}".encode()).decode()
        if (headers["Authorization"], body) != (f"Basic {login}", "grant_type=client_credentials&scope=kafka"):
            return 401, {"error": "invalid_client"}
        claims = {"sub": "worker", "iat": time.time() - 1, "exp": time.time() + TOKEN_SECONDS}
        issued.append(f"{encoded({'alg': 'none'})}.{encoded(claims)}.")
        return 200, {"access_token": issued[-1], "expires_in": TOKEN_SECONDS}

    with json_server(answer) as url:
        yield url, issued


def token_settings(secured, url, secret):
    login = {"oauth_token_url": url, "oauth_client_id": "worker", "oauth_client_secret": secret, "oauth_scope": "kafka"}
    return settings_for(secured, "SASL_SSL", "OAUTHBEARER") | login | {"sasl_username": "", "sasl_password": ""}


def test_both_roles_go_on_working_as_their_tokens_expire(secured, tmp_path, token_server):
    url, issued = token_server
    with Deployment(secured[0].address, tmp_path) as deployment:
        worker = deployment.start("all", **token_settings(secured, url, PASSWORD))
        for posts in (1, 2):
            time.sleep(1.5 * TOKEN_SECONDS)
            assert deployment.normalized({"text": f"a hedache {posts}"}) == f"a headache {posts}"
            wait_for(lambda posts=posts: deployment.counted("hedache") == posts, deployment.logs)
        assert worker.is_ready(), worker.log
        assert worker.metric("lexnorm_failures_total") == 0, worker.log
        assert worker.stop() == 0
        assert len(issued) > 3
        assert not any(secret in worker.log for secret in (PASSWORD, *issued))


def test_a_wrong_client_secret_is_named_and_never_printed(secured, tmp_path, token_server):
    with Deployment(secured[0].address, tmp_path) as deployment:
        worker = deployment.spawn("run", **token_settings(secured, token_server[0], "wrong-staple"))
        assert worker.process.wait(60) == 1
        assert "gave worker no token (status 401)" in worker.log
        assert "wrong-staple" not in worker.log


def documented_acls(deployment):
    """The table in the manual, for a deployment's own names."""
    topics = {"posts.raw": "input", "posts.normalized": "output", "posts.corrections": "corrections"}
    topics |= {"posts.dead-letters": "dead_letter", "lexnorm.count-deltas": "deltas", "lexnorm.counts": "counts"}
    topics |= {"posts.mentions": "mentions"}
    rows = re.findall(
        r"(?m)^\| (Topic|Group|TransactionalId) \| (.*) \| (.*) \|$", (ROOT / "docs/operations.md").read_text()
    )
    for kind, names, operations in rows:
        for name in re.findall("`(.*?)`", names):
            own = deployment.topics[topics[name]] if kind == "Topic" else name.replace("lexnorm", deployment.name)
            for operation in operations.split(", "):
                words = [re.sub("(?<=.)(?=[A-Z])", "_", word).upper() for word in (kind, operation)]
                pattern = "LITERAL" if kind == "Topic" else "PREFIXED"
                yield AclBinding(words[0], own, pattern, "User:limited", "*", words[1], "ALLOW")


def allow(admin, acls):
    for created in admin.create_acls(acls).values():
        created.result()


def test_the_documented_acls_are_enough(secured, tmp_path):
    admin = AdminClient({"bootstrap.servers": secured[0].address})
    limited = settings_for(secured, "SASL_SSL", "PLAIN") | {"sasl_username": "limited", "create_topics": False}
    with Deployment(secured[0].address, tmp_path) as deployment:
        watch = tmp_path / "watch.txt"
        watch.write_text("Ozempic\n")
        deployment.start("normalizer", watch=watch).stop()
        allow(admin, [acl for acl in documented_acls(deployment) if acl.name != deployment.topics["mentions"]])
        worker = deployment.start("all", **limited)
        assert deployment.normalized({"text": "a hedache"}) == "a headache"
        wait_for(lambda: deployment.counted("hedache") == 1, deployment.logs)
        for arguments in (["tail", deployment.topics["input"]], ["variants", "headache"], ["emerging"]):
            result = deployment.command(*arguments, **limited)
            assert result.returncode == 0, result.stderr
            assert "authoriz" not in result.stderr.lower(), result.stderr
        assert worker.stop() == 0
        assert not re.search("(?i)authoriz|Cannot check", worker.log), worker.log

        allow(admin, list(documented_acls(deployment)))
        worker = deployment.start("normalizer", watch=watch, **limited)
        deployment.send({"text": "my ozempick ran out"})
        wait_for(lambda: deployment.values("mentions"), deployment.logs)
        assert worker.stop() == 0

        describing = AclBindingFilter("TOPIC", None, "ANY", "User:limited", None, "DESCRIBE_CONFIGS", "ALLOW")
        admin.delete_acls([describing])[describing].result()
        assert "Allow DescribeConfigs" in deployment.start("counter", **limited).log
