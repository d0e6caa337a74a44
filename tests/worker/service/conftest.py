import pytest
from confluent_kafka.admin import AdminClient, AlterConfigOpType, ConfigEntry, ConfigResource

from tests.support.workers import wait_for


@pytest.fixture
def admin(on_kafka):
    return AdminClient({"bootstrap.servers": on_kafka.address})


@pytest.fixture
def configure(on_kafka, admin):
    """Changes one setting of one of the deployment's topics."""

    def set_config(topic, name, value):
        entry = ConfigEntry(name, value, incremental_operation=AlterConfigOpType.SET)
        resource = ConfigResource("topic", on_kafka.topics[topic], incremental_configs=[entry])
        admin.incremental_alter_configs([resource])[resource].result()
        plain = ConfigResource("topic", on_kafka.topics[topic])
        wait_for(lambda: admin.describe_configs([plain])[plain].result()[name].value == value, "the new setting")

    return set_config
