"""Building an index on Apache Spark. It is the index that the local engine builds, in the same stored format.

`building` drives these steps, which the executors carry out:

1. Read batches of Neo4j's node numbers (`from_neo4j`) or Parquet splits (`from_parquet`). A node and its edges go
   to the part that its key hashes to (`parts`). With groups, weights or filters, an executor finds the edges of a
   batch in the way that the follower finds those of changed nodes.
2. List each triangle once, and send it to its three edges (`triangles`).
3. Lower each edge and node to the h-index of its triangles or neighbours until none moves, which gives trussness
   and core numbers (`h_index`). Every round is a checkpoint.
4. Find the TCP forests by Kruskal's algorithm: in each part on the triangles that it holds, and again at each node
   on the forest edges that the parts kept (`shares`).
5. Write the nodes, then forests and trussness, under the build's lease (`storing`). The trussness of a relationship
   that is locked is left for the next writer.

pyspark is imported only when a build begins.
"""

from typing import TYPE_CHECKING

from trusswork._base.errors import InvalidArgumentError, did_you_mean

if TYPE_CHECKING:
    from trusswork._base.progress import Progress
    from trusswork._spark.building import Builder
    from trusswork._store.connection import Connection
    from trusswork._store.login import Login

ENGINES = ("local", "spark")


def is_chosen(engine: str, master: str | None) -> bool:
    """Check the two options, and say whether they ask for Spark."""
    if engine not in ENGINES:
        raise InvalidArgumentError(f"There is no engine {engine!r:.80}.{did_you_mean(engine, ENGINES)}")
    if master is not None and not (isinstance(master, str) and master):
        raise InvalidArgumentError(f"master is a Spark master URL such as 'local[*]', not {master!r:.80}.")
    if master is not None and engine != "spark":
        raise InvalidArgumentError("master is an option of the engine 'spark'. Choose that engine as well.")
    return engine == "spark"


def builder(
    engine: str, master: str | None, connection: "Connection", login: "Login | None", progress: "Progress"
) -> "Builder | None":
    """None for the local engine."""
    if not is_chosen(engine, master):
        return None
    if login is None:
        raise InvalidArgumentError(
            "Spark's executors log in to Neo4j themselves, and a driver does not tell how. "
            "Use trusswork.connect(uri, auth)."
        )
    from trusswork._spark.building import Builder

    return Builder(connection, login, master, progress)
