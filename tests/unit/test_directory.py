"""The dashboard's table of communities, against sets that are made from the definition."""

import random

import networkx as nx
import numpy as np
import pytest

from trusswork._dashboard.directory import Directory
from trusswork._index.index import Index


@pytest.mark.parametrize("seed", range(10))
def test_a_directory_has_each_communitys_members_parent_and_marks(seed):
    chance, network = random.Random(seed), nx.gnm_random_graph(30, 70, seed)
    weights = [chance.randint(1, 9) for _ in network.edges]
    nx.set_edge_attributes(network, dict(zip(network.edges, weights, strict=True)), "weight")
    index = Index.build(list(network), np.array(network.edges, np.int32), weights=np.array(weights, float))
    keys = [*chance.sample(range(30), 25), 99]  # some nodes have no id, and one member has left the index
    paths = {key: [top := chance.randrange(4), 10 * top + 10 + chance.randrange(2)] for key in keys}
    paths = {key: path[: chance.randint(1, 2)] for key, path in paths.items()}
    directory = Directory(keys, np.array([[*paths[key], -1][:2] for key in keys]), index)
    marked = [*chance.choices(range(30), k=12), "no member"]
    counts = directory.count(marked)

    assert set(directory.ids) == {each for path in paths.values() for each in path}
    for row, community in enumerate(directory.ids):
        members = {key for key in keys if community in paths[key]}
        inside = dict(network.subgraph(members).degree(weight="weight"))
        assert directory.members(row) == sorted(members, key=lambda key: (-inside.get(key, 0), key))
        assert counts[row] == len(members & set(marked))
        above = [community] if community < 10 else [community // 10 - 1, community]
        assert list(directory.ids[directory.ancestry(row)]) == above
        below = {paths[key][1] for key in members if community < 10 and paths[key][1:]}
        assert set(directory.ids[directory.parents == row]) == below
        assert directory.children[row] == len(below)
    assert {key: list(directory.ids[directory.holding(key)]) for key in keys} == paths
    assert directory.holding("no member") == directory.with_id(77) == []


def test_a_directory_may_be_empty():
    directory = Directory([], np.empty((0, 1), np.int64), Index.empty())
    assert (len(directory.ids), len(directory.count([1]))) == (0, 0)
