"""The engine "spark". A Spark job is slow to start, so a few builds each check much, and the algorithms are also
run on many graphs without Spark."""

import json
import random
import sys

import networkx as nx
import numpy as np
import psutil
import pytest

import trusswork
from tests import cypher, definitions
from tests.graphs import assert_indexes, random_graph
from tests.naive import truss as naive
from tests.naive.spread import Listed
from trusswork._algorithms import compiled
from trusswork._base.progress import silent
from trusswork._cli import main
from trusswork._spark import from_neo4j
from trusswork._spark.building import Builder
from trusswork._spark.computing import compute
from trusswork._spark.parts import Chunk
from trusswork._spark.session import session
from trusswork._store.admin import building, checks
from trusswork._store.catalog import catalog
from trusswork._store.catalog.definition import Definition
from trusswork._store.graph import members

MASTER = "local[2]"
SOCIAL = ("social", "Person", "KNOWS", "name")


def mixed(number):
    return number - 100 if number % 2 else f"n{number}"


def computed(graph, parts, watch=len):
    """Each edge is given once, and a third of them the other way as well."""
    edges = list(graph.edges)
    pieces = edges[::2], edges[1::2], [(v, u) for u, v in edges[::3]]
    chunks = [Chunk.of([u for u, _ in some], [v for _, v in some], {}) for some in pieces]
    chunks.append(Chunk.of([], [], dict.fromkeys(graph, ())))
    return compute(Listed(chunks, watch), parts, silent)


@pytest.mark.parametrize("seed", range(20))
def test_the_parts_equal_the_naive_index(seed):
    graph = random_graph(seed, keys=(int, str, mixed)[seed % 3]) if seed else nx.empty_graph(2)
    index, values = computed(graph, (1, 2, 3, 7, 40)[seed % 5]), naive.trussness(graph)
    cores, written = {}, []
    for share in index.shares.values:
        keys = share.keys
        written += [(naive.pair(keys[u], keys[v]), k) for u, v, k in share.edges]
        for records in share.records:
            for (u, v), k in zip(records.pairs(), records.trussness, strict=True):
                assert values[naive.pair(keys[u], keys[v])] == k
            forests = np.split(records.forest_edges, np.cumsum(records.forest_sizes)[:-1])
            for node, core, degree, rows in zip(
                records.nodes, records.cores, records.degrees, forests, strict=True
            ):
                cores[keys[node]] = core
                assert degree == graph.degree[keys[node]]
                forest = [(keys[y], keys[z], weight) for y, z, weight in rows.tolist()]
                assert naive.is_tcp_forest(forest, graph, values, keys[node])
    assert cores == nx.core_number(graph)
    assert dict(written) == values
    assert (index.nodes, index.edges, len(written)) == (len(graph), len(values), len(values))


def test_no_part_gets_the_triangles_of_a_hub():
    graph, loads = nx.gnm_random_graph(300, 9000, seed=1), []
    graph.add_edges_from(("hub", node) for node in range(300))
    computed(graph, 16, lambda boxes: loads.append([sum(map(np.size, box)) // 3 for box in boxes]))
    for rows in loads:
        assert max(rows) <= 2 * np.mean(rows) + 300


@pytest.fixture(scope="module")
def spark():
    pytest.importorskip("pyspark", reason="pyspark is not installed: pip install 'trusswork[spark]'")
    with pytest.MonkeyPatch.context() as patch:
        # For so short a run, the JVM's optimising compiler costs more than it saves.
        patch.setenv("SPARK_SUBMIT_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        with session(MASTER) as active:
            yield active


@pytest.fixture
def retried(monkeypatch):
    """Every task that writes does so twice, as after a failure at its very end."""
    run = Builder._run

    def twice(self, stage, lease, values, write):
        return run(self, stage, lease, values, lambda own, value: (write(own, value), write(own, value))[1])

    monkeypatch.setattr(Builder, "_run", twice)


@pytest.mark.usefixtures("spark", "retried")
def test_a_build_loses_no_change_and_no_locked_relationship(db, monkeypatch):
    monkeypatch.setattr(from_neo4j, "_BATCH", 10)
    graph = nx.MultiDiGraph(random_graph(3, keys=mixed).edges)
    (u, v, _), *_, (a, b, _) = graph.edges
    graph.add_edges_from([(u, u), (v, u)])
    graph.add_node("alone", topics=["db", "ml"])
    cypher.create(db, graph)

    with db.driver.session() as other, other.begin_transaction() as open_transaction:

        def meddle(stage, done, total):
            if (stage, done) == ("Listing triangles", 0):
                cypher.run(db, "MATCH (n:Person {name: $u}) DETACH DELETE n", u=u)
                cypher.run(
                    db,
                    "MATCH (n:Person) WITH n LIMIT 5 MERGE (m:Person {name: 'new'}) MERGE (m)-[:KNOWS]->(n)",
                )
                open_transaction.run("MATCH (n:Person {name: $a}) SET n.busy = true", a=a).consume()
                with pytest.raises(trusswork.IndexStateError, match="not complete"):
                    db.graph("social")

        definition = Definition.checked(*SOCIAL, "topics", "trussness")
        Builder(db._connection, db._login, None, meddle).create(definition, overwrite=False)
        assert naive.pair(a, b) not in cypher.written_trussness(db)
    cypher.assert_current(db)


@pytest.mark.usefixtures("spark")
def test_a_rebuild_repairs_what_is_stored(instance, db, capsys):
    instance.worker.stop()  # it might do the repair, or store other forests that are as valid
    try:
        entry = cypher.indexed(db, nx.complete_graph(4))._backend._stored.entry()
        own = entry.definition.names["own"]
        cypher.run(db, f"CREATE (:{own} {{key: 'stray'}}), (:{own} {{key: 1}}), (:{own})")
        cypher.run(db, f"MATCH (n:{own} {{key: 0}})-[f]->() SET n.core = 99, f.weight = 99")
        assert main(["rebuild", "social", "--engine", "spark", "--master", MASTER, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["nodes"] == 4
        assert cypher.backlog(db) == 0 and db.graph("social").verify() == []
        assert catalog.entry_named(db._connection, "social").version == entry.version + 1
    finally:
        instance.up()


@pytest.mark.usefixtures("retried")
def test_executors_load_parquet(db, spark, tmp_path, capsys):
    pandas = pytest.importorskip("pandas")
    graph, path = nx.lollipop_graph(4, 1), tmp_path / "edges.parquet"
    edges = list(graph.edges)
    rows = [(1.5, v, u) for u, v in (*edges, edges[0], (edges[0][0],) * 2)]
    pandas.DataFrame(rows, columns=["weight", "target", "source"]).to_parquet(path)

    assert main(["load", "g", str(path), "--engine", "spark", "--json"]) == 0
    account = json.loads(capsys.readouterr().out)
    assert [account[name] for name in ("edges", "self_loops", "repeats")] == [len(edges), 1, 1]
    stored = cypher.value(db, "MATCH (a:g)-[:LINK]->(b:g) RETURN collect([a.id, b.id])")
    assert sorted(map(tuple, stored)) == sorted(edges)
    assert_indexes(db.graph("g"), graph)
    assert db.graph("g").verify() == []

    before = cypher.contents(db)[2]
    assert len([row for row in before if row["name"].startswith("trusswork_key_")]) == 1
    with pytest.raises(trusswork.InvalidArgumentError, match="'weight' is a double"):
        db.load("h", path, columns=(0, 1), engine="spark")
    pandas.DataFrame({"from": ["a", "b"], "to": ["b", None]}).to_parquet(path)
    with pytest.raises(
        trusswork.InvalidArgumentError, match=r"a node is missing, as in the row \('b', None\)"
    ):
        db.load("h", path, engine="spark")
    with pytest.raises(trusswork.InvalidArgumentError, match=r"cannot read .*absent"):
        db.load("h", tmp_path / "absent", engine="spark")
    assert db.graphs() == ["g"]
    assert db._login.auth[1] not in spark.sparkContext.getConf().toDebugString()


@pytest.mark.usefixtures("spark")
def test_bad_keys_are_refused_with_examples(db, monkeypatch):
    monkeypatch.setattr(from_neo4j, "_BATCH", 2)
    cypher.run(
        db, "UNWIND [1, 2, 2, 2, 2.0, '', 'a', 'a', null] AS name CREATE (:Person {name: name, age: 7})"
    )
    before = cypher.contents(db)
    with pytest.raises(trusswork.InvalidArgumentError) as refusal:
        db.index(*SOCIAL, engine="spark")
    with pytest.raises(trusswork.InvalidArgumentError) as local:
        db.index(*SOCIAL)
    assert "2 (4 nodes), 'a' (2 nodes)" in str(refusal.value)
    assert str(refusal.value) == str(local.value)
    assert cypher.contents(db) == before


@pytest.mark.usefixtures("spark")
def test_a_build_that_lost_its_lease_writes_nothing_and_is_not_served(db):
    cypher.create(db, nx.complete_graph(3))

    def take_over(stage, done, total):
        if db.graphs():
            building.take_over(db._connection, "social")

    with pytest.raises(trusswork.IndexStateError, match="taken over"):
        Builder(db._connection, db._login, None, take_over).create(
            Definition.checked(*SOCIAL, None, "trussness"), overwrite=False
        )
    assert catalog.entry_named(db._connection, "social").state == catalog.BUILDING
    assert cypher.written_trussness(db) == {}


def test_spark_listens_on_loopback_only(spark):
    assert spark.sparkContext.uiWebUrl is None
    jvm = psutil.Process(spark.sparkContext._gateway.proc.pid)
    listening = {each.laddr.ip for each in jvm.net_connections() if each.status == psutil.CONN_LISTEN}
    assert listening
    assert listening <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}
    with pytest.raises(trusswork.InvalidArgumentError, match="is active on"), session("local[1]"):
        pass


def test_wrong_options_name_their_remedy(db, monkeypatch):
    for options, remedy in (
        ({"engine": "sparc"}, "Did you mean 'spark'"),
        ({"master": MASTER}, "Choose that engine"),
        ({"engine": "spark", "master": 2}, "master URL"),
    ):
        with pytest.raises(trusswork.InvalidArgumentError, match=remedy):
            db.index(*SOCIAL, **options)
    with pytest.raises(trusswork.InvalidArgumentError, match="Parquet"):
        db.load("g", [(1, 2)], engine="spark")
    with pytest.raises(trusswork.InvalidArgumentError, match="no option nodes"):
        db.load("g", "edges.parquet", nodes="nodes.csv", engine="spark")
    with pytest.raises(trusswork.InvalidArgumentError, match=r"connect\(uri, auth\)"):
        trusswork.connect(db.driver).index(*SOCIAL, engine="spark")
    with pytest.raises(trusswork.InvalidArgumentError, match="in memory"):
        trusswork.Graph.from_networkx(nx.path_graph(2)).rebuild(engine="spark")
    monkeypatch.setitem(sys.modules, "pyspark", None)
    with pytest.raises(trusswork.UnavailableError, match=r"trusswork\[spark\]"):
        db.index(*SOCIAL, engine="spark")
    assert db.graphs() == []


def test_executors_read_every_definition(db):
    """Without Spark, in batches of five nodes."""
    definitions.populate(db, random.Random(0))
    for options in (definitions.DEFINITIONS | definitions.FILTERED).values():
        definition, _ = checks.completed(db._connection, Definition.checked("g", **options), None, silent)
        stored = catalog.StoredIndex(db._connection, definition)
        chunks = [from_neo4j.read_chunk(stored, list(ids)) for ids in members.scan(stored).batches(5)]
        found = {}
        for share in compute(Listed(chunks), 3, silent).shares.values:
            for records in share.records:
                weights = [1.0] * len(records.neighbours) if records.weights is None else records.weights
                found |= zip(
                    ((share.keys[u], share.keys[v]) for u, v in records.pairs()), weights, strict=True
                )
        right = definitions.expected(db, options, "trussness")[0].to_directed()
        assert found == nx.get_edge_attributes(right, "weight") != {}


def test_named_ties_with_filters_leave_no_checkpoint(db, spark, tmp_path, caplog):
    definitions.populate(db, random.Random(0))
    spark.sparkContext.setCheckpointDir(str(tmp_path))
    options = definitions.FILTERED["ties"] | {"node_filter": "n.n <> 3"}
    db.index("g", **options, engine="spark")
    assert not list(tmp_path.glob("*/rdd-*"))
    assert definitions.assert_current(db, "g", options).edges
    db.index("h", **options, store="none", engine="spark")
    assert "built here and not on Spark" in caplog.text


def test_a_kernel_needs_no_writable_folder():
    names = {}  # Numba finds no folder for a function that has no file, just as when none can be written
    exec("def double(x): return 2 * x", names)
    assert compiled.step(names["double"])(2) == 4
