"""Live labels, a live partition, small writes, and `each`, on Enron. Whatever is compared is timed by turns."""

import argparse
import os
import random
import statistics
import tempfile
from pathlib import Path

import trusswork
import trusswork_loaders
from tests import cypher, servers
from tests.benchmarks.database import LINK, UNLINK, by_turns, millis, settle, show, spread
from tests.benchmarks.inputs import REAL
from tests.benchmarks.measures import wall_millis
from trusswork._api.compiling import compile_kernels

MEASURES = "each", "labels", "partition", "writes"
SMALL = 20  # members


def small_communities(memory, keys):
    """The keys whose densest k-truss communities are small."""
    results = zip(keys, memory.each("communities", keys), strict=True)
    return [key for key, result in results if 0 < sum(each.size for each in result) <= SMALL]


def live_labels(db, search, nodes, pairs, counts):
    """The same changes with no label, with some, and with none again, since the JVM is still warming up."""
    assert len(nodes) >= max(counts)
    graph = db.graph("g")

    def changes():
        with db.driver.session() as session:
            return [
                millis(session, text, u=u, v=v) + millis(session, "CALL truss.index.sync('g')")
                for u, v in pairs
                for text in (UNLINK, LINK)
            ]

    def define(some):
        text = (
            f"UNWIND $nodes AS node CALL truss.{search}.write('g', node, {{writeLabel: 'Near' + node, live: true}})"
            " YIELD nodesWritten RETURN sum(nodesWritten)"
        )
        for start in range(0, len(some), 100):
            cypher.run(db, text, nodes=some[start : start + 100])
        graph.sync()

    changes()
    bare, times, done = changes(), {}, 0
    for count in counts:
        define(nodes[done:count])
        changes()
        times[done := count] = changes()
    show("differences from a rebuild", len(graph.verify()))
    cypher.run(db, "MATCH (l:_TrussLive) DETACH DELETE l")
    bare += changes()
    show("one write and sync, with no live label", spread(bare))
    for count, own in times.items():
        ratios = (of(own) / of(bare) for of in (statistics.median, statistics.mean))
        show(
            f"with {count:,} of {search}",
            f"{spread(own)}: " + "{:.2f} times, in the mean {:.2f}".format(*ratios),
        )


def live_partition(db, pairs):
    """A thousandth of the edges go, in one transaction."""
    graph, everyone = db.graph("g"), "MATCH (n:g) RETURN collect([n.id, n.community])"
    text = "CALL truss.partition.write('g', {writeProperty: 'community', live: true})"
    show("a live partition: write", f"{wall_millis(cypher.run, db, text) / 1000:.1f} s")
    show("  until the writer has taken it up", f"{wall_millis(graph.sync) / 1000:.1f} s")
    before = dict(cypher.value(db, everyone))
    graph.remove_edges(pairs)
    graph.sync()
    moved = sum(before[key] != community for key, community in cypher.value(db, everyone))
    show(f"  ids that move when {len(pairs)} edges go", f"{moved} of {len(before):,}")
    show("  differences from a rebuild", len(graph.verify()))
    graph.add_edges(pairs)
    cypher.run(db, "MATCH (l:_TrussLive) DETACH DELETE l")


def small_writes(db, nodes):
    """Before and after the graph's label gets four times as many nodes."""
    graph = db.graph("g")
    text = "CALL truss.communities.write('g', $u, {%s: 'Small'})"
    for more in (0, 3 * cypher.value(db, "MATCH (n:g) RETURN count(n)")):
        for start in range(0, more, 10_000):
            cypher.run(db, "UNWIND range($a + 1, $a + 10000) AS i CREATE (:g {id: -i})", a=start)
        graph.sync()
        size = cypher.value(db, "MATCH (n:g) RETURN count(n)")
        with db.driver.session() as session:
            times = by_turns(
                nodes,
                10,
                lambda some: [millis(session, text % "writeLabel", u=node) for node in some],
                lambda some: [millis(session, text % "writeProperty", u=node) for node in some],
                lambda some: [wall_millis(graph.write, graph.communities(node), "Small") for node in some],
            )
        for what, own in zip(("a label", "a property", "a property, from Python"), times, strict=True):
            show(f"of {size:,} nodes, a small write to {what}", spread(own))


def each(db, memory, search, nodes):
    def in_memory(some):
        return wall_millis(lambda: [len(getattr(memory, search)(node)) for node in some])

    def on_threads(some):
        return wall_millis(lambda: list(map(len, memory.each(search, some))))

    def from_cypher(text):
        def work(some):
            with db.driver.session() as session:
                return millis(session, f"{text} YIELD key RETURN count(key)", nodes=some)

        return work

    by_row = from_cypher(f"UNWIND $nodes AS node CALL truss.{search}.stream('g', node)")
    at_once = from_cypher(f"CALL truss.{search}.stream('g', $nodes, {{each: true}})")
    works = in_memory, on_threads, by_row, at_once
    for work in works:
        work(nodes[:500])
    rounds = [[work(nodes[start : start + 1000]) for work in works] for start in range(0, len(nodes), 1000)]
    base, *others = map(sum, zip(*rounds, strict=True))
    show(f"{search} for each of {len(nodes):,} nodes, in memory", f"{base / 1000:.1f} s")
    for what, took in zip(
        ("with each", "from Cypher, a CALL a row", "from Cypher, with each"), others, strict=True
    ):
        show(f"  {what}", f"{took / 1000:.1f} s: {took / base:.2f} times")


def main():
    parser = argparse.ArgumentParser("live", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MEASURES)
    parser.add_argument("--queries", type=int, default=10_000, help="for each")
    parser.add_argument("--changes", type=int, default=50, help="edges that are removed and inserted again")
    arguments, rng, path = parser.parse_args(), random.Random(0), REAL["Enron"]
    wanted = arguments.only or MEASURES
    compile_kernels(print)
    source, memory = trusswork_loaders.read(path), trusswork.Graph.from_file(path)
    keys = rng.sample(source.keys, len(source.keys))
    small = small_communities(memory, keys[:12_000])
    pairs = [tuple(source.keys[end] for end in rng.choice(source.edges)) for _ in range(arguments.changes)]
    with (
        tempfile.TemporaryDirectory() as folder,
        servers.running(Path(folder)) as instance,
        servers.connect(instance) as db,
    ):
        db.load("g", path)
        servers.eventually(lambda: not db.graph("g").communities(small[0]).stats.edges_read)
        settle(instance.worker)
        if "each" in wanted:
            each(db, memory, "search", keys[: arguments.queries])
            show("load average", f"{os.getloadavg()[0]:.1f}")
        if "labels" in wanted:
            live_labels(db, "communities", small, pairs, (200, 2000))
            live_labels(db, "search", keys, pairs[: len(pairs) // 5], (200,))  # these read much, and are slow
            show("load average", f"{os.getloadavg()[0]:.1f}")
        if "partition" in wanted:
            live_partition(db, rng.sample(sorted(memory.trussness()), len(source.edges) // 1000))
        if "writes" in wanted:
            small_writes(db, small[:200])
            show("load average", f"{os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
