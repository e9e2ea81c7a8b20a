"""Every kind of output, how to ask for it, and what Neo4j must then hold by the naive references.

The tests of faults and of random histories run all of `LIVE` on the database of `definitions`.
"""

from collections.abc import Callable
from typing import NamedTuple

import networkx as nx

from tests import cypher, definitions, partitions
from tests.naive import feed
from tests.naive import truss as naive
from trusswork._store.reading.index import read_index


class Live(NamedTuple):
    write: Callable  # of the graph
    check: Callable  # of the database, the definition's options, the stored graph and the naive one
    needs_memory: bool = False


def held(db, options, value):
    """By key, what the nodes that have it give for an expression of `n`. A node with no key is known by its `n`."""
    key = "coalesce(n.name, 'keyless ' + n.n)" if "key" in options else "elementId(n)"
    rows = cypher.value(db, f"MATCH (n) WHERE {value} IS NOT NULL RETURN collect([{key}, {value}])")
    return {int(key) if isinstance(key, float) else key: found for key, found in rows}


def _check_label(db, options, graph, right):
    members = {key for edges in naive.detect(right, 3) for key in naive.nodes_of(edges)}
    assert held(db, options, "CASE WHEN n:Circle THEN true END").keys() == members


def _check_property(db, options, graph, right):
    numbers = held(db, options, "n.circles")
    found = [{key for key in numbers if number in numbers[key]} for number in set().union(*numbers.values())]
    wanted = [set(naive.nodes_of(edges)) for edges in naive.detect(right, 4)]
    assert sorted(sorted(map(repr, keys)) for keys in found) == sorted(
        sorted(map(repr, keys)) for keys in wanted
    )


def _check_partition(db, options, graph, right):
    ids = held(db, options, "n.community")
    partitions.assert_partitions(ids, right)
    listed = {change.community: change.size for change in graph.partition_changes("community") if change.size}
    assert listed == {community: len(members) for community, members in partitions.groups(ids).items()}


_copies = {}  # by index and property: the version that a consumer of the feed has seen, and its members


def _check_feed(db, options, graph, name):
    """Returns the members of each community. A copy that was taken once and follows the feed must equal them."""
    paths = {
        key: ids if isinstance(ids, list) else [ids] for key, ids in held(db, options, f"n.{name}").items()
    }
    members, which = feed.members(paths), (graph._backend._stored.definition.id, name)
    since, copy = _copies.get(which, (0, None))
    rows = graph.changes(name, since)
    copy = dict(copy if since else members)
    for row in rows if since else ():
        copy[row.community] = copy.get(row.community, set()).difference(row.left).union(row.joined)
    assert {community: keys for community, keys in copy.items() if keys} == members
    assert all(row.size == len(members.get(row.community, ())) for row in rows)
    _copies[which] = max((row.version for row in rows), default=since), copy
    return members


def _check_components(db, options, graph, right):
    found = _check_feed(db, options, graph, "ring").values()
    assert set(map(frozenset, found)) == {
        frozenset(each) for each in nx.connected_components(right) if len(each) > 1
    }


def _check_hierarchy(db, options, graph, right):
    members, paths = _check_feed(db, options, graph, "tree"), held(db, options, "n.tree")
    assert paths.keys() == set(right) and all(
        nx.is_connected(right.subgraph(each)) for each in members.values()
    )
    links = "CASE WHEN EXISTS { (n)-[:IN_COMMUNITY]->() } THEN [(n)-[:IN_COMMUNITY]->(c) | c.id] END"
    assert held(db, options, links) == {key: path[-1:] for key, path in paths.items()}
    nodes = "MATCH (c:Level) WITH c ORDER BY c.id RETURN collect([c.id, c.size, c.level, head([(c)-->(p) | p.id])])"
    places = sorted(feed.places(paths).items())
    assert cypher.value(db, nodes) == [[each, len(members[each]), *place] for each, place in places]


def _check_measure(db, options, graph, right):
    assert held(db, options, "n.triangles") == nx.triangles(right)


def _written(method, name, *arguments, **options):
    return lambda graph: graph.write(getattr(graph, method)(*arguments), name, live=True, **options)


LIVE = {
    "Circle": Live(lambda graph: graph.write(graph.detect(3), label="Circle", live=True), _check_label),
    "circles": Live(lambda graph: graph.write(graph.detect(4), "circles", live=True), _check_property),
    "community": Live(
        lambda graph: graph.write(graph.partition(), "community", live=True), _check_partition, True
    ),
    "ring": Live(_written("components", "ring", 2), _check_components, True),
    "tree": Live(
        _written("hierarchy", "tree", 3, track_content=True, community_label="Level"),
        _check_hierarchy,
        True,
    ),
    "triangles": Live(_written("measures", "triangles", measure="triangles"), _check_measure, True),
}
# What a user might do to them. `$a` is the `n` of some node.
EDITS = (
    "MATCH (n {n: $a}) REMOVE n:Circle, n.circles, n.community, n.ring, n.tree, n.triangles",
    "MATCH (n {n: $a}) WHERE n.community IS NOT NULL SET n:Circle, n.circles = [7], n.community = 10000, "
    "n.ring = [1], n.tree = 1, n.triangles = 'many'",
    "MATCH ({n: $a})-[:IN_COMMUNITY]->(c) DETACH DELETE c",
)


def assert_right(process, options, live=LIVE):
    """Let the writer come to rest, and compare every output."""
    db, checkpoint = process.db, process.finish()
    in_memory = process.writer.follower.shared is not None
    graph, stored = db.graph(process.name, pull=True), process.writer.lease.stored
    assert all(LIVE[lag.name].needs_memory and not in_memory for lag in checkpoint.behind), checkpoint
    right = assert_trussness(process, options)
    assert_records(process, right)
    if in_memory:
        with process.writer.follower.shared.reading() as index:
            _assert_index(index, right)
    entry = stored.entry()
    assert (entry.nodes, entry.edges) == (len(right), len(right.edges))
    assert checkpoint.behind or cypher.backlog(db, process.name) == 0
    for name in live:
        if in_memory or not LIVE[name].needs_memory:
            LIVE[name].check(db, options, graph, right)


def assert_trussness(process, options):
    """Returns the naive graph."""
    definition = process.writer.lease.stored.definition
    right, written, due = definitions.expected(process.db, options, definition.property)
    assert written == (due if definition.has_trussness else [None] * len(due))
    return right


def assert_records(process, right):
    stored = process.writer.lease.stored
    if stored.definition.has_records:
        _assert_index(read_index(stored, stored.entry()), right)


def _assert_index(index, right):
    values, nodes = naive.trussness(right), index.nodes()
    rows = index.edge_rows(index.edges())
    assert {naive.pair(u, v): k for u, v, _, k in rows} == values
    assert {naive.pair(u, v): weight for u, v, weight, _ in rows} == {
        naive.pair(u, v): weight for u, v, weight in right.edges(data="weight")
    }
    assert dict(zip(index.keys.of(nodes), index.graph.core[nodes].tolist(), strict=True)) == nx.core_number(
        right
    )
    for node in nodes:
        edges = index.forest_edges(node[None])[1].tolist()
        forest = [(index.keys[y], index.keys[z], k) for y, z, k in edges]
        assert naive.is_tcp_forest(forest, right, values, index.keys[node])
