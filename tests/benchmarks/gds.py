"""An index and its written partition under each `store`, beside OpenGDS on the same stored graph.

Maven fetches OpenGDS (GPL-3) into your cache folder. It is a peer in this benchmark, and no part of Trusswork.
"""

import argparse
import contextlib
import shutil
import statistics
import tempfile
from pathlib import Path

import trusswork_loaders
from tests import cypher, servers
from tests.benchmarks.database import bare_graph, settle, show, stopwatch
from tests.benchmarks.inputs import REAL
from trusswork._api.compiling import compile_kernels
from trusswork._local import java

RELEASE = "2.13.9"
STORES = "none", "trussness", "all"
MEASURES = "time", "disk", "log"
GROUP = 100
GROUPS = 5

_ARTIFACTS = [
    f"org.neo4j.gds:{name}:{RELEASE}" for name in ("proc", "open-write-services", "opengds-extension")
]
# No log is pruned, so that its growth can be read from the size of its files.
_CONF = "dbms.security.procedures.unrestricted=gds.*", "db.tx_log.rotation.retention_policy=keep_all"

# Each program's steps. The first two make its total.
_GDS = {
    "project": "CALL gds.graph.project('g', 'g', {LINK: {orientation: 'UNDIRECTED'}})",
    "leiden.write": "CALL gds.leiden.write('g', {writeProperty: 'community'})",
    "wcc.write": "CALL gds.wcc.write('g', {writeProperty: 'component'})",
    "drop": "CALL gds.graph.drop('g') YIELD graphName RETURN graphName",
}
_OURS = {
    "create": "CALL truss.index.create('g', {label: 'g', relationship: 'LINK', key: 'id', store: $store})",
    "partition.write": "CALL truss.partition.write('g', {writeProperty: 'community'})",
    "partition.write again": "CALL truss.partition.write('g', {writeProperty: 'community'})",
    "components.write": "CALL truss.components.write('g', {writeProperty: 'component'})",
    "drop": "CALL truss.index.drop('g')",
}


def steps_of(store):
    """None stands for GDS."""
    return _OURS if store else _GDS


def named(store):
    return f"store: '{store}'" if store else f"GDS {RELEASE}"


def artifact(jar):
    return jar.stem.rpartition("-")[0]


@contextlib.contextmanager
def server(folder, copy_of=None):
    """With the bridge and OpenGDS. `copy_of` is the folder of a server that has stopped, whose data it gets."""
    own = {artifact(jar) for jar in servers.distribution().jars.iterdir()}
    (plugins := folder / "neo4j" / "plugins").mkdir(parents=True)
    for jar in java.fetched(
        f"opengds-{RELEASE}", _ARTIFACTS, "Fetching OpenGDS with Maven.", print
    ).iterdir():
        if RELEASE in jar.name or artifact(jar) not in own:  # both projects have an artifact "annotations"
            (plugins / jar.name).symlink_to(jar)
    if copy_of:
        shutil.copytree(copy_of / "neo4j" / "data", folder / "neo4j" / "data")
        shutil.copy(copy_of / "password", folder)
    with servers.running(folder, conf=_CONF) as instance:
        with servers.connect(instance) as db:
            yield instance, db
        instance.down()  # which brings the store's files up to date


def store_bytes(folder):
    files = (folder / "neo4j" / "data" / "databases" / "neo4j").rglob("*")
    return sum(file.stat().st_size for file in files if file.is_file())


def log_bytes(instance):
    files = (instance.home.neo4j / "data" / "transactions" / "neo4j").glob("neostore.transaction.db.*")
    return sum(file.stat().st_size for file in files)


def times(instance, db, stores, rounds, quiet):
    """The programs take turns. The first round warms the JVM, and the quickest of the others counts."""
    taken = {store: [] for store in (None, *stores)}
    for _ in range(rounds + 1):
        for store, own in taken.items():
            own.append({})
            for step, text in steps_of(store).items():
                if quiet and (step == "drop" or not own[-1]):
                    settle(instance.neo4j, instance.worker)
                before = log_bytes(instance)
                with stopwatch(instance) as watch:
                    cypher.run(db, text, store=store)
                own[-1][step] = watch, log_bytes(instance) - before
            clear = "MATCH (n:g) CALL (n) { REMOVE n.community, n.component } IN TRANSACTIONS"
            cypher.run(db, clear)

    def total(steps):
        return sum(watch.seconds for watch, _ in list(steps.values())[:2])

    best = {store: min(own[1:], key=total) for store, own in taken.items()}
    for store, steps in best.items():
        over = f": {total(steps) / total(best[None]):.2f} times GDS" if store else ""
        show(f"{named(store)}, the first two steps", f"{total(steps):.2f} s{over}")
        for step, (watch, logged) in steps.items():
            show(f"  {step}", f"{watch}, {logged / 1e6:,.1f} MB of log")


def disk(folder, bare, stores):
    """Each program gets its own copy of the graph, since Neo4j's files do not shrink."""
    show("the bare graph on disk", f"{store_bytes(bare) / 1e6:,.1f} MB")
    for store in (None, *stores):
        with server(folder / f"disk of {store}", bare) as (_, db):
            for text in list(steps_of(store).values())[:2]:
                cypher.run(db, text, store=store)
        size = store_bytes(folder / f"disk of {store}")
        show(
            f"  with {named(store)}, and the ids",
            f"{size / 1e6:,.1f} MB: {size / store_bytes(bare):.2f} times",
        )
        shutil.rmtree(folder / f"disk of {store}")


def log(instance, db, stores):
    """What one new member of a group writes to the transaction log, until the index is current."""
    groups = (
        "UNWIND range(1, $groups) AS card CREATE (c:Card {id: card}) "
        "FOREACH (i IN range(1, $size) | CREATE (:Holder {id: 1000 * card + i})-[:HOLDS]->(c))"
    )
    join = "MATCH (c:Card {id: $card}) CREATE (:Holder {id: -$card})-[:HOLDS]->(c)"
    config = {
        "label": "Holder",
        "relationship": "HOLDS",
        "through": "Card",
        "key": "id",
        "maxGroup": 2 * GROUP,
    }

    def logged(store):
        cypher.run(db, groups, groups=GROUPS, size=GROUP)
        if store:
            cypher.run(db, "CALL truss.index.create('cards', $config)", config=config | {"store": store})
            cypher.held(db, "cards")
        sizes = []
        for card in range(1, GROUPS + 1):
            before = log_bytes(instance)
            cypher.run(db, join, card=card)
            if store:
                cypher.run(db, "CALL truss.index.sync('cards')")
            sizes.append(log_bytes(instance) - before)
        if store:
            db.drop("cards")
        cypher.run(db, "MATCH (n:Holder|Card) DETACH DELETE n")
        return statistics.median(sizes)

    show(f"one new member of a group of {GROUP}, with no index", f"{(alone := logged(None)):,} bytes of log")
    for store in stores:
        show(f"  with {named(store)}", f"{(size := logged(store)):,} bytes: {size / alone:,.1f} times")


def main():
    parser = argparse.ArgumentParser("gds", description=__doc__)
    add = parser.add_argument
    add("--graph", default="DBLP", help=f"{', '.join(REAL)}, or a graph file with integer keys")
    add("--stores", nargs="+", choices=STORES, default=STORES)
    add("--only", nargs="+", choices=MEASURES, default=MEASURES)
    add("--rounds", type=int, default=2, help="that are timed, after one that warms up")
    add("--hurry", action="store_true", help="do not wait for the server to go quiet between programs")
    arguments = parser.parse_args()
    compile_kernels(print)
    source = trusswork_loaders.read(REAL.get(arguments.graph, arguments.graph))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with server(folder / "bare") as (_, db):
            bare_graph(db, source)
        if {"time", "log"} & set(arguments.only):
            with server(folder / "shared", folder / "bare") as (instance, db):
                if "time" in arguments.only:
                    times(instance, db, arguments.stores, max(arguments.rounds, 1), not arguments.hurry)
                if "log" in arguments.only:
                    log(instance, db, arguments.stores)
        if "disk" in arguments.only:
            disk(folder, folder / "bare", arguments.stores)


if __name__ == "__main__":
    main()
