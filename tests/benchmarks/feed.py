"""How soon a commit that merges two rings shows in `truss.changes`, with `store: 'none'`."""

import argparse
import os
import statistics
import tempfile
import time
from pathlib import Path

from tests import cypher, servers
from trusswork._api.compiling import compile_kernels

RINGS = (
    "UNWIND range(0, $rings - 1) AS ring CALL (ring) { CREATE (a:Account {id: 3 * ring})-[:SHARES]->"
    "(:Account {id: 3 * ring + 1})-[:SHARES]->(:Account {id: 3 * ring + 2})-[:SHARES]->(a) } IN TRANSACTIONS"
)
MERGE = "MATCH (a:Account {id: 6 * $pair}), (b:Account {id: 6 * $pair + 3}) CREATE (a)-[:SHARES]->(b)"
CHANGES = "CALL truss.changes('rings', 'ring', $since) YIELD version RETURN max(version)"


def delays(db, rings, merges):
    """In milliseconds, from the end of each commit to the first answer that has it. The reader polls every 5 ms."""
    cypher.run(db, "CREATE INDEX FOR (n:Account) ON (n.id)")
    cypher.run(db, RINGS, rings=rings)
    graph = db.index("rings", "Account", "SHARES", "id", store="none")
    graph.write(graph.components(), "ring", live=True)
    graph.sync()
    since = cypher.value(db, CHANGES, since=0)
    for pair in range(merges):
        cypher.run(db, MERGE, pair=pair)
        began = time.perf_counter()
        while (version := cypher.value(db, CHANGES, since=since)) is None:
            time.sleep(0.005)
        yield 1000 * (time.perf_counter() - began)
        since = version
        time.sleep(0.1)


def main():
    parser = argparse.ArgumentParser("feed", description=__doc__)
    parser.add_argument("--rings", type=int, default=30_000, help="of three members each")
    parser.add_argument("--merges", type=int, default=300)
    arguments = parser.parse_args()
    compile_kernels(print)
    with (
        tempfile.TemporaryDirectory() as folder,
        servers.running(Path(folder)) as instance,
        servers.connect(instance) as db,
    ):
        found = list(delays(db, arguments.rings, arguments.merges))
    median, slow = statistics.median(found), statistics.quantiles(found, n=100)[-1]
    print(f"median {median:.0f} ms, 99th percentile {slow:.0f} ms, load average {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
