"""One scrape of /metrics: the counters, and the state of each index as it is now."""

import logging
from collections.abc import Iterator
from typing import Any

from neo4j.exceptions import DriverError, Neo4jError
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.responses import Response

from trusswork._base.errors import TrussworkError
from trusswork._store.catalog import catalog
from trusswork._worker import inventory
from trusswork._worker.actions import Call
from trusswork._worker.service import Service

_MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
# By the metric's name: the field of an inventory row, and its help.
_GAUGES = {
    "ready": ("ready", "Whether the index can be searched."),
    "nodes": ("nodes", "Nodes in the stored index."),
    "edges": ("edges", "Edges in the stored index."),
    "top_trussness": ("topTrussness", "The largest trussness of an edge."),
    "backlog": ("backlog", "Commits that the stored index has yet to take in."),
    "backlog_seconds": ("backlogSeconds", "The age of the oldest of those commits."),
    "live_labels": ("live", "Labels and properties that are kept current."),
    "memory_bytes": ("memoryBytes", "The size of the index's arrays in this worker."),
}
_OUTPUT_GAUGES = {
    "behind_seconds": ("behindSeconds", "The age of the oldest change that the output does not show."),
    "problem": ("problem", "Whether something keeps the output from being written."),
}

_log = logging.getLogger(__name__)


def scrape(call: Call) -> Response:
    registries = (call.service.activity.metrics.registry, _State(call.service))
    return Response(b"".join(map(generate_latest, registries)), media_type=_MEDIA_TYPE)


class _State(Collector):
    def __init__(self, service: Service) -> None:
        self._service = service

    def collect(self) -> Iterator[Metric]:
        indexes = self._indexes()
        ready = indexes is not None and not self._service.problem
        yield GaugeMetricFamily("trusswork_ready", "Whether the worker is ready, as /readyz has it.", ready)
        for name, (field, help) in _GAUGES.items():
            family = GaugeMetricFamily(f"trusswork_index_{name}", help, labels=["database", "graph"])
            for row in indexes or ():
                family.add_metric([row["database"], str(row["name"])], row[field] or 0)
            yield family
        for name, (field, help) in _OUTPUT_GAUGES.items():
            family = GaugeMetricFamily(
                f"trusswork_output_{name}", help, labels=["database", "graph", "kind", "name"]
            )
            for row in indexes or ():
                for output in row["outputs"]:
                    value = output[field] if field == "behindSeconds" else bool(output[field])
                    family.add_metric(
                        [row["database"], str(row["name"]), output["kind"], output["name"]], value
                    )
            yield family

    def _indexes(self) -> list[dict[str, Any]] | None:
        """None if Neo4j cannot be asked. The scrape must still succeed, with the other metrics."""
        if (obstacle := self._service.obstacle) and obstacle.reason != "background":
            return None
        try:
            return self._service.unless_silent(self._read)
        except (TrussworkError, Neo4jError, DriverError) as error:
            _log.info("The metrics leave out the indexes: %s", error)
            return None

    def _read(self) -> list[dict[str, Any]]:
        return [
            row | {"database": name, "ready": row["state"] == catalog.READY, "live": len(row["liveLabels"])}
            for name, served in self._service.databases.items()
            for row in inventory.indexes(served)
        ]
