"""One set of broker settings, in the form that each client takes."""

import logging
import ssl
import threading
from typing import Any

from confluent_kafka import KafkaError, KafkaException
from confluent_kafka.admin import AdminClient

from lexnorm_core import LexnormError
from worker.settings import BrokerSettings

log = logging.getLogger(__name__)

_REFUSALS = {KafkaError._AUTHENTICATION, KafkaError.SASL_AUTHENTICATION_FAILED, KafkaError.UNSUPPORTED_SASL_MECHANISM}


class Stopped(Exception):
    """The process was asked to stop while it was waiting."""


def client_config(settings: BrokerSettings, **extra: Any) -> dict[str, Any]:
    """For confluent-kafka. Underscores in the names of `extra` stand for dots."""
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
        "ssl.ca.location": settings.ssl_ca_file and str(settings.ssl_ca_file),
        "ssl.certificate.location": settings.ssl_cert_file and str(settings.ssl_cert_file),
        "ssl.key.location": settings.ssl_key_file and str(settings.ssl_key_file),
        "ssl.key.password": settings.ssl_key_password and settings.ssl_key_password.reveal(),
        "reconnect.backoff.max.ms": 2000,
    }
    given = {name: value for name, value in config.items() if value is not None}
    return given | {name.replace("_", "."): value for name, value in extra.items()}


def ssl_context(settings: BrokerSettings) -> ssl.SSLContext | None:
    """For aiokafka."""
    if not settings.uses_tls:
        return None
    context = ssl.create_default_context(cafile=settings.ssl_ca_file)
    if settings.ssl_cert_file:
        password = settings.ssl_key_password.reveal() if settings.ssl_key_password else None
        context.load_cert_chain(settings.ssl_cert_file, settings.ssl_key_file, password)
    return context


def connect(settings: BrokerSettings, stop: threading.Event | None = None) -> AdminClient:
    """With `stop`, waits for a broker that is absent. A broker that refuses us is an error either way."""
    refusals: list[str] = []

    def on_error(error: KafkaError) -> None:
        if error.code() in _REFUSALS or (error.code() == KafkaError._SSL and "certificate" in error.str()):
            refusals.append(error.str())

    callbacks: dict[str, Any] = {"error_cb": on_error, "log_level": 0}
    try:
        admin = AdminClient({**client_config(settings), **callbacks})
    except KafkaException as error:
        raise LexnormError(f"the broker settings cannot be used: {error.args[0].str()}") from None
    attempts = 0
    while True:
        try:
            admin.list_topics(timeout=2)
        except KafkaException:
            admin.poll(0.1)
        else:
            return admin
        attempts += 1
        if refusals:
            raise LexnormError(f"authentication with the broker failed: {refusals[0]}")
        if stop is None and attempts >= 5:
            raise LexnormError(f"no broker answers at {settings.brokers} with {settings.security_protocol}")
        if stop is not None and stop.is_set():
            raise Stopped
        if stop is not None and attempts % 10 == 1:
            log.warning("No broker answers at %s with %s. Still trying.", settings.brokers, settings.security_protocol)
