"""Reads messages that were written through a Schema Registry, as Avro or as JSON."""

from http import HTTPStatus
from typing import Any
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
_TIMEOUT = 5


class RegistryUnavailableError(Exception):
    """The registry cannot be reached. The message is not at fault, so it is retried and not dead-lettered."""


class SchemaRegistryDecoder:
    """Converts values in Confluent's wire format to plain JSON."""

    def __init__(self, settings: RegistrySettings) -> None:
        self._client: Any = None
        if settings.schema_registry_url is None:
            return
        from confluent_kafka.schema_registry import SchemaRegistryClient
        from confluent_kafka.schema_registry.avro import AvroDeserializer

        login, ca_file = settings.schema_registry_login, settings.schema_registry_ca_file
        config: dict[str, Any] = {"url": settings.schema_registry_url.reveal(), "timeout": _TIMEOUT, "max.retries": 0}
        config |= {"basic.auth.user.info": login.reveal()} if login else {}
        config |= {"ssl.ca.location": str(ca_file)} if ca_file else {}
        try:
            self._client = SchemaRegistryClient(config)
        except (ValueError, TypeError, OSError):
            raise LexnormError("the Schema Registry needs an http(s) address, and a login as USER:PASSWORD") from None
        self._avro: Any = AvroDeserializer(self._client, conf={"subject.name.strategy.type": "TOPIC"})

    def unwrap(self, topic: str, value: bytes, headers: list[tuple[str, Any]] | None) -> bytes:
        """Returns the value as plain JSON, or unchanged if it is not in the wire format.

        Raises `InvalidPostError` if it cannot be decoded, and `RegistryUnavailableError` if the registry fails.
        """
        in_header = dict(headers or ()).get(SCHEMA_HEADER)
        framed = in_header + value if in_header else value
        if not framed or len(framed) <= (length := _ID_LENGTHS.get(framed[0], len(framed))):
            return value
        schema_id = framed[:length]
        if schema_id[0] == 0 and schema_id[1] > 127:  # A schema id is never negative, so this is other binary data.
            return value
        if self._client is None:
            raise InvalidPostError(
                "not_text", f"it looks like a Schema Registry message ({_name(schema_id)}): set --schema-registry-url"
            )
        kind = self._schema_type(schema_id)
        if kind == "JSON":
            return framed[length:]
        if kind != "AVRO":
            raise InvalidPostError("not_text", f"its Schema Registry {_name(schema_id)} is {kind}: use Avro or JSON")
        record = self._read_avro(topic, framed)
        json_codec.check_depth(record)
        return json_codec.encode(json_codec.as_json(record))

    def _schema_type(self, schema_id: bytes) -> str:
        from confluent_kafka.schema_registry.error import SchemaRegistryError

        try:
            if schema_id[0] == 0:
                schema = self._client.get_schema(int.from_bytes(schema_id[1:]))
            else:
                schema = self._client.get_schema_by_guid(str(UUID(bytes=schema_id[1:])))
        except SchemaRegistryError as error:
            # A plain 404 means a wrong URL, except for a GUID: older registries have no route for those.
            if error.error_code in _NOT_FOUND or (schema_id[0] and error.http_status_code == HTTPStatus.NOT_FOUND):
                raise InvalidPostError("not_text", f"the Schema Registry has no {_name(schema_id)}") from None
            raise RegistryUnavailableError(f"the Schema Registry answered {error.http_status_code}") from None
        except Exception as error:  # The HTTP library's message can hold the URL and its password.
            raise RegistryUnavailableError(f"the Schema Registry does not answer ({type(error).__name__})") from None
        return str(schema.schema_type or "AVRO")

    def _read_avro(self, topic: str, framed: bytes) -> Any:
        from confluent_kafka.schema_registry.error import SchemaRegistryError
        from confluent_kafka.serialization import MessageField, SerializationContext

        try:
            return self._avro(framed, SerializationContext(topic, MessageField.VALUE))
        except Exception as error:  # Bytes that do not fit a schema raise errors of many types.
            # A schema that refers to others takes further requests.
            is_request = isinstance(error, SchemaRegistryError) or type(error).__module__.startswith("http")
            if is_request and getattr(error, "error_code", None) not in _NOT_FOUND:
                raise RegistryUnavailableError(f"the Schema Registry failed ({type(error).__name__})") from None
            raise InvalidPostError("not_text", f"it does not fit its Avro schema ({type(error).__name__})") from None


def _name(schema_id: bytes) -> str:
    return f"schema {int.from_bytes(schema_id[1:]) if schema_id[0] == 0 else UUID(bytes=schema_id[1:])}"
