"""Defines the metrics of `lexnorm serve`."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector


class HttpMetrics:
    def __init__(self) -> None:
        registry = CollectorRegistry()
        self.registry = registry
        ProcessCollector(registry=registry)
        self.requests = Counter("lexnorm_http_requests", "Requests to /normalize.", ["status"], registry=registry)
        self.seconds = Histogram("lexnorm_http_request_seconds", "Time to answer them.", registry=registry)
        self.posts = Counter("lexnorm_http_posts", "Posts normalized.", registry=registry)
        self.edits = Counter("lexnorm_http_edits", "Edits made.", ["kind"], registry=registry)
        self.reload_failing = Gauge(
            "lexnorm_reload_failing", "1 while one of your word files cannot be read.", registry=registry
        )
