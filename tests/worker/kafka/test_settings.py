import base64
import time

import pytest
from click.testing import CliRunner

from lexnorm_core import LexnormError
from worker.cli.command import command
from worker.kafka.connection import client_config
from worker.kafka.oauth import token_source
from worker.kafka.settings import BrokerSettings


def settings_from(*arguments, env=None):
    found = []

    @command(broker=BrokerSettings)
    def show(broker):
        found.append(broker)

    result = CliRunner().invoke(
        show, ["--brokers", "127.0.0.1:1", *map(str, arguments)], env=env, catch_exceptions=False
    )
    assert found, result.output
    return found[0]


def test_each_librdkafka_setting_comes_from_its_highest_source(write):
    toml = write(
        "a.toml", '[rdkafka]\nlinger.ms = 1\n"client.rack" = "a b"\nclient.id = "file"\nsocket.nagle.disable = true\n'
    )
    env = {"LEXNORM_RDKAFKA_LINGER_MS": "2", "LEXNORM_RDKAFKA_CLIENT_ID": "variable"}
    wanted = {"linger.ms": "2", "client.rack": "a b", "client.id": "variable", "socket.nagle.disable": "true"}
    assert wanted.items() <= client_config(settings_from("--config", toml, env=env), linger_ms=5).items()
    config = client_config(settings_from("--config", toml, "--rdkafka", "client.id=flag=1", env=env))
    assert (wanted | {"client.id": "flag=1"}).items() <= config.items()


def test_a_login_in_librdkafkas_words_reaches_both_clients_and_never_prints():
    given = ["security.protocol=sasl_ssl", "sasl.username=me", "sasl.password=sesame", "ssl.keystore.password=sesame"]
    settings = settings_from(*(f"--rdkafka={one}" for one in given))
    assert settings.security_protocol == "SASL_SSL"
    assert settings.sasl_username == "me"
    assert settings.sasl_password.reveal() == "sesame"
    assert "sesame" not in repr(settings)


@pytest.mark.parametrize(
    "name", ["acks", "topic.auto.offset.reset", "isolation.level", "Enable.Auto.Commit", "error_cb"]
)
def test_a_setting_that_would_break_a_guarantee_is_refused_by_name(name):
    with pytest.raises(LexnormError, match=f"{name.lower()} cannot be changed"):
        settings_from("--rdkafka", f"{name}=1")


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ("check.crcs=sesame", "check.crcs"),
        ("partitioner=sesame", "partitioner"),
        ("no.such=sesame", "no.such"),
        ("sesame", "NAME=VALUE"),
    ],
)
def test_a_bad_setting_is_named_and_its_value_is_not(cli, given, named):
    result = cli("tail", "--brokers", "127.0.0.1:1", "--rdkafka", given)
    assert result.exit_code == 1
    assert named in result.output
    assert "sesame" not in result.output


def test_an_msk_token_is_signed_with_the_aws_credentials(monkeypatch):
    """Signing needs no network."""
    for name, value in {
        "ACCESS_KEY_ID": "AKIDTEST",
        "SECRET_ACCESS_KEY": "sesame",
        "EC2_METADATA_DISABLED": "true",
    }.items():
        monkeypatch.setenv(f"AWS_{name}", value)
    settings = settings_from("--security-protocol=SASL_SSL", "--sasl-mechanism=OAUTHBEARER", "--msk-region=eu-west-1")
    token = token_source(settings).token()
    signed = base64.urlsafe_b64decode(token.value.reveal() + "==").decode()
    assert "AKIDTEST" in signed
    assert "eu-west-1%2Fkafka-cluster" in signed
    assert 600 < token.expires_at - time.time() <= 900
    assert client_config(settings)["oauth_cb"]("")[0] == token.value.reveal()


def test_help_does_not_show_the_secrets_of_a_settings_file(cli, write):
    toml = write("a.toml", 'sasl_password = "sesame"\n[rdkafka]\nssl.keystore.password = "sesame"\n')
    result = cli("run", "--config", toml, "--help")
    assert "--sasl-password" in result.output
    assert "sesame" not in result.output
