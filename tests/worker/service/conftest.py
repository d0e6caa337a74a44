import pytest
from confluent_kafka.admin import AdminClient

from tests.support.topics import set_config


@pytest.fixture
def admin(on_kafka):
    return AdminClient({"bootstrap.servers": on_kafka.address})


@pytest.fixture
def configure(on_kafka, admin):
    """Changes one setting of one of the deployment's topics."""
    return lambda topic, name, value: set_config(admin, on_kafka.topics[topic], name, value)
