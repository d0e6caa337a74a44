from prometheus_client import CollectorRegistry, Histogram, disable_created_metrics, generate_latest

from worker.service.histogram import BulkHistogram


def test_it_is_scraped_as_the_clients_own_histogram_is():
    disable_created_metrics()
    ours = CollectorRegistry()
    theirs = CollectorRegistry()
    bounds = (0.25, 1, 30)
    values = [0, 0.25, 0.5, 1, 64]
    bulk = BulkHistogram("seconds", "How long.", bounds)
    ours.register(bulk)
    single = Histogram("seconds", "How long.", buckets=bounds, registry=theirs)
    bulk.observe(values[0])
    bulk.observe(values[1:])
    for value in values:
        single.observe(value)
    assert generate_latest(ours) == generate_latest(theirs)
