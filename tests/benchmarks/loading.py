"""How fast DBLP's edge list is read, beside networkx and pandas, and how time and memory grow with the file.

Run as `python -m tests.benchmarks.loading`. It exits with 1 if a target is missed. Every run has a process
of its own; time is processor time, so that other work on the machine counts for little.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import pandas as pd
import psutil

from tests.benchmarks.measures import peak_bytes
from tests.data import DBLP
from trusswork_loaders import read

MIN_SPEEDUP = 5
SCALE = 10
# Linear growth is SCALE. The margin is for the one sort, and for arrays that outgrow the processor's cache.
MAX_GROWTH = 1.5 * SCALE
MAX_TIMES_PANDAS = 2


def read_with_pandas(path):
    """The least that a loader must do: parse the table, and give each key a position."""
    positions, _ = pd.factorize(pd.concat([column for _, column in pd.read_csv(path).items()]))
    return positions.reshape(2, -1).T


def run(reader, path, nodetype):
    before, start = psutil.Process().memory_info().rss, time.process_time()
    if reader == "pandas":
        edges = read_with_pandas(path)
    else:
        edges = (read(path) if reader == "trusswork" else nx.read_edgelist(path, nodetype=nodetype)).edges
    seconds = time.process_time() - start
    return seconds, (peak_bytes() - before) / 1e6, len(edges)


def measure(title, reader, path, repeats, nodetype=int):
    """The seconds and the added peak megabytes of the fastest run."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        runs = [pool.submit(run, reader, path, nodetype).result() for _ in range(repeats)]
    seconds, megabytes, edges = min(runs)
    print(f"{title:<28}{reader:<11}{edges:>12,} edges{seconds:>8.2f} s{megabytes:>7.0f} MB", flush=True)
    return seconds, megabytes


def write_copies(path, graph, copies, prefix="", header="", delimiter="\t"):
    """Write disjoint copies of a graph, so that nodes and edges grow alike."""
    edges, stride = graph.edges.tolist(), max(graph.keys) + 1
    with path.open("w") as file:
        file.write(header)
        for copy in range(copies):
            names = [f"{prefix}{key + copy * stride}" for key in graph.keys]
            file.write("".join(f"{names[u]}{delimiter}{names[v]}\n" for u, v in edges))
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs of each, of which the fastest counts")
    repeats = parser.parse_args().repeats
    if not DBLP.exists():
        sys.exit(f"{DBLP} is missing: set TRUSSWORK_DATA")

    ours, _ = measure("DBLP, gzipped", "trusswork", DBLP, repeats)
    theirs, _ = measure("DBLP, gzipped", "networkx", DBLP, repeats)
    graph = read(DBLP)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        small = measure("DBLP, plain", "trusswork", write_copies(path, graph, 1), repeats)
        large = measure(
            f"{SCALE} copies of DBLP, plain", "trusswork", write_copies(path, graph, SCALE), repeats
        )
        write_copies(path, graph, 1, prefix="n")
        for reader in ("trusswork", "networkx"):
            measure("DBLP with names, plain", reader, path, repeats, nodetype=str)
        write_copies(path, graph, 1, prefix="user_", header="source,target\n", delimiter=",")
        csv, pandas = (
            measure("DBLP with names, CSV", each, path, repeats)[0] for each in ("trusswork", "pandas")
        )

    growth = [after / before for before, after in zip(small, large, strict=True)]
    print(f"\n{theirs / ours:.1f} times as fast as networkx (target: {MIN_SPEEDUP})")
    print(f"{SCALE} times the edges: {growth[0]:.1f} times the time, {growth[1]:.1f} times the memory")
    print(f"CSV with names: {csv / pandas:.1f} times the time of pandas (target: at most {MAX_TIMES_PANDAS})")
    sys.exit(int(theirs / ours < MIN_SPEEDUP or max(growth) > MAX_GROWTH or csv > MAX_TIMES_PANDAS * pandas))


if __name__ == "__main__":
    main()
