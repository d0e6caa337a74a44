"""What the usual clients make hard: changing one setting of a topic, and writing a header that is not UTF-8."""

import asyncio
from unittest.mock import patch

from aiokafka import AIOKafkaProducer
from aiokafka.producer import message_accumulator
from aiokafka.producer import producer as aiokafka_producer
from aiokafka.record.default_records import _DefaultRecordBatchBuilderPy
from confluent_kafka.admin import AlterConfigOpType, ConfigEntry, ConfigResource

from tests.support.workers import wait_for


def set_config(admin, topic, name, value):
    entry = ConfigEntry(name, value, incremental_operation=AlterConfigOpType.SET)
    resource = ConfigResource("topic", topic, incremental_configs=[entry])
    admin.incremental_alter_configs([resource])[resource].result()
    plain = ConfigResource("topic", topic)
    wait_for(lambda: admin.describe_configs([plain])[plain].result()[name].value == value, "the new setting")


class _Latin1(str):
    def encode(self, *_):
        return super().encode("latin-1")


def send_with_a_bad_header(deployment, value, key=None):
    """No client writes such a name willingly. This one's pure Python builder asks the name to encode itself."""

    async def send():
        async with AIOKafkaProducer(bootstrap_servers=deployment.address, acks="all") as producer:
            await producer.send_and_wait(deployment.topics["input"], value, key, 0, headers=[(_Latin1("café"), b"x")])

    builder = "DefaultRecordBatchBuilder", _DefaultRecordBatchBuilderPy
    with patch.object(message_accumulator, *builder), patch.object(aiokafka_producer, *builder):
        asyncio.run(send())
