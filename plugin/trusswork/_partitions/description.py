"""The options of `partition`, described as those of a search are. Imports no kernel."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from trusswork._searches.description import TIME_LIMIT, Option, Search
from trusswork._searches.request import Request

PARTITION = Search(
    "partition",
    "",
    "Every node in exactly one community, each connected.",
    (
        Option("resolution", float, 1.0, "A higher one gives smaller communities.", 0, 1e100),
        Option("max_size", int, None, "No community has more members.", least=1),
        Option("seed_property", str, None, "An integer node property with the communities to start from."),
    ),
    most_nodes=0,
    time_limit=replace(TIME_LIMIT, default=300.0),
)


def partition_request(options: Mapping[str, Any], *, camel: bool = False) -> Request:
    return Request.of(PARTITION, [], options, camel=camel)
