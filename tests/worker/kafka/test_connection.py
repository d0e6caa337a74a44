import weakref
from contextlib import suppress

from confluent_kafka import KafkaException, Producer

from worker.kafka.connection import clear_tracebacks


class Batch:
    pass


def test_a_failure_that_is_dealt_with_keeps_no_batch():
    batches = weakref.WeakSet()

    def fail():
        batch = Batch()
        batches.add(batch)
        raise ValueError(id(batch))

    try:
        fail()
    except ValueError as error:
        with suppress(KafkaException):
            Producer({"log_level": 0}).abort_transaction(0)
        assert len(batches) == 1
        clear_tracebacks(error)
    assert len(batches) == 0
