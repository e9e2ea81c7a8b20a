"""How fast the store is: indexing a stored graph, loading one, restarting, and following a stream of commits.

Each figure is over the same work on a server with no plugin. The processor seconds of Neo4j and Python stand beside
the wall clock, since they depend less on what else the machine is doing.
"""

import argparse
import dataclasses
import tempfile
from pathlib import Path

import numpy as np

import trusswork_loaders
from tests import cypher, servers
from tests.benchmarks import floor
from tests.benchmarks.database import bare_graph, load, restart, settle, show, stopwatch
from tests.benchmarks.inputs import REAL
from trusswork._api.compiling import compile_kernels

COMMIT = 100
WORKS = "create", "load", "floor", "warm", "cold"

_PAIRS = "UNWIND $pairs AS pair MATCH (a:g {id: pair[0]}), (b:g {id: pair[1]}) "
UNLINK, LINK = _PAIRS + "MATCH (a)-[r:LINK]-(b) DELETE r", _PAIRS + "CREATE (a)-[:LINK]->(b)"


def commit(db, text, pairs):
    with db.driver.session() as session:
        for start in range(0, len(pairs), COMMIT):
            session.run(text, pairs=pairs[start : start + COMMIT]).consume()


def stream(plain, instance, what, text, pairs):
    with servers.connect(plain) as bare, servers.connect(instance) as db:
        graph = db.graph("g")
        settle(plain.neo4j, instance.neo4j, instance.worker)
        with stopwatch(plain) as alone:
            commit(bare, text, pairs)
        with stopwatch(instance) as whole:
            with stopwatch(instance) as commits:
                commit(db, text, pairs)
            graph.sync()
    show(f"{len(pairs):,} {what}, with no index", alone)
    show("  the commits, with an index", commits.over(alone))
    show("  until sync returns", whole.over(alone))


def streams(plain, instance, source, count):
    """Pairs at random close few triangles. The graph's own edges close many, and so change most of the index."""
    rng, keys = np.random.default_rng(0), np.array(source.keys)
    held = {frozenset(edge) for edge in source.edges.tolist()}
    drawn = {frozenset(pair) for pair in rng.integers(len(keys), size=(2 * count, 2)).tolist()} - held
    new = keys[[list(pair) for pair in drawn if len(pair) == 2][:count]].tolist()
    own = keys[rng.choice(source.edges, count, replace=False)].tolist()
    stream(plain, instance, "of its edges removed (warms up)", UNLINK, own)
    stream(plain, instance, "of its edges put back", LINK, own)
    stream(plain, instance, "new edges at random", LINK, new)


def create(instance, db, source, bare, label="g"):
    bare_graph(db, source, "the same, on the server with the bridge", label)
    settle(instance.neo4j, instance.worker)
    with stopwatch(instance) as watch:
        cypher.run(db, "CALL truss.index.create($g, {label: $g, relationship: 'LINK'})", g=label)
    show("create on that graph", f"{watch}: {watch.seconds / bare:.2f} times")


def measure(path, folder, works, count):
    source = trusswork_loaders.read(path)
    with servers.running(folder / "bare", servers.distribution(bridge=False), worker=False) as plain:
        settle(plain.neo4j)
        with servers.connect(plain) as db:
            bare = bare_graph(db, source)
        if "load" in works:
            with servers.running(folder / "loaded") as instance, servers.connect(instance) as db:
                settle(plain.neo4j, instance.neo4j)
                load(db, path, source.keys[0], bare)
                restart(instance, db, source.keys[0], bare)
        for work in sorted({"load", "create"} & set(works)) if "floor" in works else ():
            floor.measure(folder / f"floor of {work}", source, {"g": bare}, load=work == "load")
        if "create" in works:
            with servers.running(folder / "created") as instance, servers.connect(instance) as db:
                settle(plain.neo4j, instance.neo4j)
                create(instance, db, source, bare)
                if count:
                    cypher.held(db, "g")
                    streams(plain, instance, source, count)
                    show("differences from a rebuild", len(db.graph("g").verify()))


def warm(path, folder):
    """Three copies of the graph in turn. The last meets a warm JVM, as on a server that is in use."""
    source = trusswork_loaders.read(path)
    with (
        servers.running(folder / "bare copies", servers.distribution(bridge=False), worker=False) as plain,
        servers.connect(plain) as db,
    ):
        bare = {}
        for label in "abc":
            settle(plain.neo4j)
            bare[label] = bare_graph(db, source, label=label)
    floor.measure(folder / "floor of copies", source, bare, load=False)
    with servers.running(folder / "copies") as instance, servers.connect(instance) as db:
        for label, seconds in bare.items():
            create(instance, db, source, seconds, label)


def cold(path, folder, count):
    """The graph's own edges, held back from the build, are the first commits that the server sees."""
    source = trusswork_loaders.read(path)
    late = np.random.default_rng(0).choice(len(source.edges), count, replace=False)
    early = dataclasses.replace(source, edges=np.delete(source.edges, late, axis=0))
    with (
        servers.running(folder / "bare part", servers.distribution(bridge=False), worker=False) as plain,
        servers.running(folder / "part") as instance,
        servers.connect(plain) as bare,
        servers.connect(instance) as db,
    ):
        settle(plain.neo4j, instance.neo4j)
        create(instance, db, early, bare_graph(bare, early))
        cypher.held(db, "g")
        stream(
            plain,
            instance,
            "of its edges, added last",
            LINK,
            np.array(source.keys)[source.edges[late]].tolist(),
        )
        show("differences from a rebuild", len(db.graph("g").verify()))


def main():
    parser = argparse.ArgumentParser("store", description=__doc__)
    parser.add_argument("--graphs", nargs="+", choices=REAL, default=["Enron"])
    parser.add_argument("--works", nargs="+", choices=WORKS, default=WORKS)
    parser.add_argument("--stream", type=int, default=25_000, help="edges in each stream after create, or 0")
    arguments = parser.parse_args()
    compile_kernels(print)
    for name in arguments.graphs:
        print(name, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            if set(arguments.works) - {"warm", "cold"}:
                measure(REAL[name], Path(folder), arguments.works, arguments.stream)
            if "warm" in arguments.works:
                warm(REAL[name], Path(folder))
            if "cold" in arguments.works and arguments.stream:
                cold(REAL[name], Path(folder), arguments.stream)
