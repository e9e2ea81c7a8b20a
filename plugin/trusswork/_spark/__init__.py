"""Building an index on Apache Spark. `building` has the steps in order.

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
