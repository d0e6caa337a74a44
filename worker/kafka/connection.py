"""Turns the broker settings into each client's configuration, and connects to the cluster."""

import logging
import re
import ssl
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from confluent_kafka import KafkaError, KafkaException
from confluent_kafka.admin import AdminClient

from lexnorm_core import LexnormError
from worker.kafka.oauth import TokenUnavailableError, extensions, token_source
from worker.kafka.settings import BrokerSettings

log = logging.getLogger(__name__)

_AUTH_ERRORS = {
    KafkaError._AUTHENTICATION,
    KafkaError.SASL_AUTHENTICATION_FAILED,
    KafkaError.UNSUPPORTED_SASL_MECHANISM,
}
# A person is waiting for a command, so it gives up. The service keeps trying.
_MAX_COMMAND_ATTEMPTS = 3
# The first attempt is short, so that a wrong address is reported soon.
_FIRST_ATTEMPT_SECONDS = 2
# Later ones leave time for a slow login.
_ATTEMPT_SECONDS = 4
# One warning in this many attempts is about three a minute.
_ATTEMPTS_FOR_A_WARNING = 5
# Errors from creating or using a client that may go away on a retry.
TRANSIENT_ERRORS = (KafkaException, TokenUnavailableError)
_Client = TypeVar("_Client")


class Stopped(Exception):
    """The process was asked to stop while it was waiting."""


def client_config(settings: BrokerSettings, **extra: Any) -> dict[str, Any]:
    """Returns a confluent-kafka configuration.

    Underscores in the names of `extra` stand for dots. The user's `--rdkafka` settings override everything else.
    """
    if not settings.brokers:
        raise LexnormError("name the brokers with --brokers HOST:PORT, or LEXNORM_BROKERS")
    config = {
        "bootstrap.servers": settings.brokers,
        "client.id": "lexnorm",
        "logger": logging.getLogger("kafka"),
        "security.protocol": settings.security_protocol,
        "sasl.mechanism": settings.sasl_mechanism if settings.uses_sasl else None,
        "sasl.username": settings.sasl_username,
        "sasl.password": settings.sasl_password and settings.sasl_password.reveal(),
        "oauth_cb": _token_callback(settings) if settings.uses_tokens else None,
        "ssl.ca.location": settings.ssl_ca_file and str(settings.ssl_ca_file),
        "ssl.certificate.location": settings.ssl_cert_file and str(settings.ssl_cert_file),
        "ssl.key.location": settings.ssl_key_file and str(settings.ssl_key_file),
        "ssl.key.password": settings.ssl_key_password and settings.ssl_key_password.reveal(),
        "reconnect.backoff.max.ms": 2000,
        # This sets how soon a client sees a new partition, or the leader that replaces a frozen one.
        "topic.metadata.refresh.interval.ms": 10_000,
    }
    given = {name: value for name, value in config.items() if value is not None}
    return given | {name.replace("_", "."): value for name, value in extra.items()} | settings.passed_through()


def consumer_config(settings: BrokerSettings, **extra: Any) -> dict[str, Any]:
    """Returns a consumer configuration with `read_committed`, no auto-commit and a small prefetch queue."""
    return client_config(
        settings,
        # librdkafka's default is to change, and its new protocol refuses our session timeout.
        group_protocol="classic",
        isolation_level="read_committed",
        enable_auto_commit=False,
        fetch_wait_max_ms=100,
        queued_max_messages_kbytes=4096,
        **extra,
    )


def _token_callback(settings: BrokerSettings) -> Callable[[str], tuple[str, float, str, dict[str, str]]]:
    source = token_source(settings)
    latest = [source.token()]

    def give_token(_: str) -> tuple[str, float, str, dict[str, str]]:
        """Returns a token for librdkafka's `oauth_cb`.

        An exception here would end the client. So if renewal fails this returns the old token, and the client soon asks
        again.
        """
        try:
            latest[0] = source.token()
        except TokenUnavailableError as error:
            log.warning("Could not renew the token: %s.", error)
        token = latest[0]
        now = time.time()
        # The client refuses a past expiry. It must have the true one otherwise, or it would renew too late.
        expires_at = token.expires_at if token.expires_at > now + 1 else now + 5
        return token.value.reveal(), expires_at, "lexnorm", extensions(settings)

    return give_token


def ssl_context(settings: BrokerSettings) -> ssl.SSLContext | None:
    """Returns the TLS context for aiokafka, or None if TLS is off."""
    if not settings.uses_tls:
        return None
    overrides = settings.passed_through()
    context = ssl.create_default_context(cafile=settings.ssl_ca_file, cadata=overrides.get("ssl.ca.pem"))
    is_verified = overrides.get("enable.ssl.certificate.verification", "true").lower() != "false"
    context.check_hostname = is_verified and overrides.get("ssl.endpoint.identification.algorithm") != "none"
    if not is_verified:
        context.verify_mode = ssl.CERT_NONE
    if settings.ssl_cert_file:
        password = settings.ssl_key_password.reveal() if settings.ssl_key_password else None
        context.load_cert_chain(settings.ssl_cert_file, settings.ssl_key_file, password)
    return context


def make_client(kind: Callable[[dict[str, Any]], _Client], settings: BrokerSettings, config: dict[str, Any]) -> _Client:
    """Creates a client. Raises `LexnormError` if librdkafka rejects the configuration.

    librdkafka quotes the value that it rejects, which may be a secret, so the user's values are masked in the error.
    """
    try:
        return kind(config)
    except KafkaException as error:
        cause = error.args[0].str()
    for value in filter(None, settings.passed_through().values()):
        cause = re.sub(rf"(?<![\w.]){re.escape(value)}(?!\.?\w)", "...", cause)
    raise LexnormError(f"the broker settings cannot be used: {cause}") from None


def clear_tracebacks(error: BaseException | None) -> None:
    """Drops the tracebacks of a handled error and of the errors chained to it.

    confluent-kafka never frees its own exceptions, and one that it raises during clean-up points back to `error`. The
    traceback would then keep every frame of the failed call alive, with its batch or its counts.
    """
    while error:
        error.__traceback__ = None
        error = error.__context__


def connect(settings: BrokerSettings, stop: threading.Event | None = None) -> AdminClient:
    """Returns an admin client once a broker answers.

    Without `stop`, it raises `LexnormError` after a few attempts. With `stop`, it keeps trying, and raises `Stopped`
    when the event is set. Failed authentication raises `LexnormError` in both cases.
    """
    attempts = 0
    while True:
        problem = f"No broker answers at {settings.brokers} with {settings.security_protocol}"
        seconds = _ATTEMPT_SECONDS if attempts else _FIRST_ATTEMPT_SECONDS
        try:
            admin = _try_to_connect(settings, seconds)
            if admin is not None:
                return admin
        except TokenUnavailableError as error:
            problem = str(error).capitalize()
            time.sleep(1)
        attempts += 1
        if stop is None and attempts >= _MAX_COMMAND_ATTEMPTS:
            raise LexnormError(problem[0].lower() + problem[1:])
        if stop is not None and stop.is_set():
            raise Stopped
        if stop is not None and attempts % _ATTEMPTS_FOR_A_WARNING == 1:
            log.warning("%s. Still trying.", problem)


def _try_to_connect(settings: BrokerSettings, seconds: float) -> AdminClient | None:
    """Makes one attempt, with a new client because an old one may keep asking a frozen broker."""
    auth_errors: list[str] = []

    def on_error(error: KafkaError) -> None:
        if error.code() in _AUTH_ERRORS or (error.code() == KafkaError._SSL and "certificate" in error.str()):
            auth_errors.append(error.str())

    callbacks: dict[str, Any] = {"error_cb": on_error, "log_level": 0}
    admin = make_client(AdminClient, settings, {**client_config(settings), **callbacks})
    try:
        admin.list_topics(timeout=seconds)
    except KafkaException:
        admin.poll(0.1)
    else:
        return admin
    if auth_errors:
        raise LexnormError(f"authentication with the broker failed: {auth_errors[0]}")
    return None
