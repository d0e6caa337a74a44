"""TLS and SASL, for both clients from one configuration, against the real broker."""

import pytest
import trustme
from confluent_kafka.admin import AdminClient, ScramCredentialInfo, ScramMechanism, UserScramCredentialUpsertion
from cryptography.hazmat.primitives import serialization

from tests.support.kafka import Kafka, free_port
from tests.support.workers import Deployment, wait_for

PASSWORD = "correct-horse-battery"
LOGIN = "org.apache.kafka.common.security"
PLAIN_LOGIN = f'{LOGIN}.plain.PlainLoginModule required user_worker="{PASSWORD}";'


@pytest.fixture(scope="module")
def secured(needs_java, tmp_path_factory):
    folder, authority = tmp_path_factory.mktemp("secured"), trustme.CA()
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
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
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
