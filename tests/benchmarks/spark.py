"""The engine "spark", with executors in processes of their own: what it shuffles, and that its index is right.

Run as `python -m tests.benchmarks spark`. It exits with 1 if a check fails.
"""

import argparse
import contextlib
import json
import os
import random
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from tests import cypher, servers
from tests.benchmarks.inputs import edges_of
from tests.benchmarks.measures import millis, print_table
from tests.naive.spread import Listed
from trusswork._index.index import Index
from trusswork._spark import from_parquet
from trusswork._spark.building import Builder
from trusswork._spark.computing import compute
from trusswork._spark.parts import Chunk
from trusswork._spark.session import session
from trusswork._store.catalog.definition import Definition

MASTER = "local-cluster[2,1,1024]"
MANY_PARTS = 256


class Rounds:
    """A `Progress` that counts them."""

    count = 0

    def __call__(self, stage, done, total):
        self.count += stage.startswith("Rounds")


def command_line(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return " ".join(process.cmdline())
    return ""


def spark_processes():
    """All that Spark's JVM has started, and itself."""
    children = psutil.Process().children()
    jvms = [each for each in children if "org.apache.spark.deploy.SparkSubmit" in command_line(each)]
    return [each for jvm in jvms for each in (jvm, *jvm.children(recursive=True))]


def processor_seconds(processes):
    total = 0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def shuffled_bytes(log):
    events = (json.loads(line) for line in log.read_text().splitlines())
    metrics = (event["Task Metrics"] for event in events if "Task Metrics" in event)
    return sum(each["Shuffle Write Metrics"]["Shuffle Bytes Written"] for each in metrics)


def as_parquet(edges, folder):
    pd.DataFrame(edges, columns=["source", "target"]).to_parquet(path := folder / "edges.parquet")
    return path


def local_index(edges):
    return Index.build(list(range(edges.max() + 1)), edges)


def shuffles(graphs, folder):
    """From Parquet to the records, without Neo4j."""
    table = []
    for name in graphs:
        edges, rounds = edges_of(name), Rounds()
        before = processor_seconds(spark_processes())
        with session(MASTER) as spark:
            chunks, _ = from_parquet.read(spark, str(as_parquet(edges, folder)), None)
            index = compute(chunks, 2, rounds)
            total = sum(index.shares.collect(lambda share: int(share.edges[:, 2].sum())))
            parts, log = index.shares.parts, folder / "events" / spark.sparkContext.applicationId
            seconds = processor_seconds(spark_processes()) - before
        assert total == local_index(edges).graph.trussness.sum()
        size, local = shuffled_bytes(log), millis(local_index, edges) / 1000
        counts = (f"{count:,}" for count in (len(edges), parts, rounds.count))
        table.append([name, *counts, size / 1e6, size / len(edges), seconds, local])
    head = ["Graph", "Edges", "Parts", "Rounds", "Shuffled, MB", "Bytes an edge", "Processor, s", "Local, s"]
    print_table(head, table)


def many_parts(graphs, _):
    """With few parts most mates are at home. This runs the same steps in one process, with many."""
    table = []
    for name in graphs:
        edges, rounds, loads = edges_of(name), Rounds(), []

        def watch(boxes, loads=loads):
            loads.append([sum(getattr(each, "nbytes", 0) for each in box) for box in boxes])

        chunks = Listed([Chunk(list(range(edges.max() + 1)), edges)], watch)
        seconds = millis(compute, chunks, MANY_PARTS, rounds) / 1000
        rows = loads[3]  # the fourth exchange: two rows of 24 bytes for an edge, and three for a triangle
        triangles = (sum(rows) / 24 - 2 * len(edges)) / 3
        sizes = triangles / len(edges), np.sum(loads) / len(edges), max(rows) / np.mean(rows)
        table.append([name, str(MANY_PARTS), str(rounds.count), *sizes, seconds])
    head = ["Graph", "Parts", "Rounds", "Triangles an edge", "Bytes an edge", "Fullest part / mean"]
    print_table([*head, "Processor, s"], table)


def equal(_, folder):
    """Enron is loaded from Parquet, and then indexed in Neo4j while it changes. `verify` is the local engine."""
    edges, rng, table = edges_of("Enron"), random.Random(0), []
    with servers.running(folder / "home") as instance, servers.connect(instance) as db:
        password, neo4j = db._login.auth[1], [psutil.Process(instance.neo4j.pid)]

        @contextlib.contextmanager
        def measured(what):
            before = time.monotonic(), processor_seconds(spark_processes()), processor_seconds(neo4j)
            with session(MASTER):
                yield
                after = time.monotonic(), processor_seconds(spark_processes()), processor_seconds(neo4j)
                check_closed(password)
            table.append([what, *np.subtract(after, before)])
            assert db.graph("g").verify() == []
            print(f"{what}: equal to the local index", flush=True)

        def meddle(*_):
            (u, v), (a, b) = edges[rng.randrange(len(edges))].tolist(), rng.sample(range(300), 2)
            cypher.run(db, "MATCH (:g {id: $u})-[r:LINK]-(:g {id: $v}) DELETE r", u=u, v=v)
            cypher.run(db, "MATCH (a:g {id: $a}), (b:g {id: $b}) CREATE (a)-[:LINK]->(b)", a=a, b=b)

        with measured("load"):
            db.load("g", as_parquet(edges, folder), engine="spark")
        assert cypher.value(db, "MATCH ()-[r:LINK]->() RETURN sum(r.trussness)") == 1_477_841
        db.drop("g")
        with measured("index, during changes"):
            definition = Definition.checked("g", "g", "LINK", "id", None, "trussness")
            Builder(db._connection, db._login, MASTER, meddle).create(definition, overwrite=False)
    assert not any(password in log.read_text() for log in (folder / "events").glob("app-*"))
    print_table(["Enron", "Wall, s", "Spark's processor, s", "Neo4j's processor, s"], table)


def check_closed(password):
    processes = spark_processes()
    assert sum("CoarseGrainedExecutorBackend" in command_line(each) for each in processes) == 2
    for process in processes:
        assert password not in command_line(process)
        with contextlib.suppress(psutil.NoSuchProcess):
            for socket in process.net_connections():
                assert socket.status != psutil.CONN_LISTEN or socket.laddr.ip.endswith("127.0.0.1"), socket


def main():
    steps = {"shuffles": shuffles, "parts": many_parts, "equal": equal}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=steps, default=list(steps))
    parser.add_argument(
        "--graphs", nargs="+", default=["Enron", "DBLP"], help="real ones, or sizes such as 2M"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        (events := Path(name, "events")).mkdir()
        logging = {"enabled": "true", "dir": events, "compress": "false", "rolling.enabled": "false"}
        options = [f"--conf 'spark.eventLog.{key}={value}'" for key, value in logging.items()]
        os.environ["PYSPARK_SUBMIT_ARGS"] = " ".join([*options, "pyspark-shell"])
        for step in arguments.only:
            steps[step](arguments.graphs, Path(name))


if __name__ == "__main__":
    main()
