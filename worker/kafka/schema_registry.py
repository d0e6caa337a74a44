"""Reads messages that were written through a Schema Registry, as Avro or as JSON."""

import io
from http import HTTPStatus
from importlib import import_module
from typing import Any, NamedTuple
from uuid import UUID

from lexnorm_core import LexnormError
from worker.kafka.settings import RegistrySettings
from worker.posts import json_codec
from worker.posts.post import InvalidPostError

#: Newer clients can put the schema's id in this header, in place of the value's first bytes.
SCHEMA_HEADER = "__value_schema_id"
# The first byte says whether the id is a four-byte number or a GUID.
_ID_LENGTHS = {0: 5, 1: 17}
# The registry's error codes for an unknown subject, version and schema.
_NOT_FOUND = {40401, 40402, 40403}
# The whole batch waits for the registry, and is tried again after this.
_REQUEST_SECONDS = 5
_APICURIO_HEADERS = ("apicurio.value.globalId", "apicurio.value.contentId")
_APICURIO_ADVICE = "have its producer write Confluent's wire format (apicurio.registry.as-confluent, without headers)"
_WRONG_PATH = ": check the path of --schema-registry-url, which for Apicurio ends in /apis/ccompat/v6"
# The ids come from the input, so the schemas that are kept need a bound.
_MAX_SCHEMAS = 1000
# Each reference takes a request.
_MAX_REFERENCES = 200


class _Schema(NamedTuple):
    kind: str
    #: As fastavro has parsed it.
    avro: Any = None
    #: Why its messages cannot be read.
    refusal: str | None = None


class RegistryUnavailableError(Exception):
    """The registry cannot be reached. The message is not at fault, so it is retried and not dead-lettered."""


class SchemaRegistryDecoder:
    """Converts values in Confluent's wire format to plain JSON."""

    def __init__(self, settings: RegistrySettings) -> None:
        self._client: Any = None
        self._schemas: dict[tuple[str, bytes], _Schema] = {}
        if settings.schema_registry_url is None:
            return
        from confluent_kafka.schema_registry import SchemaRegistryClient

        import_module("fastavro")

        login = settings.schema_registry_login
        ca_file = settings.schema_registry_ca_file
        config: dict[str, Any] = {
            "url": settings.schema_registry_url.reveal(),
            "timeout": _REQUEST_SECONDS,
            "max.retries": 0,
        }
        if login:
            config["basic.auth.user.info"] = login.reveal()
        if ca_file:
            config["ssl.ca.location"] = str(ca_file)
        try:
            self._client = SchemaRegistryClient(config)
        except (ValueError, TypeError, OSError):
            raise LexnormError("the Schema Registry needs an http(s) address, and a login as USER:PASSWORD") from None

    def unwrap(self, topic: str, value: bytes, headers: list[tuple[str, Any]] | None) -> bytes:
        """Returns the value as plain JSON, or unchanged if it is not in the wire format.

        Raises `InvalidPostError` if it cannot be decoded, and `RegistryUnavailableError` if the registry fails.
        """
        given = dict(headers or ())
        if not given.keys().isdisjoint(_APICURIO_HEADERS) and not value.lstrip().startswith(b'{"'):
            raise InvalidPostError("not_text", f"it has Apicurio's schema id in a header: {_APICURIO_ADVICE}")
        framed = (given.get(SCHEMA_HEADER) or b"") + value
        length = _ID_LENGTHS.get(framed[0]) if framed else None
        if length is None or len(framed) <= length:
            return value
        schema_id = framed[:length]
        payload = framed[length:]
        if schema_id[0] == 0 and schema_id[1] > 127:  # A schema id is never negative, so this is other binary data.
            return value
        # Nor is it ever 0. These are the high bytes of a longer one.
        if not any(schema_id) and any(payload[:4]):
            raise InvalidPostError("not_text", f"it has Apicurio's 8-byte schema id: {_APICURIO_ADVICE}")
        if self._client is None:
            raise InvalidPostError(
                "not_text", f"it looks like a Schema Registry message ({_name(schema_id)}): set --schema-registry-url"
            )
        schema = self._schema(topic, schema_id)
        if schema.refusal:
            raise InvalidPostError("not_text", f"its Schema Registry {_name(schema_id)} {schema.refusal}")
        if schema.kind == "JSON" and not payload.startswith(b'"'):
            return payload
        if schema.kind == "JSON":
            record = json_codec.decode(payload.decode(errors="replace"))
        else:
            record = _read_avro(payload, schema.avro)
        if isinstance(record, str):
            return record.encode(errors="replace")
        if isinstance(record, bytes):
            return record
        json_codec.check_depth(record)
        return json_codec.encode(json_codec.as_json(record))

    def _schema(self, topic: str, schema_id: bytes) -> _Schema:
        from confluent_kafka.schema_registry.error import SchemaRegistryError

        if (topic, schema_id) not in self._schemas:
            try:
                schema = self._prepared(self._fetch(topic, schema_id))
            except SchemaRegistryError as error:
                is_404 = error.http_status_code == HTTPStatus.NOT_FOUND
                # A plain 404 means a wrong URL, except for a GUID: older registries have no route for those.
                if error.error_code in _NOT_FOUND or (schema_id[0] and is_404):
                    raise InvalidPostError("not_text", f"the Schema Registry has no {_name(schema_id)}") from None
                hint = _WRONG_PATH if is_404 else ""
                raise RegistryUnavailableError(f"the Schema Registry answered {error.http_status_code}{hint}") from None
            except Exception as error:  # The HTTP library's message can hold the URL and its password.
                raise RegistryUnavailableError(
                    f"the Schema Registry does not answer ({type(error).__name__})"
                ) from None
            if len(self._schemas) >= _MAX_SCHEMAS:
                self._schemas.clear()
            self._schemas[topic, schema_id] = schema
        return self._schemas[topic, schema_id]

    def _fetch(self, topic: str, schema_id: bytes) -> Any:
        """An id is unique only within a context, which the subject leads to. A producer may name subjects otherwise."""
        from confluent_kafka.schema_registry.error import SchemaRegistryError

        if schema_id[0]:
            return self._client.get_schema_by_guid(str(UUID(bytes=schema_id[1:])))
        try:
            return self._client.get_schema(int.from_bytes(schema_id[1:]), f"{topic}-value")
        except SchemaRegistryError as error:
            if error.error_code not in _NOT_FOUND and error.http_status_code != HTTPStatus.FORBIDDEN:
                raise
        return self._client.get_schema(int.from_bytes(schema_id[1:]))

    def _prepared(self, schema: Any) -> _Schema:
        from fastavro import parse_schema

        kind = str(schema.schema_type or "AVRO")
        if kind not in ("AVRO", "JSON"):
            return _Schema(kind, refusal=f"is {kind}: use Avro or JSON")
        if rule := _changing_rule(schema):
            return _Schema(kind, refusal=f"has the {rule.type} rule {rule.name!r}, which Lexnorm cannot undo")
        if kind == "JSON":
            return _Schema(kind)
        sources = self._with_references(schema, set())
        named = dict[str, Any]()
        try:
            return _Schema(kind, [parse_schema(json_codec.decode(one), named) for one in sources][-1])
        except Exception as error:  # A bad schema raises errors of many types.
            return _Schema(kind, refusal=f"is no valid Avro ({type(error).__name__})")

    def _with_references(self, schema: Any, seen: set[tuple[str, int]]) -> list[str]:
        """Returns the sources of the schemas that one refers to, each before those that need it, and then its own."""
        sources = []
        for reference in schema.references or ():
            key = (reference.subject, reference.version)
            if key not in seen and len(seen) < _MAX_REFERENCES:
                seen.add(key)
                sources += self._with_references(self._client.get_version(*key).schema, seen)
        return [*sources, schema.schema_str]


def _changing_rule(schema: Any) -> Any:
    """Returns a rule that a reader has to run, such as one that decrypts a field. A mere condition changes nothing."""
    rules = [
        *(getattr(schema.rule_set, "domain_rules", None) or ()),
        *(getattr(schema.rule_set, "encoding_rules", None) or ()),
    ]
    for rule in rules:
        is_read = str(getattr(rule.mode, "value", rule.mode)) != "WRITE" and not rule.disabled
        if "ENCRYPT" in str(rule.type) or (is_read and getattr(rule.kind, "value", rule.kind) != "CONDITION"):
            return rule
    return None


def _read_avro(payload: bytes, schema: Any) -> Any:
    from fastavro import schemaless_reader

    # Confluent's clients write plain bytes with no length.
    if schema in ("bytes", {"type": "bytes"}):
        return payload
    try:
        return schemaless_reader(io.BytesIO(payload), schema, None)
    except Exception as error:  # Bytes that do not fit a schema raise errors of many types.
        raise InvalidPostError("not_text", f"it does not fit its Avro schema ({type(error).__name__})") from None


def _name(schema_id: bytes) -> str:
    if schema_id[0] == 0:
        return f"schema {int.from_bytes(schema_id[1:])}"
    return f"schema {UUID(bytes=schema_id[1:])}"
