"""Four named ties with filters, against one tie over the same relationships: `create`, and the cost of a commit.

The people and cards are those of the benchmark `groups`. Each card is of one of four kinds.
"""

import argparse
import statistics
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from tests import cypher, servers
from tests.benchmarks import groups
from tests.benchmarks.database import by_turns, millis, settle, show, spread, stopwatch
from trusswork._api.compiling import compile_kernels

KINDS = ("card", "device", "phone", "email")
ONE = {"label": "Person", "relationship": "USES", "through": "Card"}
# All but about one person in a thousand pass, so that the two indexes are of about one size.
FOUR = {
    "label": "Person",
    "nodeFilter": "n.id % 1000 <> 0",
    "ties": {
        kind: {"relationship": "USES", "through": "Card", "groupFilter": f"g.kind = '{kind}'"}
        for kind in KINDS
    },
    "edgeFilter": "a.tenant = b.tenant AND card + device + phone + email >= 1",
}


def fill(db, rows):
    groups.fill(db, rows)
    for text in (
        "MATCH (n:Card) CALL (n) { SET n.kind = $kinds[n.id % 4] }",
        "MATCH (n:Person) CALL (n) { SET n.tenant = 1 }",
    ):
        cypher.run(db, f"{text} IN TRANSACTIONS OF 10000 ROWS", kinds=KINDS)


def created(instance, db, config):
    db.drop("g", fail_if_missing=False)
    settle(instance.neo4j, instance.worker)
    with stopwatch(instance) as watch:
        cypher.run(db, "CALL truss.index.create('g', $config)", config=config)
    return watch


def writes(db, some, then=lambda: None):
    with db.driver.session() as session:
        times = [
            millis(session, text, person=p, card=c) for p, c in some for text in (groups.JOIN, groups.LEAVE)
        ]
    then()
    return times


def measure(folder, count, store):
    rng = np.random.default_rng(0)
    rows = groups.memberships(count, rng)
    show("memberships", f"{len(rows):,}")
    with servers.running(folder / "ties") as instance, servers.connect(instance) as db:
        fill(db, rows)
        # First so that Neo4j has planned every statement, and has the graph in its cache.
        for config in (FOUR, ONE):
            created(instance, db, config | {"store": "none"})
        show("create with one tie", one := created(instance, db, ONE | {"store": store}))
        show("create with four ties and filters", created(instance, db, FOUR | {"store": store}).over(one))
        with (
            servers.running(folder / "bare", servers.distribution(bridge=False), worker=False) as plain,
            servers.connect(plain) as bare,
        ):
            fill(bare, rows)
            settle(plain.neo4j, instance.neo4j, instance.worker)
            drawn = zip(*(rng.choice(column, groups.CHANGES).tolist() for column in rows.T), strict=True)
            new = list(set(drawn) - set(map(tuple, rows.tolist())))
            # The worker must not be catching up during the turn of the server with no bridge.
            indexed = partial(writes, db, then=db.graph("g").sync)
            without, ours = by_turns(new, 50, partial(writes, bare), indexed)
            ratio = statistics.median(ours) / statistics.median(without)
            show("a commit to a group", f"{spread(ours)}: {ratio:.2f} times that with no bridge")


def main():
    parser = argparse.ArgumentParser("ties", description=__doc__)
    parser.add_argument("--memberships", type=int, default=1_000_000)
    parser.add_argument("--store", default="all")
    arguments = parser.parse_args()
    compile_kernels(print)
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), arguments.memberships, arguments.store)
