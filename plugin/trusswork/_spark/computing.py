"""From chunks of a graph to the shares of its index, with nothing but counts on the driver."""

from typing import NamedTuple

from trusswork._base.progress import Progress
from trusswork._spark import h_index, names, parts, shares
from trusswork._spark.distributed import Distributed
from trusswork._spark.parts import Chunk
from trusswork._spark.shares import Share

# With 20 triangles an edge, which is many, a task then needs about a gigabyte.
_EDGES_PER_PART = 200_000


class Computed(NamedTuple):
    shares: Distributed[Share]  # a checkpoint
    nodes: int
    edges: int
    forest_edges: int
    top_trussness: int
    self_loops: int
    repeats: int


def compute(chunks: Distributed[Chunk], least_parts: int, progress: Progress) -> Computed:
    # Neo4j has no snapshots. Were a chunk read again, the two ends of an edge could disagree about it.
    progress("Reading the graph", 0, 1)
    read = chunks.checkpoint(_count_rows)
    progress("Reading the graph", 1, 1)
    given, loops = (sum(counts[column] for counts in read) for column in (0, 1))

    progress("Listing triangles", 0, 1)
    graph = parts.cut(chunks, min(max(least_parts, given // _EDGES_PER_PART + 1), names.MOST_PARTS))
    graph.checkpoint(_nothing)
    chunks.release()
    halves = parts.name_halves(graph)
    halves.checkpoint(_nothing)
    rows = h_index.list_rows(halves)
    rows.checkpoint(_nothing)
    progress("Listing triangles", 1, 1)

    last = h_index.converge(rows, progress)

    progress("Growing TCP forests", 0, 1)
    index = shares.share_out(graph, halves, rows, last)
    nodes, edges, forest_edges, tops = zip(*index.checkpoint(_count), strict=True)
    progress("Growing TCP forests", 1, 1)
    for each in (graph, halves, rows, last):
        each.release()
    return Computed(
        index, sum(nodes), sum(edges), sum(forest_edges), max(tops), loops, given - loops - sum(edges)
    )


def _nothing(_: object) -> None:
    pass


def _count_rows(chunk: Chunk) -> tuple[int, int]:
    return len(chunk.edges), int((chunk.edges[:, 0] == chunk.edges[:, 1]).sum())


def _count(share: Share) -> tuple[int, int, int, int]:
    return (
        sum(len(records.nodes) for records in share.records),
        len(share.edges),
        sum(len(records.forest_edges) for records in share.records),
        int(share.edges[:, 2].max(initial=0)),
    )
