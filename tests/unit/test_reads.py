"""A search's answer stands until what it read is disturbed."""

import random

import networkx as nx
import numpy as np
import pytest

from trusswork._base.deadline import Deadline
from trusswork._base.keys import Keys
from trusswork._index.index import Batch, Index
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._results.result import result_of
from trusswork._searches import SEARCHES
from trusswork._searches.request import Request
from trusswork._store.following.change import Change
from trusswork._store.outputs.reads import Reads, RecordingNeighbourhood

NODES = 6000


def indexed(graph, rng):
    return Index.build(
        range(len(graph)), np.array(graph.edges, np.int32), [(rng.choice("ab"),) for _ in graph]
    )


def spared(index, request, pairs):
    """Flips each pair. Counts the changes to nodes that were read, or to any, that needed no new search."""

    def search():
        around = RecordingNeighbourhood(index)
        with Deadline(600) as deadline:
            members = [each.nodes for each in result_of(request, around, deadline)]
        reads = around.reads()
        # The nodes that it gathered show a change of course long before the members do.
        return (members, reads.nodes[reads.bars > len(index.keys)].tolist()), reads

    (before, reads), of_read, of_any = search(), 0, 0
    for u, v in pairs:
        touched = index.apply(
            Batch(unlinked=[(u, v)]) if v in index.neighbours(u) else Batch(linked=[(u, v)])
        )
        size, degrees = Neighbourhood(index).rounded_size(), index.graph.degree[touched]
        change = Change(1, keys=index.keys, nodes=touched, relinked={u, v}, degrees=degrees, size=size)
        now, reads_now = search()
        if reads.are_disturbed_by(change):
            before, reads = now, reads_now
        else:
            assert now[0] == before[0]
            assert now[1] == before[1] or request.search.name not in ("search", "nested")
            of_read, of_any = of_read + np.isin(touched, reads.nodes).any(), of_any + 1
    return of_read, of_any


def just_outside(index, request):
    """The nodes that a search did not read, though it read a neighbour. If it reads too little, it shows there."""
    around = RecordingNeighbourhood(index)
    with Deadline(600) as deadline:
        result_of(request, around, deadline)
    read = around.reads().nodes.tolist()
    return sorted({int(other) for node in read for other in index.neighbours(node)}.difference(read))


@pytest.mark.parametrize("search", [name for name, each in SEARCHES.items() if each.takes_nodes])
def test_changes_to_what_was_not_read_change_no_answer(search):
    rng, count, described = random.Random(search), 0, SEARCHES[search]
    index = indexed(nx.connected_watts_strogatz_graph(NODES, 6, 0.1, seed=1), rng)
    few = {option.name: 20 for option in described.options if option.name == "eta"}
    for options in described.examples():
        query = rng.randrange(NODES - 3)
        request = Request.checked(
            search, [query, query + 2][: rng.randint(1, 2)][: described.most_nodes], options | few
        )
        outside = just_outside(index, request)
        far = [
            [node, (node + rng.choice((-2, -1, 1, 2))) % NODES]
            for node in rng.sample(outside, min(8, len(outside)))
        ]
        near = [[(query + step) % NODES for step in rng.sample(range(-25, 26), 2)] for _ in range(6)]
        count += spared(index, request, far + near)[1]
    assert count, "every change led to a new search, so no answer was compared"


@pytest.mark.parametrize(
    ("search", "options"),
    [("search", {}), ("search", {"size": 20}), ("search", {"size": 150}), ("nested", {})],
)
def test_a_region_stands_while_those_passed_over_would_be_again(search, options):
    rng, graph = random.Random(0), nx.powerlaw_cluster_graph(12_000, 3, 0.5, seed=1)
    index, edges = indexed(graph, rng), list(graph.edges)
    request = Request.checked(search, [5000], options)
    near = sorted(nx.ego_graph(graph, 5000, 3))
    pairs = [
        rng.choice((rng.choice(edges), rng.sample(near, 2), (node, rng.choice(list(graph[node])))))
        for node in rng.choices(near, k=150)
    ]
    assert spared(index, request, pairs)[0] > 0


def test_a_search_is_disturbed_where_a_node_falls_below_its_bar():
    rng, keys = random.Random(0), Keys(range(3 * 2**16))
    some = sorted({rng.randrange(40) + 2**16 * rng.randrange(3) for _ in range(100)})
    for _ in range(300):
        bars = {node: rng.randint(1, 3) for node in sorted(rng.sample(some, 20))}
        degrees = {node: rng.randrange(3) for node in rng.sample(some, rng.randrange(4))}
        nodes, values = np.array(list(degrees.items()), np.int32).reshape(-1, 2).T
        change = Change(1, keys=keys, nodes=nodes, relinked=set(degrees), degrees=values)
        reads = Reads(keys, *np.array(list(bars.items()), np.int32).T)
        assert reads.are_disturbed_by(change) == any(low < bars.get(node, 0) for node, low in degrees.items())
    assert reads.are_disturbed_by(Change(1))  # the nodes have new ids
