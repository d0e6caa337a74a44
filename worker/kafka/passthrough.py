"""Reads the librdkafka settings that the user passes in flags, environment variables or the TOML file."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

import click

from lexnorm_core import LexnormError
from worker.settings.declaring import Secret

_ENV_PREFIX = "LEXNORM_RDKAFKA_"
_EXACTLY_ONCE = "delivery exactly once depends on it"
_FORBIDDEN = {
    **dict.fromkeys(("acks", "request.required.acks", "enable.idempotence", "transactional.id"), _EXACTLY_ONCE),
    **dict.fromkeys(("enable.auto.commit", "auto.commit.enable", "isolation.level"), _EXACTLY_ONCE),
    **dict.fromkeys(("enable.partition.eof", "delivery.report.only.error", "group.instance.id"), _EXACTLY_ONCE),
    **dict.fromkeys(("group.protocol", "partition.assignment.strategy", "default.topic.config"), _EXACTLY_ONCE),
    **dict.fromkeys(("session.timeout.ms", "transaction.timeout.ms"), "use --session-timeout"),
    **dict.fromkeys(("message.max.bytes", "batch.size"), "use --max-message-bytes"),
    "metadata.recovery.strategy": "another value can hang a transaction for good",
    "test.mock.num.brokers": "it replaces the brokers with ones that keep nothing",
    "auto.offset.reset": "use --start-from",
    "group.id": "use --group",
}
#: librdkafka settings that stand for a Lexnorm option. They set that option, so that Faust's client gets them too.
OPTION_ALIASES = {
    "bootstrap.servers": "brokers",
    "metadata.broker.list": "brokers",
    "security.protocol": "security_protocol",
    "sasl.mechanism": "sasl_mechanism",
    "sasl.mechanisms": "sasl_mechanism",
    "sasl.username": "sasl_username",
    "sasl.password": "sasl_password",
    "sasl.oauthbearer.token.endpoint.url": "oauth_token_url",
    "sasl.oauthbearer.client.id": "oauth_client_id",
    "sasl.oauthbearer.client.secret": "oauth_client_secret",
    "sasl.oauthbearer.scope": "oauth_scope",
    "sasl.oauthbearer.extensions": "oauth_extensions",
    "ssl.ca.location": "ssl_ca_file",
    "ssl.certificate.location": "ssl_cert_file",
    "ssl.key.location": "ssl_key_file",
    "ssl.key.password": "ssl_key_password",
}


def merge_rdkafka_settings(context: click.Context, _: click.Parameter, given: tuple[Any, ...]) -> dict[str, Secret]:
    """Merges the settings by name: a flag overrides a variable, and a variable overrides the file.

    Every value is wrapped in `Secret`, since any may be one. Raises `LexnormError` for a forbidden setting.
    """
    in_file = (context.default_map or {}).get("rdkafka", [])
    is_from_file = context.get_parameter_source("rdkafka") is click.core.ParameterSource.DEFAULT_MAP
    in_variables = [
        f"{name.removeprefix(_ENV_PREFIX).replace('_', '.')}={value}"
        for name, value in os.environ.items()
        if name.startswith(_ENV_PREFIX)
    ]
    has_flags = not is_from_file and list(given) != in_file
    in_flags = given if has_flags else ()
    entries = [*in_file, *in_variables, *in_flags]
    settings = {name.strip().lower(): Secret(value) for entry in entries for name, value in _pairs(entry)}
    for name in settings:
        if reason := _FORBIDDEN.get(name.removeprefix("topic.")):
            raise LexnormError(f"the librdkafka setting {name} cannot be changed: {reason}")
        if name.endswith("_cb") or name in ("logger", "on_delivery"):
            raise LexnormError(f"the librdkafka setting {name} cannot be changed: it takes a function")
    return settings


def _pairs(entry: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yields the names and values in a `NAME=VALUE` string or a TOML table. TOML nests dotted names as tables."""
    if isinstance(entry, Mapping):
        for name, value in entry.items():
            if isinstance(value, Mapping):
                yield from _pairs(value, f"{prefix}{name}.")
            else:
                yield prefix + name, str(value).lower() if isinstance(value, bool) else str(value)
        return
    name, equals, value = str(entry).partition("=")
    if not equals:
        raise LexnormError("--rdkafka takes NAME=VALUE")
    yield name, value
