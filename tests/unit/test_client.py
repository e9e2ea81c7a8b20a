"""What a Python program may do with the package: pickle, misspell, and search before the kernels are compiled."""

import copy
import pickle
import time

import neo4j
import networkx as nx
import numba
import pytest

import trusswork
from trusswork._base import compiling, deadline
from trusswork._base.deadline import Deadline
from trusswork._base.errors import did_you_mean
from trusswork._base.keys import Keys
from trusswork._base.text import COMPILING


@pytest.mark.parametrize("duplicate", [lambda each: pickle.loads(pickle.dumps(each)), copy.deepcopy])
def test_a_graph_in_memory_pickles_and_the_copy_goes_its_own_way(duplicate):
    graph = trusswork.Graph.from_networkx(nx.karate_club_graph(), attributes="club", weight="weight")
    graph.add_edges([(0, "new"), (1, "new")])
    before = graph.search(0).to_dict()["communities"]
    twin = duplicate(graph)
    assert duplicate(twin.search(0)).to_dict()["communities"] == before
    assert duplicate(twin.partition()).to_dict()["communities"] == graph.partition().to_dict()["communities"]
    twin.remove_nodes([1])
    twin.add_edges([(2, "newer"), (0, "newer")])
    assert twin.verify() == graph.verify() == []
    assert graph.search(0).to_dict()["communities"] == before


def test_a_two_mode_graph_pickles():
    graph = trusswork.Graph.from_networkx([("Ann", "card"), ("Bo", "card")], two_mode=True)
    assert pickle.loads(pickle.dumps(graph)).edges("Ann")[0].via == ["card"]


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_connect_says_what_to_do_with_an_async_driver():
    with pytest.raises(trusswork.InvalidArgumentError, match=r"asyncio\.to_thread"):
        trusswork.connect(neo4j.AsyncGraphDatabase.driver("bolt://127.0.0.1:1"))  # It never connects.


@pytest.mark.parametrize(
    ("asked", "meant"),
    [
        (9001, None),
        ("user9001", None),
        ("Zebedee", None),
        ("Gone", None),
        ("4999", 4999),
        ("USER42", "user42"),
        ("userr999", "user999"),
        ("valjen", "Valjean"),
        (" Valjean", "Valjean"),
        ("Latecommer", "Latecomer"),
    ],
)
def test_only_a_likely_key_is_offered(asked, meant):
    edges = [(number, f"user{number}") for number in range(5000)]
    graph = trusswork.Graph.from_networkx([*edges, ("Valjean", "Gone")])
    graph.add_edges([("Latecomer", 0)])
    graph.remove_nodes(["Gone"])
    with pytest.raises(trusswork.UnknownNodeError) as refusal:
        graph.communities(asked)
    assert str(refusal.value).partition(" Did you mean ")[2] == ("" if meant is None else f"{meant!r}?")


def test_an_unknown_key_is_compared_with_few_others():
    assert len(Keys([f"k{number:06}" for number in range(50_000)], in_order=True).near("K025000x")) < 1000


def test_an_unlike_option_gets_the_list_of_options():
    assert did_you_mean("where", ["overwrite", "label"]) == " Choose from 'overwrite', 'label'."
    assert did_you_mean("gamma", ["maxSize"]) == " Choose from 'maxSize'."
    assert did_you_mean("max_size", ["minSize", "maxSize"]) == " Did you mean 'maxSize'?"


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_compiling_is_announced_once_and_takes_none_of_the_time_limit(monkeypatch, caplog):
    import trusswork._algorithms.compiled

    class Time:
        now, sleep = 1e9, staticmethod(time.sleep)

        def monotonic(self):
            return self.now

    def slow():
        """Only a kernel can call this."""

    @numba.extending.overload(slow)
    def compile_slow():
        clock.now += 1000
        return lambda: None

    def kernel():
        slow()

    monkeypatch.setattr(deadline, "time", clock := Time())
    monkeypatch.setattr(deadline.clock, "_state", (0.0, None))
    monkeypatch.setattr(compiling._announcer, "_said", False)
    limit = Deadline(30)
    numba.njit(kernel)()
    assert COMPILING not in caplog.messages
    kernel.__module__ = "trusswork._algorithms.compiled"
    for _ in range(2):
        numba.njit(kernel)()
    assert (caplog.messages.count(COMPILING), limit.remaining) == (1, 30)
    clock.now += 31
    with pytest.raises(trusswork.TimeLimitError):
        limit.check()
