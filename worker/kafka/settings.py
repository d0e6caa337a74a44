"""Defines the settings for connecting to the brokers and the Schema Registry."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import click

from lexnorm_core import LexnormError
from worker.kafka.passthrough import OPTION_ALIASES, merge_rdkafka_settings
from worker.settings.declaring import EXISTING_FILE, Secret, secret, setting

_PROTOCOLS = ("PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL")
_MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER")


@dataclass(frozen=True)
class BrokerSettings:
    heading: ClassVar = "Connecting to Kafka"

    brokers: str | None = setting(None, "Kafka's addresses, separated by commas.", metavar="HOST:PORT")
    security_protocol: str = setting(
        "PLAINTEXT", "How to connect.", type=click.Choice(_PROTOCOLS, case_sensitive=False)
    )
    sasl_mechanism: str = setting("PLAIN", "How to log in.", type=click.Choice(_MECHANISMS, case_sensitive=False))
    sasl_username: str | None = setting(None, "The user to log in as.")
    sasl_password: Secret | None = setting(None, "Its password. Prefer the variable to the flag.", type=secret)
    oauth_token_url: str | None = setting(None, "For OAUTHBEARER: the OIDC token endpoint.", metavar="URL")
    oauth_client_id: str | None = setting(None, "The client to ask for tokens as.")
    oauth_client_secret: Secret | None = setting(None, "Its secret. Prefer the variable to the flag.", type=secret)
    oauth_scope: str | None = setting(None, "The scope to ask for.")
    oauth_extensions: str | None = setting(None, "SASL extensions, as NAME=VALUE separated by commas.")
    msk_region: str | None = setting(None, "For OAUTHBEARER: log in to Amazon MSK in this region, with IAM.")
    ssl_ca_file: Path | None = setting(None, "Certificates to trust, in place of the system's.", type=EXISTING_FILE)
    ssl_cert_file: Path | None = setting(None, "A client certificate.", type=EXISTING_FILE)
    ssl_key_file: Path | None = setting(None, "The client certificate's key.", type=EXISTING_FILE)
    ssl_key_password: Secret | None = setting(None, "That key's password.", type=secret)
    compression: str = setting(
        "lz4", "How to compress all that is written.", type=click.Choice(["none", "gzip", "snappy", "lz4", "zstd"])
    )
    rdkafka: dict[str, Secret] = field(
        default_factory=dict,
        metadata={
            "help": "Any other librdkafka setting.",
            "multiple": True,
            "metavar": "NAME=VALUE",
            "type": click.UNPROCESSED,
            "callback": merge_rdkafka_settings,
        },
    )

    def __post_init__(self) -> None:
        for name in OPTION_ALIASES.keys() & self.rdkafka.keys():
            object.__setattr__(self, OPTION_ALIASES[name], self._as_option(name))
        self._check_login()
        if not self.uses_tls and (self.ssl_ca_file or self.ssl_cert_file):
            raise LexnormError("certificates need --security-protocol SSL or SASL_SSL")

    def _as_option(self, name: str) -> Any:
        convert = self.__dataclass_fields__[OPTION_ALIASES[name]].metadata.get("type", str)
        try:
            return convert(self.rdkafka[name].reveal())
        except click.BadParameter:
            flag = OPTION_ALIASES[name].replace("_", "-")
            raise LexnormError(f"the librdkafka setting {name} has a value that --{flag} does not take") from None

    def _check_login(self) -> None:
        uses_password = self.uses_sasl and not self.uses_tokens
        if uses_password != bool(self.sasl_username) or uses_password != bool(self.sasl_password):
            raise LexnormError(
                "--sasl-username and --sasl-password go with --security-protocol SASL_SSL or SASL_PLAINTEXT, "
                "and any mechanism but OAUTHBEARER"
            )
        oidc = [self.oauth_token_url, self.oauth_client_id, self.oauth_client_secret]
        if not self.uses_tokens and (any(oidc) or self.msk_region):
            raise LexnormError("tokens need --sasl-mechanism OAUTHBEARER, and --security-protocol SASL_SSL")
        has_one_source = not any(oidc) if self.msk_region else all(oidc)
        if self.uses_tokens and not has_one_source:
            raise LexnormError(
                "OAUTHBEARER takes --oauth-token-url, --oauth-client-id and --oauth-client-secret, or else --msk-region"
            )

    @property
    def uses_sasl(self) -> bool:
        return self.security_protocol.startswith("SASL")

    @property
    def uses_tokens(self) -> bool:
        return self.uses_sasl and self.sasl_mechanism == "OAUTHBEARER"

    @property
    def uses_tls(self) -> bool:
        return self.security_protocol.endswith("SSL")

    def passed_through(self) -> dict[str, str]:
        """Returns the `--rdkafka` settings that go to librdkafka unchanged."""
        # Tokens come from our own provider, whichever method is named.
        skipped = {*OPTION_ALIASES, "sasl.oauthbearer.method"}
        return {name: value.reveal() for name, value in self.rdkafka.items() if name not in skipped}


@dataclass(frozen=True)
class RegistrySettings:
    heading: ClassVar = "Schema Registry"

    schema_registry_url: Secret | None = setting(
        None, "A Schema Registry, for input in its Avro or JSON form.", metavar="URL", type=secret
    )
    schema_registry_login: Secret | None = setting(
        None, "USER:PASSWORD for it. Prefer the variable to the flag.", type=secret
    )
    schema_registry_ca_file: Path | None = setting(None, "Certificates to trust for it.", type=EXISTING_FILE)
