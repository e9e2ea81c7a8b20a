import networkx as nx
import numpy as np
import pytest

from tests.data import DBLP, ENRON, FACEBOOK, needs_data
from tests.graphs import assert_indexes, random_graph
from trusswork import Graph
from trusswork._algorithms import adjacency, truss


@pytest.mark.parametrize("seed", range(30))
def test_index_equals_the_definitions(seed):
    source = random_graph(seed, keys=str if seed % 2 else int)
    assert_indexes(Graph.from_networkx(source), source)


@pytest.mark.parametrize("seed", range(30))
def test_two_threads_give_the_same_index(seed, monkeypatch):
    monkeypatch.setattr("trusswork._index.index.threads_for", lambda _: 2)
    source = random_graph(seed)
    graph = Graph.from_networkx(source)
    assert_indexes(graph, source)
    gone = list(source.edges)[::9]  # updates rest on the order of peeling
    for edge in gone:
        graph.remove_edges([edge])
    for edge in gone:
        graph.add_edges([edge])
    assert_indexes(graph, source)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("seed", range(20))
def test_edges_come_back_in_an_order_of_peeling(seed, threads):
    source = nx.convert_node_labels_to_integers(random_graph(seed))
    edges = list(source.edges)
    graph = adjacency.from_edges(len(source), np.array(edges, np.int32))
    peeled = truss.decompose(graph, threads=threads)
    assert (np.diff(graph.trussness[peeled]) >= 0).all()
    for edge in peeled:
        assert len(list(nx.common_neighbors(source, *edges[edge]))) <= graph.trussness[edge] - 2
        source.remove_edge(*edges[edge])
    assert not source.edges


@pytest.mark.parametrize("hub", [-1, 150, 10_000])
def test_a_hub_is_searched_rather_than_read(hub):
    source = random_graph(1, nodes=30)
    source.add_edges_from((hub, other) for other in [*source, *range(1000, 1400)] if other != hub)
    nx.add_path(source, range(1000, 1400))
    assert_indexes(Graph.from_networkx(source), source)


@pytest.mark.parametrize("source", [nx.Graph(), nx.empty_graph(3), nx.path_graph(4), nx.complete_graph(7)])
@pytest.mark.parametrize("threads", [1, 2])
def test_degenerate_graphs(source, threads, monkeypatch):
    monkeypatch.setattr("trusswork._index.index.threads_for", lambda _: threads)
    assert_indexes(Graph.from_networkx(source), source)


@needs_data
@pytest.mark.parametrize(
    ("path", "expected", "top_core"),
    [
        (FACEBOOK, (88_234, 97, 8_987, 3_143_338, 87_291), 115),
        (ENRON, (183_831, 22, 775, 1_477_841, 160_503), 43),
        (DBLP, (1_049_866, 114, 6_441, 8_269_161, 792_495), 113),
    ],
)
def test_published_values(path, expected, top_core):
    graph = Graph.from_file(path)
    values = np.array(list(graph.trussness().values()))
    top = values.max()
    assert (len(values), top, (values == top).sum(), values.sum(), (values >= 4).sum()) == expected
    assert max(graph.core_numbers().values()) == top_core
