"""A search's answer stands until what it read is disturbed."""

import random

import networkx as nx
import numpy as np
import pytest

from trusswork._base.deadline import Deadline
from trusswork._index.index import Batch, Index
from trusswork._results.result import result_of
from trusswork._searches import SEARCHES
from trusswork._searches.request import Request
from trusswork._store.following.reads import Readers, Reads, RecordingNeighbourhood, grades

NODES = 6000


def indexed(graph, rng):
    return Index.build(
        range(len(graph)), np.array(graph.edges, np.int32), [(rng.choice("ab"),) for _ in graph]
    )


def spared(index, request, pairs):
    """Flips each pair. Counts the changes to nodes that were read, or to any, that needed no new search."""

    def search():
        around, readers = RecordingNeighbourhood(index), Readers()
        with Deadline(600) as deadline:
            members = [each.nodes for each in result_of(request, around, deadline)]
        reads = around.reads()
        readers.put("search", reads)
        # The nodes that it gathered show a change of course long before the members do.
        gathered = reads and reads.nodes[reads.bars > len(index.keys)].tolist()
        return (members, gathered), around.rounded_size(), readers

    (before, size, readers), of_read, of_any = search(), 0, 0
    for u, v in pairs:
        touched = index.apply(
            Batch(unlinked=[(u, v)]) if v in index.neighbours(u) else Batch(linked=[(u, v)])
        )
        disturbed = readers.of(touched, grades(index, touched, np.isin(touched, (u, v))))
        now, size_now, readers_now = search()
        if disturbed or size_now != size:
            before, size, readers = now, size_now, readers_now
        else:
            assert now[0] == before[0]
            assert now[1] == before[1] or request.search.name not in ("search", "nested")
            of_read, of_any = of_read + len(readers.of(touched, np.zeros_like(touched))), of_any + 1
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


def test_readers_are_those_whose_bar_a_node_falls_below():
    rng, readers, held = random.Random(0), Readers(), {}
    some = sorted({rng.randrange(40) + 2**16 * rng.randrange(3) for _ in range(100)})
    for _ in range(300):
        reader = rng.randrange(30)
        if rng.random() < 0.2:
            readers.remove(reader)
            held.pop(reader, None)
        else:
            held[reader] = {node: rng.randint(1, 3) for node in sorted(rng.sample(some, 4))}
            readers.put(reader, Reads(*np.array(list(held[reader].items()), np.int32).T))
        asked = {node: rng.randrange(3) for node in rng.sample(some, rng.randrange(4))}
        assert readers.of(*np.array(list(asked.items()), np.int32).reshape(-1, 2).T) == {
            each for each in held if any(grade < held[each].get(node, 0) for node, grade in asked.items())
        }
