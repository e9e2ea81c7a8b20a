"""The bridge by itself: a real Neo4j with the jar and no worker, driven by plain Cypher.

Where a procedure needs an answer, a scripted server on the worker's port gives it.
"""

import contextlib
import json
import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer

import neo4j
import pytest
from neo4j.exceptions import Neo4jError

from tests import servers
from trusswork._base.protocol import PROTOCOL

PEOPLE = {"labels": ["Person"], "types": ["KNOWS"], "key": "id"}
CAST = PEOPLE | {"types": ["KNOWS", "IN"], "through": ["Movie"], "weight": "amount"}


class Server:
    def __init__(self, instance):
        self.instance = instance
        self.connect()

    def connect(self):
        uri, auth = servers.login(self.instance.home.environment())
        self.driver = neo4j.GraphDatabase.driver(uri, auth=auth, notifications_min_severity="OFF")

    def run(self, text, role=None, /, **parameters):
        with self.driver.session(database="neo4j") as session:
            query = neo4j.Query(text, {"trusswork": role} if role else None)
            return session.run(query, parameters).data()

    def value(self, text, **parameters):
        ((only,),) = (row.values() for row in self.run(text, **parameters))
        return only

    @contextlib.contextmanager
    def transaction(self):
        with self.driver.session(database="neo4j") as session:
            transaction = session.begin_transaction()
            yield transaction
            transaction.close()

    def commits(self):
        return self.run("CALL truss.internal.commits()")[0]

    def index(self, fields, *, follow=True):
        """Make a catalog entry, and return its id."""
        entry = {"format": 2, "name": "g", "id": secrets.token_hex(8), "property": "trussness"}
        entry |= {"labels": [], "types": [], "through": [], "state": "building"} | fields
        self.run("CREATE (c:_TrussIndex)-[:_TRUSS_ANCHOR]->(c) SET c = $entry", "catalog", entry=entry)
        if follow:
            assert self.run("CALL truss.internal.follow()") == [{"protocol": PROTOCOL}]
        return entry["id"]

    def drain(self, index):
        """Take the journal's entries, with sets for lists."""
        text = (
            f"MATCH (j:_TrussChange_{index}) WHERE j.id IS NOT NULL WITH j, j.change AS change ORDER BY j.id "
        )
        return [
            {
                name: {tuple(item) if isinstance(item, list) else item for item in items}
                if isinstance(items, list)
                else items
                for name, items in json.loads(row["change"]).items()
            }
            for row in self.run(text + "DELETE j RETURN change", "writer")
        ]

    def entry(self, index, text, **parameters):
        """What one statement journals; None if nothing."""
        self.drain(index)
        self.run(text, **parameters)
        (entry,) = self.drain(index) or [None]
        return entry

    def ids(self):
        return dict(self.value("MATCH (n) WHERE n.name IS NOT NULL RETURN collect([n.name, id(n)])"))

    def empty(self):
        self.run("MATCH (c:_TrussIndex) DETACH DELETE c")
        self.run("CALL truss.internal.follow()")
        self.run("MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 2000 ROWS")


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    conf = ("db.transaction.concurrent.maximum=4", "db.memory.transaction.max=32m")
    with servers.running(tmp_path_factory.mktemp("bridge"), worker=False, conf=conf) as instance:
        server = Server(instance)
        yield server
        server.driver.close()


@pytest.fixture
def server(started):
    yield started
    started.empty()


@pytest.fixture
def worker(server):
    """Answers each action with the JSON lines in `replies`, and keeps the `requests`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            scripted.requests.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            body = "\n".join(map(json.dumps, scripted.replies[self.path.rpartition("/")[2]])).encode()
            self.send_response(scripted.status)
            self.send_header("Content-Length", str(len(body)))
            self.send_header("Connection", "close")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", server.instance.home.ports()["worker"]), Handler) as scripted:
        scripted.requests, scripted.replies, scripted.status = [], {}, 200
        threading.Thread(target=scripted.serve_forever, args=(0.01,), daemon=True).start()
        yield scripted
        scripted.shutdown()


def answer(keys, ids, live=None, **more):
    return [{"communities": 1, "live": live}, {"community": 0, "k": 3, "keys": keys, "ids": ids} | more]


def people(server):
    server.run(
        "CREATE (a:Person {id: 1, name: 'a'}), (b:Person {id: 2, name: 'b'}), (:Person {id: 3, name: 'c'}), "
        "(m:Movie {name: 'm'}), (:Other {name: 'o'}), (a)-[:KNOWS {trussness: 2}]->(b), (a)-[:IN]->(m)"
    )
    return server.ids()


def define_live(server, index, kind, name):
    return server.entry(
        index,
        "CREATE (l:_TrussLive {index: $index_id, kind: $kind, name: $name})-[:_TRUSS_ANCHOR]->(l)",
        index_id=index,
        kind=kind,
        name=name,
    )


# What is journalled


def test_format_1_is_journalled_and_its_star_is_a_name(server):
    index = server.index({"format": 1, "label": "*", "relationship": "*", "key": "id"})
    assert server.entry(index, "CREATE (:Person {id: 1})-[:KNOWS]->(:Person {id: 2})") is None
    entry = server.entry(index, "CREATE (:`*` {id: 1})-[:`*`]->(:`*` {id: 'x'})")
    assert (entry["pairs"], entry["nodes"]) == ({(1, "x")}, {1, "x"})


def test_keys_come_with_their_ids(server):
    n = people(server)
    index = server.index(PEOPLE | {"labels": ["Person", "Firm"], "attributes": ["tag"]})
    assert server.entry(index, "MATCH (b {name: 'b'}), (c {name: 'c'}) CREATE (b)-[:KNOWS]->(c)") == {
        "pairs": {(2, 3)},
        "ids": {(2, n["b"]), (3, n["c"])},
    }
    rekeyed = {"nodes": {3, 4}, "ids": {(3, n["c"]), (4, n["c"])}}
    assert server.entry(index, "MATCH (c {name: 'c'}) SET c.id = 4.0") == rekeyed
    assert server.entry(index, "MATCH (c {name: 'c'}) SET c.tag = 'x'")["nodes"] == {4}
    assert server.entry(index, "MATCH (c {name: 'c'}) REMOVE c:Person SET c:Firm, c.age = 3") is None
    assert server.entry(index, "MATCH (a {name: 'a'}) DETACH DELETE a") == {
        "nodes": {1},
        "ids": {(1, n["a"])},
    }
    element_id = server.value("MATCH (b {name: 'b'}) RETURN elementId(b)")
    assert server.entry(index, "MATCH (b {name: 'b'}) REMOVE b:Person")["departed"] == {element_id}


def test_nodes_without_a_key_are_flagged(server):
    people(server)
    index = server.index(PEOPLE)
    assert server.entry(index, "CREATE (:Person {name: 'x', id: 1.5})") == {"unkeyed": True}
    assert server.entry(index, "MATCH (x {name: 'x'}) SET x.id = true") is None
    assert server.entry(index, "MATCH (x {name: 'x'}) SET x.id = 9")["unkeyed"]
    assert server.entry(index, "MATCH (x {name: 'x'}) REMOVE x.id").keys() >= {"unkeyed", "departed"}
    assert server.entry(index, "MATCH (x {name: 'x'}) DELETE x") == {"unkeyed": True}


def test_weights_and_trussness(server):
    people(server)
    index = server.index(PEOPLE | {"weight": "amount"})
    for change in ("SET r.amount = 1", "SET r.amount = 2", "REMOVE r.amount", "REMOVE r.trussness"):
        assert server.entry(index, f"MATCH ()-[r:KNOWS]->() {change}")["pairs"] == {(1, 2)}, change
    assert server.entry(index, "MATCH ()-[r:KNOWS]->() SET r.trussness = 9, r.since = 1") is None
    loop = "MATCH (a {name: 'a'}) CREATE (a)-[:KNOWS $properties]->(a)"
    assert server.entry(index, loop, properties={"amount": 1}) is None
    assert server.entry(index, loop, properties={"trussness": 3})["pairs"] == {(1, 1)}


def test_groups_are_journalled_by_their_links_and_never_expanded(server):
    n = people(server)
    index = server.index(CAST)
    link = "MATCH (x {name: $x}), (y {name: $y}) CREATE (x)-[:IN]->(y)"
    assert server.entry(index, link, x="b", y="m") == {"links": {(n["b"], n["m"])}, "ids": {(2, n["b"])}}
    assert server.entry(index, link, x="o", y="m") == {"links": {(n["o"], n["m"])}}
    assert server.entry(index, link, x="c", y="o") == {"links": {(n["c"], n["o"])}, "ids": {(3, n["c"])}}
    assert server.entry(index, link, x="b", y="c").keys() == {"links", "pairs", "ids"}
    assert server.entry(index, link, x="o", y="o") is None
    assert server.entry(index, "MATCH ({name: 'a'})-[r:IN]->() SET r.amount = 2")["links"] == {
        (n["a"], n["m"])
    }
    assert server.entry(index, "CREATE (:Movie)") is None
    for change in ("REMOVE m:Movie", "SET m:Movie"):
        assert server.entry(index, f"MATCH (m {{name: 'm'}}) {change}") == {"groups": {n["m"]}}
    assert server.entry(index, "MATCH (m {name: 'm'}), (a {name: 'a'}) SET a.id = 7 DETACH DELETE m") == {
        "groups": {n["m"]},
        "nodes": {1, 7},
        "links": {(n[name], n["m"]) for name in "abo"},
        "ids": {(1, n["a"]), (7, n["a"]), (2, n["b"])},
    }


def test_with_no_label_and_no_key_every_node_is_a_member(server):
    index = server.index({})
    created = server.entry(index, "CREATE (), (:_TrussOther)")
    ((key, number),) = server.value("MATCH (n) WHERE labels(n) = [] RETURN collect([elementId(n), id(n)])")
    assert created == {"nodes": {key}, "ids": {(key, number)}}
    assert server.entry(index, "MATCH (n) WHERE labels(n) = [] SET n.age = 1") is None
    assert server.entry(index, "MATCH (n {age: 1}) REMOVE n.age") is None
    assert server.entry(index, "MATCH (n) WHERE labels(n) = [] DELETE n") == created | {"deleted": {key}}
    server.run("CREATE (), (:_TrussOther {name: 'own'})")
    assert len(server.entry(index, "MATCH (n) WHERE labels(n) = [] CREATE (n)-[:ANY]->()")["pairs"]) == 1


def test_changes_to_live_targets_are_marked(server):
    n = people(server)
    index = server.index(PEOPLE)
    assert server.entry(index, "MATCH (a {name: 'a'}) SET a:Core") is None
    assert define_live(server, index, "label", "Core") == {"marked": {"_TrussLive"}}
    assert define_live(server, index, "property", "team") == {"marked": {"_TrussLive"}}
    marked = {"marked": {1}, "ids": {(1, n["a"])}}
    for change in ("REMOVE a:Core", "SET a:Core", "SET a.team = [1]", "SET a = {id: 1, name: 'a'}"):
        assert server.entry(index, f"MATCH (a {{name: 'a'}}) {change}").items() >= marked.items(), change
    assert server.entry(index, "MATCH (o:Other), (a {name: 'a'}) SET o:Core, a:team, a.Core = 1") is None
    assert server.entry(index, "MATCH (l:_TrussLive {name: 'Core'}) DETACH DELETE l") == {
        "marked": {"_TrussLive"}
    }
    assert server.entry(index, "MATCH (a {name: 'a'}) REMOVE a:Core") is None


def test_what_a_rollback_did_to_the_catalog_is_forgotten(server):
    index = server.index(PEOPLE)
    define_live(server, index, "label", "Core")
    server.run("CREATE (:Other)-[:KNOWS]->(:Other)")
    server.run("CREATE (:_TrussLive)")  # the next commit has to read the catalog
    with pytest.raises(Neo4jError, match="still has relationships"):  # Neo4j finds that after the journal ran
        server.run("MATCH (l:_TrussLive), (o:Other) DETACH DELETE l DELETE o")
    assert server.entry(index, "CREATE (:Person:Core {id: 1})")["marked"] == {1}


@pytest.mark.parametrize(
    "change", ["SET x.ids = [1]", "SET x.edgeWeights = [1.0]", "SET f.weight = 9", "DELETE f"]
)
def test_tampering_journals_everything(server, change):
    index = server.index({})
    server.run(f"CREATE (:_TrussNode_{index})-[:_TRUSS_FOREST]->(:_TrussNode_{index})", "writer")
    assert server.entry(index, f"MATCH (x)-[f:_TRUSS_FOREST]->() {change}") == {"everything": True}


# Never in the way


def test_a_large_delete_is_not_copied_without_an_index(server):
    """Neo4j copies the deleted properties for any listener, and they are more than a transaction may hold."""
    fill = "UNWIND range(1, 100) AS i CALL (i) { CREATE (:Big {bits: $bits}) } IN TRANSACTIONS OF 5 ROWS"
    server.run(fill, bits=[1] * 50_000)  # a bit each in the store, and 8 bytes in a copy
    server.index(PEOPLE)
    with pytest.raises(Neo4jError, match=r"db\.memory\.transaction\.max"):
        server.run("MATCH (n:Big) DELETE n")
    server.run("MATCH (c:_TrussIndex) SET c.state = 'dropping'", "catalog")
    server.run("CALL truss.internal.follow()")
    server.run("MATCH (n:Big) DELETE n")
    assert server.value("MATCH (n:Big) RETURN count(n)") == 0


@pytest.mark.parametrize("indexed", [False, True])
def test_a_commit_opens_no_second_transaction(server, indexed):
    server.run("CREATE (:Person {id: 0})")
    index = server.index(PEOPLE) if indexed else "none"
    server.run("CREATE (:_TrussLive)")  # the next commit has to read the catalog
    with contextlib.ExitStack() as stack:
        transactions = [stack.enter_context(server.transaction()) for _ in range(4)]
        for key, transaction in enumerate(transactions, 1):
            transaction.run("CREATE (:Person {id: $key})", key=key).consume()
        for transaction in transactions:
            transaction.commit()
    assert server.value("MATCH (n:Person) RETURN count(n)") == 5
    assert [entry["nodes"] for entry in server.drain(index)] == [{1}, {2}, {3}, {4}] * indexed


@contextlib.contextmanager
def blocked_commit(server, pool):
    """A commit that removes a trussness, and waits for the lock on one end of that relationship."""
    with server.transaction() as holder:
        holder.run("MATCH (a {name: 'a'}) SET a.age = 1").consume()
        commit = pool.submit(server.run, "MATCH ()-[r:KNOWS]->() REMOVE r.trussness")
        closing = "SHOW TRANSACTIONS YIELD status WHERE status = 'Closing' RETURN count(*)"
        servers.eventually(lambda: server.value(closing))
        yield
    commit.result()


def test_a_commit_that_waits_for_a_lock_is_not_landing(server):
    people(server)
    index = server.index(PEOPLE)
    with ThreadPoolExecutor() as pool, blocked_commit(server, pool):
        servers.eventually(lambda: (now := server.commits())["inFlight"] and not now["applying"])
        seen = [server.commits() for _ in range(20)]
        assert all(len(now["inFlight"]) == 1 and not now["applying"] for now in seen)
    assert server.commits() == {"stamp": seen[0]["stamp"] + 1, "inFlight": [], "applying": []}
    assert server.drain(index)[0]["pairs"] == {(1, 2)}


def test_follow_waits_for_commits_that_it_did_not_hear_and_not_for_open_transactions(server):
    people(server)
    with ThreadPoolExecutor() as pool:
        with blocked_commit(server, pool):
            stamp = server.commits()["stamp"]
            creation = pool.submit(server.index, PEOPLE)
            time.sleep(0.5)
            assert not creation.done()
        index = creation.result()
    assert server.commits()["stamp"] != stamp
    with server.transaction() as early:
        early.run("CREATE (:Person {id: 8})").consume()
        later = server.index(PEOPLE | {"name": "later"})
        early.commit()
    assert server.drain(index)[-1]["nodes"] == server.drain(later)[0]["nodes"] == {8}


def test_a_pause_holds_back_only_the_commits_to_its_index(server):
    index = server.index(PEOPLE)
    server.run("CREATE (:Person {id: 0}), (:Other)")
    pause = "CALL truss.internal.pause($id, 60000)"
    began = time.monotonic()
    assert server.value(pause, id=index)
    with ThreadPoolExecutor() as pool:
        commit = pool.submit(server.run, "CREATE (:Person {id: 1})")
        assert not server.value(pause, id=index) or time.monotonic() - began > 0.5
        before = server.commits()
        server.run("CREATE (:Other)")
        after = server.commits()
        if time.monotonic() - began < 0.25:
            assert (after["stamp"], after["applying"]) == (before["stamp"] + 1, [])
        commit.result()
    assert time.monotonic() - began >= 0.25
    assert server.drain(index)[-1]["nodes"] == {1}
    servers.eventually(lambda: server.value(pause, id=index))
    server.run("CALL truss.internal.resume($id)", id=index)


def test_a_restored_entry_is_found_and_its_graph_read_afresh(server):
    (seen,) = server.run("CALL truss.internal.awaitChange(0, 1)")
    index = server.index(PEOPLE | {"state": "ready"}, follow=False)
    assert servers.eventually(lambda: server.drain(index))[0] == {"everything": True}
    (now,) = server.run("CALL truss.internal.awaitChange($changes, 2000)", **seen)
    assert now["changes"] != seen["changes"]
    assert now["catalogChanges"] != seen["catalogChanges"]
    server.run("CREATE (:Person {id: 1})")
    assert server.drain(index)[-1]["nodes"] == {1}


def test_without_a_lookup_index_no_node_is_found_by_scanning(server, worker):
    """Only a scan would find the bait: nodes that are in no range index, and a Person that has no record."""
    n = people(server)
    index = server.index(PEOPLE)
    define_live(server, index, "label", "Core")
    server.drain(index)
    server.run(f"CREATE (:_TrussIndex), (:_TrussChange_{index})", "catalog")
    record = (
        f"MATCH (n:Person) SET n:Core, n.team = [5] CREATE (:_TrussNode_{index} {{key: n.id, ids: [id(n)]}})"
    )
    server.run(record, "writer")
    server.run("CREATE (:Person:Core {name: 'bait', team: [5]})", "writer")
    listed = "CALL truss.index.list() YIELD name, backlog RETURN collect([name, backlog])"
    assert server.value(listed) == [["g", 1], [None, None]]
    lookup = server.value(
        "SHOW INDEXES YIELD name, type, entityType WHERE type = 'LOOKUP' AND entityType = 'NODE' RETURN name"
    )
    try:
        server.run("CREATE CONSTRAINT catalog FOR (c:_TrussIndex) REQUIRE c.name IS UNIQUE")
        server.run("CREATE INDEX live FOR (l:_TrussLive) ON l.index")
        server.run(f"CREATE INDEX journal FOR (j:_TrussChange_{index}) ON j.id")
        server.run(f"CREATE INDEX records FOR (x:_TrussNode_{index}) ON x.key")
        server.run("CALL db.awaitIndexes()")
        server.run("DROP INDEX $name", name=lookup)
        server.run("CALL truss.internal.follow()")
        worker.replies["write"] = answer([1], [n["a"]], live='{"search": "search", "keys": [1]}')
        server.run("CALL truss.search.write('g', 1, {writeLabel: 'Core', writeProperty: 'unheardOf'})")
        assert server.value(listed) == [["g", 1]]
        assert server.value("MATCH (l:_TrussLive) RETURN count(l)") == 2
        assert server.entry(index, "MATCH (b {name: 'b'}) SET b:Core")["marked"] == {2}
        server.run("CREATE (:Person:Core {id: 4, name: 'not stored yet', team: [5]})")
        server.run("CALL truss.search.write('g', 1, {writeLabel: 'Core', writeProperty: 'team'})")
        for held in ("n:Core", "n.team IS NOT NULL"):
            assert set(server.value(f"MATCH (n) WHERE {held} RETURN collect(n.name)")) == {"a", "bait"}
    finally:
        for statement in ("CONSTRAINT catalog", "INDEX live", "INDEX journal", "INDEX records"):
            server.run(f"DROP {statement} IF EXISTS")
        server.run("CREATE LOOKUP INDEX IF NOT EXISTS FOR (n) ON EACH labels(n)")
        server.run("CALL db.awaitIndexes()")


# Procedures


def test_a_node_is_taken_by_its_id_only_if_it_still_has_the_key(server, worker):
    n = people(server)
    server.index(PEOPLE)
    worker.replies["stream"] = answer([1, 2, 3, 4], [n["a"], n["c"], -1, 10**9])
    text = "MATCH (b {name: 'b'}) CALL truss.search.stream('g', [b, 4.0]) YIELD node RETURN node.name AS name"
    assert [row["name"] for row in server.run(text)] == ["a", "b", "c", None]
    assert worker.requests[0].items() >= {"keys": [2, 4], "protocol": PROTOCOL, "admin": True}.items()
    assert isinstance(worker.requests[0]["keys"][1], int)
    with pytest.raises(Neo4jError, match="whose nodes have the label Person and an integer or string 'id'"):
        server.run("MATCH (o:Other) CALL truss.search.stream('g', o) YIELD key RETURN key")


@pytest.mark.parametrize(("labels", "left"), [(["Person", "Movie"], ["o"]), ([], [])])
def test_write_moves_its_targets_among_the_members(server, worker, labels, left):
    people(server)
    server.run("CREATE (:Person {id: 1, name: 'twin'})")
    server.run("MATCH (n) WHERE n.name IN ['b', 'm', 'o'] SET n:Core, n.team = [5]")
    n = server.ids()
    index = server.index(PEOPLE | {"labels": labels})
    live = '{"search": "search", "keys": [1]}'
    worker.replies["write"] = answer([1, 77, 3], [n["a"], n["o"], -1], live, twins=[[1, n["twin"]]])
    write = "CALL truss.search.write('g', 1, {writeLabel: 'Core', writeProperty: 'team'})"
    for _ in range(2):
        assert server.entry(index, write) == {"marked": {"_TrussLive"}}
        for held in ("n:Core", "n.team IS NOT NULL"):
            names = server.value(f"MATCH (n) WHERE {held} RETURN collect(n.name)")
            assert set(names) == {"a", "twin", "c", *left}
    server.run("MATCH (n) WHERE NOT (n)--() DELETE n")
    assert server.value("MATCH (l:_TrussLive)-[:_TRUSS_ANCHOR]->(l) RETURN count(*)") == 2


def test_edges_are_found_by_element_id_too(server, worker):
    n = people(server)
    server.index({"labels": ["Person"], "through": ["Movie"]})
    a, b = (server.value("MATCH (n {name: $name}) RETURN elementId(n)", name=name) for name in "ab")
    edge = {"source": a, "sourceId": n["a"], "target": b, "targetId": -1, "weight": 2, "trussness": 3}
    worker.replies["edges"] = [edge | {"via": [n["m"], n["o"]]}, edge | {"target": "none", "via": []}]
    first, second = server.run(
        "MATCH (a {name: 'a'}) CALL truss.edges.stream('g', a) YIELD source, target, weight, "
        "trussness, via, sourceKey, targetKey RETURN [n IN [source, target] + via | n.name] AS names, "
        "weight, trussness, [sourceKey, targetKey] AS keys"
    )
    assert first == {"names": ["a", "b", "m"], "weight": 2.0, "trussness": 3, "keys": [a, b]}
    assert second["names"] == ["a", None]
    assert worker.requests[0]["keys"] == [a]


def test_create_and_suggest_yield_what_the_worker_says(server, worker):
    config = {"label": ["Person"], "maxGroup": 100, "minWeight": 1.5, "key": None}
    created = {"name": "g", "nodes": 1, "edges": 2, "topTrussness": 3, "millis": 4}
    created |= {"definition": config, "key": None, "warnings": ["No edges."]}
    suggested = [{"config": config, "nodes": 1, "edges": 2, "triangleShare": 0.5, "statement": "CALL"}] * 2
    worker.replies |= {"create": [created], "suggest": suggested}
    assert server.run("CALL truss.index.create('g', {label: ['Person']})") == [created]
    assert server.run("CALL truss.index.suggest()") == suggested
    worker.status = 503
    worker.replies["suggest"] = [
        {"message": "The bridge speaks protocol 4 and the worker 2. Install the same"}
    ]
    with pytest.raises(Neo4jError, match="Upgrade the worker"):
        server.run("CALL truss.index.suggest()")


def test_list_shows_definitions_of_both_formats(server):
    old = {"label": "Person", "relationship": "KNOWS", "key": "id"}
    server.index(old | {"format": 1, "name": "a"})
    index = server.index({"name": "b", "label": "*", "definition": '{"label": "*"}', "withoutKey": 2})
    server.index({"name": "c", "format": 4})
    define_live(server, index, "label", "Core")
    define_live(server, index, "property", "team")
    server.run("MATCH (l:_TrussLive) SET l.request = $json", json='{"search": "search", "keys": [1]}')
    lag = {
        "id": server.value("MATCH (l:_TrussLive {name: 'team'}) SET l.id = 't' RETURN l.id"),
        "kind": "property",
    }
    checkpoint = json.dumps({"behind": [lag | {"name": "team", "problem": "Out of time."}]})
    server.run("MATCH (c:_TrussIndex {name: 'b'}) SET c.checkpoint = $json", "catalog", json=checkpoint)
    a, b, c = server.run("CALL truss.index.list()")
    assert (a["definition"], a["withoutKey"]) == (old | {"attributes": [], "property": "trussness"}, 0)
    assert (b["definition"], b["withoutKey"], b["label"], b["key"]) == ({"label": "*"}, 2, "*", None)
    assert [live["problem"] for live in b["liveLabels"]] == [None, "Out of time."]
    assert (a["problem"], b["problem"]) == (None, "property team: Out of time.")
    assert c["state"] == "unreadable"


def test_the_first_commit_after_a_restart_is_journalled(server):
    index = server.index(PEOPLE | {"state": "ready"})
    server.driver.close()
    servers.kill(server.instance.neo4j)
    server.instance.up(worker=False)
    server.connect()
    server.run("CREATE (:Person {id: 1})")
    assert server.drain(index)[-1]["nodes"] == {1}
