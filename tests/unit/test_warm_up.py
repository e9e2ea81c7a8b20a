"""No user's first query pays for a compilation. Other tests compile kernels too, so this has its own process."""

import importlib
import inspect
import pkgutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.extending import is_jitted

import trusswork._algorithms
from tests.graphs import random_graph
from tests.partial import pulled
from tests.queries import weigh
from trusswork import Graph
from trusswork._api.warm_up import warm_up
from trusswork._searches import SEARCHES


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_nothing_is_left_to_compile():
    command = [sys.executable, "-c", "from tests.unit.test_warm_up import check; check()"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def check():
    warm_up()
    kernels = all_kernels()
    compiled = {name: set(kernel.signatures) for name, kernel in kernels.items()}
    # A kernel that is read from disk brings its callees along, without their knowing.
    callees = {callee for kernel in kernels.values() for callee in private_callees(kernel)}
    missed = [name for name, kernel in kernels.items() if not kernel.signatures and kernel not in callees]
    assert not missed, f"warm_up does not reach {missed}"

    for seed in range(4):
        use_everything(seed)
    late = [name for name, kernel in kernels.items() if set(kernel.signatures) != compiled[name]]
    assert not late, f"warm_up misses a signature of {late}"


def all_kernels():
    package = trusswork._algorithms
    names = [f"{package.__name__}.{module.name}" for module in pkgutil.iter_modules(package.__path__)]
    members = [
        kernel for name in names for _, kernel in inspect.getmembers(importlib.import_module(name), is_jitted)
    ]
    return {f"{kernel.__module__}.{kernel.__name__}": kernel for kernel in members}


def private_callees(kernel):
    function = kernel.py_func
    named = [function.__globals__.get(name) for name in function.__code__.co_names if name.startswith("_")]
    return filter(is_jitted, named)


def use_everything(seed):
    source = random_graph(seed, nodes=60, keys=str if seed % 2 else int)
    nodes = sorted(source, key=source.degree, reverse=True)
    for number, node in enumerate(nodes):
        source.nodes[node]["tags"] = ["ab"[number % 2]]
    graph = Graph.from_networkx(source, attributes="tags")
    weighted = weigh(source, seed, "tags")
    _ = weighted.nested(nodes[0]), weighted.partition(), graph.partition(max_size=5)
    _ = [(each.components(), each.hierarchy(4), each.measures()) for each in (graph, weighted)]
    for search in SEARCHES.values():
        queries = {
            tuple(keys[: search.most_nodes]) for keys in (nodes[:1], nodes[-1:], nodes[:3], nodes[::25])
        }
        for keys in queries:
            for options in search.examples():
                for result in (
                    graph._ask(search.name, keys, **options),
                    pulled(graph, search.name, keys, **options),
                ):
                    _ = [(community.query_distance, community.edges) for community in result]
    graph.add_edges([(nodes[0], "new")])
    graph.remove_edges(list(source.edges))
    graph.add_edges(list(source.edges))
    graph.remove_nodes(nodes[:2])
    graph.set_attributes(nodes[2], ["c"])
    _ = graph.trussness(), graph.core_numbers(), graph.forest(nodes[2]), graph.verify(), graph.rebuild()
