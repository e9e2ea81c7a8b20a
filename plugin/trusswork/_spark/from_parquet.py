"""Reading an edge list from Parquet: a file, or a folder of them, wherever Spark can read."""

import itertools
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from trusswork._base.errors import InvalidArgumentError
from trusswork._spark.distributed import Distributed
from trusswork._spark.parts import Chunk
from trusswork_loaders import LoadedGraph, LoadError, end_columns

_BATCH = 500_000
_SAMPLE = 5000
_KEY_TYPES = ("tinyint", "smallint", "int", "bigint", "string")


def checked_path(source: Any, reading: dict[str, Any]) -> str:
    if not isinstance(source, str | os.PathLike) or reading.get("format") not in (None, "parquet"):
        raise InvalidArgumentError("The engine 'spark' loads a Parquet file or folder, given by its path.")
    for option in ("nodes", "attributes", "encoding"):
        if reading.get(option) is not None:
            raise InvalidArgumentError(
                f"The engine 'spark' loads edges alone, and has no option {option}. To index nodes with "
                "properties, import them into Neo4j and use index."
            )
    if reading.get("skip_incomplete"):
        raise InvalidArgumentError("The engine 'spark' has no option skip_incomplete. Filter the rows first.")
    return str(source)


def read(spark: Any, path: str, columns: Any) -> tuple[Distributed[Chunk], LoadedGraph]:
    """The edges, and an empty graph with the notes on how they are read."""
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException

    try:
        table = spark.read.parquet(path)
    except (Py4JError, PySparkException) as error:
        cause = str(getattr(error, "java_exception", error)).partition("\n")[0]
        raise InvalidArgumentError(f"Spark cannot read {path} as Parquet: {cause:.500}") from None

    try:
        ends, notes = end_columns(path, table.columns, table.head(_SAMPLE), columns)
    except LoadError as error:
        raise InvalidArgumentError(str(error)) from None
    for name, kind in (table.dtypes[end] for end in ends):
        if kind not in _KEY_TYPES:
            raise InvalidArgumentError(f"{path}: a key is an integer or a string, but {name!r} is a {kind}.")

    def chunks(rows: Iterator[Any]) -> Iterator[Chunk]:
        while batch := list(itertools.islice(rows, _BATCH)):
            sources, targets = zip(*batch, strict=True)
            if not {None, ""}.isdisjoint(sources + targets):
                example = next(row for row in map(tuple, batch) if None in row or "" in row)
                raise InvalidArgumentError(f"{path}: a node is missing, as in the row {example!r:.200}.")
            yield Chunk.of(sources, targets, {})

    # By position, since Spark would read a dot or a backtick in a name as syntax.
    table = table.toDF(*(f"c{position}" for position in range(len(table.columns))))
    edges = Distributed.of(table.select(*(f"c{end}" for end in ends)).rdd, chunks)
    return edges, LoadedGraph([], np.empty((0, 2), np.int32), {}, (), None, "parquet", 0, 0, tuple(notes))
