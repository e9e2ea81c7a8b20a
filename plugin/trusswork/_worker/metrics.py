"""The counters that /metrics shows. No label takes a value that a caller chooses, so their number is bounded."""

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    disable_created_metrics,
)

from trusswork._searches import SEARCHES
from trusswork._worker.replies import REASONS

OUTCOMES = ("found", "empty", "cancelled", "timeout", "error")

_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)


class Metrics:
    def __init__(self, version: str) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        Gauge("trusswork_info", "The release.", ["version"], registry=registry).labels(version).set(1)
        searches = Counter("trusswork_searches", "Searches run.", ["search", "outcome"], registry=registry)
        seconds = Histogram(
            "trusswork_search_seconds",
            "How long searches took.",
            ["search"],
            registry=registry,
            buckets=_SECONDS,
        )
        refusals = Counter("trusswork_refusals", "Requests turned away.", ["reason"], registry=registry)
        self.failures = Counter(
            "trusswork_failures", "Requests and jobs that failed.", ["error"], registry=registry
        )
        self.in_flight = Gauge(
            "trusswork_requests_in_flight", "Requests at work.", ["caller"], registry=registry
        )
        # Every series is made here, so that it starts at zero and counting a search is cheap.
        self.searches = {(name, end): searches.labels(name, end) for name in SEARCHES for end in OUTCOMES}
        self.seconds = {name: seconds.labels(name) for name in SEARCHES}
        self.refusals = {reason: refusals.labels(reason) for reason in REASONS}
