"""Trusswork beside other programs, in memory. They take turns, each in a fresh process, and the best round counts.

A peer is a command. It is given a folder as its last argument, with `edges.txt` (a pair of nodes a line, numbered
from 0), `queries.txt` (a node a line) and `changes.txt` (edges to delete one by one, and then to insert again). It
prints a line `WORK MILLISECONDS` for each kind of work that it does, not counting the time to read the graph.
That is processor time, or the wall clock's for more than one thread.
"""

import argparse
import importlib.util
import math
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.inputs import REAL, edges_of
from tests.benchmarks.measures import figure, print_table
from tests.benchmarks.programs import PROGRAMS

QUERIES = 200
CHANGES = 1000

WORKS = {
    "decomposition": "Trussness of all edges, 1 thread",
    "decomposition-2": "Trussness of all edges, up to 2 threads",
    "4-truss": "The 4-truss (ours: all trussness)",
    "support": "Triangle counts",
    "cores": "Core numbers",
    "forests": "TCP forests",
    "build": "The whole index, all threads",
    "query": "Mean query, k = 4",
    "first-query": "Mean query, k = 4, with nothing kept from others",
    "query-after-change": "Mean query, k = 4, just after a change",
    "densest": "Mean query, densest",
    "diverse": "Mean query, most diverse",
    "detect": "All communities, k = 4",
    "insertion": "Mean insertion",
    "deletion": "Mean deletion",
}
# A program that keeps no summary has one cost for all three.
STANDS_FOR = {"first-query": "query", "query-after-change": "query"}

# A child's peak memory starts from that of its parent, so a small process stands between.
LAUNCHER = """
import resource, subprocess, sys
code = subprocess.run(sys.argv[1:]).returncode
unit = 1 if sys.platform == "darwin" else 1024
print("\\npeak", resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6)
sys.exit(code)
"""


def write_inputs(folder, edges):
    rng = np.random.default_rng(0)
    np.savetxt(folder / "edges.txt", edges, "%d")
    np.savetxt(folder / "changes.txt", edges[rng.choice(len(edges), CHANGES, replace=False)], "%d")
    np.savetxt(folder / "queries.txt", rng.choice(edges.max() + 1, QUERIES), "%d")


def run(command, folder):
    done = subprocess.run(
        [sys.executable, "-S", "-c", LAUNCHER, *command, folder], capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{shlex.join(command)} failed:\n{done.stderr}")
    lines = [line.split() for line in done.stdout.splitlines()]
    return {words[0]: float(words[1]) for words in lines if len(words) == 2 and words[0] in (*WORKS, "peak")}


def measure(graph, commands, rounds):
    """By program and work, the least of all rounds."""
    best = {name: {} for name in commands}
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(Path(folder), edges_of(graph))
        for turn in range(rounds):
            for name, command in commands.items():
                print(f"{graph}, round {turn + 1}: {name}", file=sys.stderr)
                for work, value in run(command, folder).items():
                    best[name][work] = min(value, best[name].get(work, math.inf))
    return best


def report(results):
    graphs, ours = list(results), [best["trusswork"] for best in results.values()]
    peers = [name for name in results[graphs[0]] if name != "trusswork"]
    rows = []
    for work, title in WORKS.items():
        rows.append([title, "trusswork", *(own[work] for own in ours), ""])
        for peer in peers:
            theirs = [best[peer].get(work, best[peer].get(STANDS_FOR.get(work))) for best in results.values()]
            if None not in theirs:
                ratios = [time / own[work] for time, own in zip(theirs, ours, strict=True)]
                cells = [
                    f"{figure(time)} ({figure(ratio)}x)" for time, ratio in zip(theirs, ratios, strict=True)
                ]
                rows.append(["", peer, *cells, f"{figure(statistics.geometric_mean(ratios))}x"])
    print("Milliseconds. In brackets, a peer's time over ours.\n")
    print_table(["Work", "Program", *graphs, "Geometric mean"], rows, labels=2)

    rows = [
        [
            "A build over a mean update",
            *(2 * own["build"] / (own["insertion"] + own["deletion"]) for own in ours),
        ],
        [
            "A query just after a change over one before",
            *(own["query-after-change"] / own["query"] for own in ours),
        ],
    ]
    rows += [
        [f"Peak MB, {name}", *(best[name]["peak"] for best in results.values())]
        for name in ("trusswork", *peers)
    ]
    print_table(["", *graphs], rows)


def main():
    works = "\n".join(f"  {work:<20}{title}" for work, title in WORKS.items())
    parser = argparse.ArgumentParser(
        "speed",
        description=__doc__,
        epilog=f"kinds of work:\n{works}",
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument(
        "--graphs", nargs="+", default=list(REAL), help=f"of {', '.join(REAL)}, or 1M, 10M, ..."
    )
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND", help="may be repeated")
    parser.add_argument("--without", nargs="+", default=[], choices=list(PROGRAMS)[1:], help="built-in peers")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()

    commands = {}
    for name in PROGRAMS:
        if importlib.util.find_spec(name) is None:
            print(f"{name} is left out: install the bench extra.", file=sys.stderr)
        elif name not in arguments.without:
            commands[name] = [sys.executable, "-m", "tests.benchmarks.programs", name]
    for peer in arguments.peer:
        name, _, command = peer.partition("=")
        if not command or name in commands:
            parser.error(f"--peer takes NAME=COMMAND with a new name, not {peer!r}")
        commands[name] = shlex.split(command)
    report({graph: measure(graph, commands, arguments.rounds) for graph in arguments.graphs})


if __name__ == "__main__":
    main()
