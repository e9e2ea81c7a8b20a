"""Updates on a pulled part of a graph give the records that a rebuild of the whole gives."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import trusswork
from tests.graphs import random_graph
from tests.naive import truss as naive
from tests.partial import Shuffled
from trusswork._base.budget import Budget
from trusswork._index.index import Batch
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._index.partial_updates import PartialUpdate
from trusswork._index.records import Records


def record(index, key):
    own = Records.of(index, np.array([index.node(key)], np.int32))
    edges = dict(zip(index.keys.of(own.neighbours), own.trussness.tolist(), strict=True))
    return own.cores[0], edges, Neighbourhood(index).forest(key)


def random_changes(source, rng):
    names = [*source, "new", "newer"]
    changes = Batch(unlinked=rng.sample(list(source.edges), min(len(source.edges), rng.choice([0, 1, 5]))))
    changes.absent = rng.sample(names, rng.choice([0, 0, 1]))
    changes.linked = [tuple(rng.sample(names, 2)) for _ in range(rng.choice([0, 1, 8]))]
    changes.linked += itertools.combinations(rng.sample(names, rng.choice([0, 0, 7])), 2)
    source.remove_edges_from(changes.unlinked)
    source.add_edges_from(changes.linked)
    source.remove_nodes_from(changes.absent)
    return changes


@pytest.mark.parametrize("seed", range(60))
def test_touched_records_change_and_no_others_need_to(seed):
    rng = random.Random(seed)
    source = random_graph(seed) if seed % 2 else nx.gnp_random_graph(22, rng.uniform(0.1, 0.6), seed)
    with trusswork.Graph.from_networkx(source)._backend.whole_index() as before:
        update = PartialUpdate(Shuffled(before, seed))
        for _ in range(rng.randint(1, 2)):
            nodes = update.apply(random_changes(source, rng))
        update.finish()
    after = update.around.index
    touched, values, cores = set(after.keys.of(nodes)), naive.trussness(source), nx.core_number(source)

    assert (update.node_count, update.edge_count) == (len(source), len(source.edges))
    assert {key for key in before.keys.of(before.nodes()) if key not in source} <= touched
    assert all(after.node(key) < 0 for key in touched - set(source))
    for key in source:
        core, edges, forest = record(after if key in touched else before, key)
        assert core == cores[key]
        assert edges == {other: values[naive.pair(key, other)] for other in source[key]}
        assert naive.is_tcp_forest(forest, source, values, key)


def test_an_update_pulls_only_what_is_near():
    with trusswork.Graph.from_networkx(nx.connected_caveman_graph(300, 8))._backend.whole_index() as whole:
        update = PartialUpdate(Shuffled(whole, 0))
        update.apply(Batch(linked=[(0, 1)], unlinked=[(803, 804)]))
        update.finish()
    assert update.around.edges_read < 200


def test_an_insertion_does_not_search_the_level_of_its_stronger_end():
    source = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
    source.add_edge(0, "leaf")
    with trusswork.Graph.from_networkx(source)._backend.whole_index() as whole:
        update = PartialUpdate(Shuffled(whole, 0))
        update.apply(Batch(linked=[("leaf", 820)]))
        update.finish()
    assert record(update.around.index, "leaf")[0] == 2
    assert update.around.edges_read < 100


def test_a_budget_holds_what_fits():
    budget = Budget.configured("1.5M")
    assert budget.claim("a", 1000, 3000) and not budget.claim("b", 1000, 3000)
    assert not budget.claim("a", 1000, 30_000) and budget.claim("b", 1000, 3000)
    assert not Budget.configured("0").claim("a", 0, 0)
    with pytest.raises(trusswork.InvalidArgumentError, match="500m or 8g"):
        Budget.configured("plenty")
