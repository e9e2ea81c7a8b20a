"""What Trusswork adds to Neo4j: loading, searching, following changes, restarting, and a small memory budget.

Each graph gets two fresh servers: one with no plugin, for the baselines, and one with the bridge. Whatever is
compared is timed by turns, and the first half of the turns only warms the JVMs up.
"""

import argparse
import contextlib
import os
import random
import statistics
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import psutil

import trusswork
import trusswork_loaders
from tests import cypher, servers
from tests.benchmarks.inputs import REAL
from trusswork._api.compiling import compile_kernels

BATCH = 50_000
CHANGES = 1000
LOCAL_EDGES = 20_000  # a search that reads no more is counted as local

_PAIR = "MATCH (a:g {id: $u}), (b:g {id: $v}) "
UNLINK, LINK = _PAIR + "MATCH (a)-[r:LINK]-(b) DELETE r", _PAIR + "CREATE (a)-[:LINK]->(b)"
UNINDEXED = "CREATE (:Other {u: $u})-[:OTHER]->(:Other {v: $v})"
SEARCH = "CALL truss.communities.stream('g', $u) YIELD key RETURN key"
EVERYTHING = "CALL truss.detect.stream('g', {k: 3}) YIELD key RETURN count(key)"
HISTOGRAM = "MATCH ()-[r:LINK]->() RETURN r.trussness AS k, count(*) AS edges"


def show(what, figure):
    print(f"  {what:<51} {figure}", flush=True)


def millis(session, text, **parameters):
    began = time.perf_counter()
    list(session.run(text, parameters))
    return 1000 * (time.perf_counter() - began)


def spread(times):
    return f"median {statistics.median(times):.2f} ms, 95% {np.percentile(times, 95):.2f} ms"


def by_turns(items, size, *works):
    """For each work, the times that it gives for the second half of the items."""
    times = [[] for _ in works]
    for start in range(0, len(items), size):
        for own, work in zip(times, works, strict=True):
            own += work(items[start : start + size])
    return [own[len(own) // 2 :] for own in times]


def megabytes(daemon):
    return psutil.Process(daemon.pid).memory_info().rss / 2**20


@contextlib.contextmanager
def peak_of(daemon):
    peak, done = [megabytes(daemon)], threading.Event()

    def sample():
        while not done.wait(0.02):
            peak[0] = max(peak[0], megabytes(daemon))

    threading.Thread(target=sample, daemon=True).start()
    yield peak
    done.set()


@dataclass
class Watch:
    seconds: float = 0.0
    neo4j: float = 0.0  # processor seconds
    python: float = 0.0  # those of the worker and of this process

    def __str__(self):
        return f"{self.seconds:.1f} s (Neo4j {self.neo4j:.1f}, Python {self.python:.1f})"

    def over(self, other):
        return f"{self}: {self.seconds / other.seconds:.2f} times"


@contextlib.contextmanager
def stopwatch(instance):
    def clocks():
        pids = (instance.neo4j.pid, instance.worker.pid)
        neo4j, worker = (sum(psutil.Process(pid).cpu_times()[:2]) if pid else 0 for pid in pids)
        return np.array((time.perf_counter(), neo4j, worker + time.process_time()))

    watch, began = Watch(), clocks()
    yield watch
    watch.seconds, watch.neo4j, watch.python = clocks() - began


def settle(*daemons):
    """Wait until compilers and checkpoints have gone quiet."""
    for daemon in daemons:
        servers.eventually(lambda: psutil.Process(daemon.pid).cpu_percent(1) < 10)  # noqa: B023


def bare_graph(db, graph, what="the bare graph, by plain batched Cypher", label="g"):
    """Seconds for plain batched Cypher to make the graph, with no index but the key's."""
    keys = np.array(graph.keys)
    began = time.perf_counter()
    cypher.run(db, f"CREATE CONSTRAINT FOR (n:{label}) REQUIRE n.id IS UNIQUE")
    for start in range(0, len(keys), BATCH):
        cypher.run(
            db, f"UNWIND $ids AS id CREATE (:{label} {{id: id}})", ids=graph.keys[start : start + BATCH]
        )
    ends = f"(a:{label} {{id: $u[i]}}), (b:{label} {{id: $v[i]}})"
    text = f"UNWIND range(0, size($u) - 1) AS i MATCH {ends} CREATE (a)-[:LINK]->(b)"
    for start in range(0, len(graph.edges), BATCH):
        u, v = keys[graph.edges[start : start + BATCH]].T.tolist()
        cypher.run(db, text, u=u, v=v)
    seconds = time.perf_counter() - began
    show(what, f"{seconds:.1f} s")
    return seconds


def load(db, path, probe, bare):
    began = time.perf_counter()
    db.load("g", path).communities(probe)
    loaded = time.perf_counter() - began
    show("from the file to a stored index, and an answer", f"{loaded:.1f} s: {loaded / bare:.2f} times")
    edges = {row["k"]: row["edges"] for row in cypher.run(db, HISTOGRAM)}
    top, total = max(edges), sum(k * count for k, count in edges.items())
    dense = sum(count for k, count in edges.items() if k >= 4)
    show("trussness by Cypher: top (edges), sum, edges >= 4", f"{top} ({edges[top]:,}), {total:,}, {dense:,}")


def restart(instance, db, probe, bare):
    instance.worker.stop()
    settle(instance.neo4j)
    began, graph = time.perf_counter(), db.graph("g")
    instance.up()
    graph.communities(probe)
    first = time.perf_counter() - began
    with peak_of(instance.worker) as peak:
        while graph.communities(probe).stats.edges_read:
            time.sleep(0.2)
        held = time.perf_counter() - began
        settle(instance.worker)
    show("a restarted worker's first answer", f"{first:.1f} s: {first / bare:.2f} of the bare graph")
    show("until it answers from memory", f"{held:.1f} s: {held / bare:.2f} of the bare graph")
    show("the worker's memory", f"{megabytes(instance.worker):,.0f} MB, peak {peak[0]:,.0f} MB")


def calls(instance, db, nodes):
    with db.driver.session() as session:
        empty, small = by_turns(
            nodes * (10_000 // len(nodes)),
            1,
            lambda _: [millis(session, "RETURN 1")],
            lambda some: [millis(session, SEARCH, u=node) for node in some],
        )
    ratios = (np.percentile(small, [50, 95]) / statistics.median(empty)).round(1)
    show("RETURN 1", spread(empty))
    show("a small truss.communities.stream", f"{spread(small)}: {ratios[0]} and {ratios[1]} times")

    before, began = megabytes(instance.worker), time.perf_counter()
    with peak_of(instance.worker) as peak:
        rows = cypher.value(db, EVERYTHING)
    seconds = time.perf_counter() - began
    show(
        "every 3-truss community",
        f"{rows:,} rows, {seconds:.1f} s, {peak[0] - before:,.0f} MB more in the worker",
    )


def clients(db, nodes):
    def client(seconds):
        answers, end = 0, time.monotonic() + seconds
        with db.driver.session() as session:
            while time.monotonic() < end:
                answers += bool(session.run(SEARCH, u=nodes[answers % len(nodes)]).data())
        return answers

    for count in (1, 64):
        with ThreadPoolExecutor(count) as pool:
            rate = sum(pool.map(client, [4] * count)) / 4
        show(f"{count} at once, with no error", f"{rate:,.0f} searches a second")


def changes(bare, db, pairs, probe):
    """Each edge is removed and then inserted again, in a transaction each."""

    def writes(on, texts, some):
        with on.driver.session() as session:
            times = [millis(session, text, u=u, v=v) for u, v in some for text in texts]
        db.graph("g").sync()
        return times

    def searches(some):
        """From the end of a commit to the end of a search, which has to take that commit in first."""
        with db.driver.session() as session:
            times = [
                (millis(session, text, u=u, v=v), millis(session, SEARCH, u=probe))[1]
                for u, v in some
                for text in (UNLINK, LINK)
            ]
        db.graph("g").sync()
        return times

    def compare(what, items, texts, work):
        plain, ours = by_turns(items, 100, partial(writes, bare, texts), work)
        plain = statistics.median(plain)
        show(what, f"{spread(ours)}: {statistics.median(ours) / plain:.2f} plain writes of {plain:.2f} ms")

    compare("a single-edge write", pairs * 3, (UNLINK, LINK), partial(writes, db, (UNLINK, LINK)))
    compare("a write to unindexed data", pairs * 2, [UNINDEXED], partial(writes, db, [UNINDEXED]))
    compare("from commit to a search that sees it", pairs, (UNLINK, LINK), searches)
    show("differences from a rebuild", len(db.graph("g").verify()))


def on_a_budget(instance, db, memory, pairs, budget, rng):
    instance.worker.stop()
    os.environ["TRUSSWORK_MEMORY_BUDGET"] = budget
    instance.up()
    del os.environ["TRUSSWORK_MEMORY_BUDGET"]
    graph, idle = db.graph("g"), megabytes(instance.worker)
    show(f"with a budget of {budget}, the idle worker", f"{idle:,.0f} MB")

    def measured(what, work, items):
        with peak_of(instance.worker) as peak:
            times = [work(*item) for item in items]
        if times:
            show(f"  {len(times)} {what}", f"{spread(times)}; peak {peak[0] - idle:,.0f} MB more")

    def search(name, node):
        began = time.perf_counter()
        try:
            result = getattr(graph, name)(node, time_limit=600)
        except trusswork.InvalidArgumentError as error:
            show(f"  {name} is refused", str(error))
            return 1000 * (time.perf_counter() - began)
        assert [each.edges for each in result] == [each.edges for each in getattr(memory, name)(node)]
        return result.stats.millis

    def update(change, pair):
        began = time.perf_counter()
        getattr(graph, change)([pair])
        graph.sync()
        getattr(memory, change)([pair])
        return 1000 * (time.perf_counter() - began)

    def local(name, node):
        return (
            name == "search" or sum(len(each._found.edges) for each in memory.communities(node)) < LOCAL_EDGES
        )

    asked = [
        (name, key)
        for key in rng.sample(sorted(memory.core_numbers()), 50)
        for name in ("search", "communities")
    ]
    measured("local searches, equal to memory's", search, [each for each in asked if local(*each)])
    measured("removals, until stored", update, [("remove_edges", pair) for pair in pairs])
    measured("insertions, until stored", update, [("add_edges", pair) for pair in pairs[::2]])
    measured("searches with large answers, equal", search, [each for each in asked if not local(*each)])
    show("  differences from a rebuild", len(graph.verify()))


def measure(path, folder, budget):
    rng, source, memory = random.Random(0), trusswork_loaders.read(path), trusswork.Graph.from_file(path)
    chosen = rng.sample(range(len(source.edges)), CHANGES)
    pairs = [tuple(source.keys[end] for end in source.edges[edge]) for edge in chosen]
    nodes = [
        key
        for key in rng.sample(source.keys, 2000)
        if 0 < sum(each.size for each in memory.communities(key)) <= 20
    ]

    with servers.running(folder / "bare", servers.distribution(bridge=False), worker=False) as plain:
        settle(plain.neo4j)
        seconds = bare_graph(bare := servers.connect(plain), source)
        with servers.running(folder / "bridged") as instance, servers.connect(instance) as db, bare:
            settle(plain.neo4j, instance.neo4j)
            load(db, path, nodes[0], seconds)
            restart(instance, db, nodes[0], seconds)
            calls(instance, db, nodes)
            clients(db, nodes)
            changes(bare, db, pairs, nodes[0])
            if budget:
                on_a_budget(instance, db, memory, pairs[:60], budget, rng)


def main():
    parser = argparse.ArgumentParser("neo4j", description=__doc__)
    parser.add_argument("--graphs", nargs="+", choices=REAL, default=list(REAL))
    parser.add_argument("--budget", default="64m", help="the small memory budget, which is tried on DBLP")
    arguments = parser.parse_args()
    compile_kernels(print)
    for name in arguments.graphs:
        print(name, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            measure(REAL[name], Path(folder), arguments.budget if name == "DBLP" else None)


if __name__ == "__main__":
    main()
