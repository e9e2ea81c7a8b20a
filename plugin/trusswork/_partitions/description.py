"""The options of what is computed for the whole graph, described as those of a search are.

It imports no kernel, and no NumPy until a request is made, so that the command line starts at once.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from trusswork._searches.description import TIME_LIMIT, Option, Search

if TYPE_CHECKING:
    from trusswork._searches.request import Request

_RESOLUTION = Option("resolution", float, 1.0, "A higher one gives smaller communities.", 0, 1e100)
_MAX_SIZE = Option("max_size", int, None, "No community has more members.", least=1)
_MIN_SIZE = Option("min_size", int, 1, "A community with fewer members is left out.", least=1)
_LEAF_SIZE = Option("leaf_size", int, 10, "A community with more members is partitioned in turn.", least=1)
_SEEDS = Option("seed_property", str, None, "A node property with the community ids to start from.")


def _described(name: str, summary: str, *options: Option) -> Search:
    return Search(name, "", summary, options, most_nodes=0, time_limit=replace(TIME_LIMIT, default=300.0))


COMPONENTS = _described("components", "The connected components.", _MIN_SIZE, _SEEDS)
PARTITION = _described(
    "partition",
    "Every node in exactly one community, each connected.",
    _RESOLUTION,
    _MAX_SIZE,
    _MIN_SIZE,
    _SEEDS,
)
HIERARCHY = _described(
    "hierarchy",
    "A partition whose large communities are partitioned in turn.",
    _LEAF_SIZE,
    _RESOLUTION,
    _MIN_SIZE,
    _SEEDS,
)
MEASURES = _described("measures", "Each node's degree, strength, triangles, core number and trussness.")

# What gives communities with lasting ids.
KINDS = {kind.name: kind for kind in (COMPONENTS, PARTITION, HIERARCHY)}
WHOLE_GRAPH = KINDS | {MEASURES.name: MEASURES}

MEASURE_NAMES = ("degree", "strength", "triangles", "core", "trussness")


def whole_graph_request(name: str, options: Mapping[str, Any], *, camel: bool = False) -> "Request":
    from trusswork._searches.request import Request

    return Request.of(WHOLE_GRAPH[name], [], options, camel=camel)


def partition_request(options: Mapping[str, Any], *, camel: bool = False) -> "Request":
    return whole_graph_request(PARTITION.name, options, camel=camel)
