"""A search's answer stands until a node that it read is touched."""

import random

import networkx as nx
import numpy as np
import pytest

from trusswork._base.deadline import Deadline
from trusswork._index.index import Batch, Index
from trusswork._results.result import result_of
from trusswork._searches import SEARCHES
from trusswork._searches.request import Request
from trusswork._store.following.reads import Readers, RecordingNeighbourhood

NODES = 1500


def answer(index, request, size):
    around = RecordingNeighbourhood(index, size)
    with Deadline(600) as deadline:
        return [each.nodes for each in result_of(request, around, deadline)], around.nodes_read()


@pytest.mark.parametrize("search", [name for name, each in SEARCHES.items() if each.takes_nodes])
def test_changes_to_what_was_not_read_change_no_answer(search):
    rng, spared = random.Random(search), 0
    edges = np.array(nx.connected_watts_strogatz_graph(NODES, 6, 0.1, seed=1).edges, np.int32)
    index = Index.build(range(NODES), edges, [(rng.choice("ab"),) for _ in range(NODES)])
    size = index.node_count, index.edge_count
    for options in SEARCHES[search].examples():
        query = rng.randrange(NODES - 3)
        request = Request.checked(
            search, [query, query + 2][: rng.randint(1, 2)][: SEARCHES[search].most_nodes], options
        )
        before, read = answer(index, request, size)
        for _ in range(12):
            u, v = ((query + rng.randint(-25, 25)) % NODES for _ in "uv")
            linked = v in index.neighbours(u)
            touched = index.apply(Batch(unlinked=[(u, v)]) if linked else Batch(linked=[(u, v)] * (u != v)))
            untouched = not np.isin(touched, read).any()
            now, read = answer(index, request, size)
            assert now == before or not untouched
            before, spared = now, spared + untouched
    assert spared or search != "communities"


def test_readers_are_those_who_read_a_node():
    rng, readers, held = random.Random(0), Readers(), {}
    some = [rng.randrange(40) + 2**16 * rng.randrange(3) for _ in range(100)]
    for _ in range(300):
        reader = rng.randrange(30)
        if rng.random() < 0.2:
            readers.remove(reader)
            held.pop(reader, None)
        else:
            held[reader] = set(rng.sample(some, 4))
            readers.put(reader, np.array(sorted(held[reader]), np.int32))
        asked = rng.sample(some, rng.randrange(4))
        assert readers.of(np.array(asked, np.int32)) == {each for each in held if held[each] & set(asked)}
