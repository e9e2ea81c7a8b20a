"""The least that Neo4j needs to store an index: the same records, forests and trussness, written by `Floor.java`.

Nothing is read, computed, sent, planned or journalled, and the figure is Neo4j's processor time spread
over all cores, as if none were ever idle.
"""

import dataclasses
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np

from tests import cypher, servers
from tests.benchmarks.database import bare_graph, settle, show, stopwatch
from trusswork._algorithms import adjacency, summary
from trusswork._index.loaded import index_of
from trusswork._index.records import Records

_RELATIONSHIPS = (
    "MATCH (a:{})-[r:LINK]->(b) RETURN collect(a.id) AS u, collect(b.id) AS v, collect(id(r)) AS ids"
)


def distribution(folder):
    """The procedure joins the bridge's jar. With no index, the bridge takes no part in a commit."""
    chosen, classes = servers.distribution(), folder / "classes"
    jar, source = shutil.copy(chosen.bridge, folder / "floor.jar"), Path(__file__).with_name("Floor.java")
    subprocess.run(["javac", "-proc:none", "-cp", chosen.jars / "*", "-d", classes, source], check=True)
    subprocess.run(["jar", "--update", "--file", jar, "-C", classes, "."], check=True)
    return dataclasses.replace(chosen, bridge=jar)


def columns(index, ends, numbers):
    """Community by community, as a build writes them. Nodes go by their place in that order."""
    nodes = summary.nodes_in_a_row(index.graph, index.forests)
    records, place = Records.of(index, nodes), np.argsort(nodes)
    key = np.array(index.keys.of(np.arange(len(nodes), dtype=np.int32)))
    child, parent, weight = records.forest_edges.T
    trussness = index.graph.trussness[adjacency.find_halves(index.graph, ends) >> 1]
    order = np.argsort(numbers if numbers.any() else place[ends].max(axis=1))
    return (
        *(key[nodes], records.cores, np.append(0, records.degrees.cumsum())),
        *(key[records.neighbours], records.trussness),
        *(np.repeat(np.arange(len(nodes)), records.forest_sizes), place[child], key[parent], weight),
        *(*place[ends[order]].T, numbers[order], trussness[order]),
    )


def measure(folder, source, bare, *, load):
    """`bare` has the seconds of a bare load by its label. The copies of the graph go into one server in turn."""
    folder.mkdir()
    index, path = index_of(source, 100, None), folder / "columns"
    with (
        servers.running(folder / "server", distribution(folder), worker=False) as instance,
        servers.connect(instance) as db,
    ):
        for label, seconds in bare.items():
            parts = [
                np.append(len(it), it) for it in columns(index, *prepare(db, source, index, label, load))
            ]
            np.concatenate(parts).astype(">i4").tofile(path)
            settle(instance.neo4j)
            with stopwatch(instance) as watch:
                cypher.run(db, "CALL floor.write($path, $load)", path=str(path), load=load)
            written = cypher.value(db, f"MATCH (:{label})-[r:LINK]->() RETURN sum(r.trussness)")
            assert written == index.graph.trussness.sum()
            show(
                f"the floor of {'a load' if load else 'create'}",
                f"{watch}: {watch.neo4j / os.cpu_count() / seconds:.2f} times",
            )


def prepare(db, source, index, label, load):
    """The ends of the graph's relationships, and Neo4j's numbers for them unless they are yet to be loaded."""
    cypher.run(db, "CREATE INDEX IF NOT EXISTS FOR (n:Record) ON (n.key)")
    if load:
        cypher.run(db, "CREATE CONSTRAINT FOR (n:g) REQUIRE n.id IS UNIQUE")
        return index.keys.add(source.keys)[source.edges], np.zeros(len(source.edges), np.int32)
    bare_graph(db, source, "the bare graph, on the floor's server", label)
    (row,) = cypher.run(db, _RELATIONSHIPS.format(label))
    return np.column_stack((index.keys.add(row["u"]), index.keys.add(row["v"]))), np.array(row["ids"])
