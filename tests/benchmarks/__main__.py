"""Run benchmarks: `python -m tests.benchmarks [PART ...] [OPTION ...]`.

The options go to each part that is named; `PART --help` lists them. Each part has a process of its own.
"""

import itertools
import subprocess
import sys
from typing import NamedTuple


class Part(NamedTuple):
    module: str  # of this package, with a `main()`
    about: str
    by_default: bool = True


PARTS = {
    "speed": Part("speed", "Decomposition, forests, queries and updates, beside other programs"),
    "scaling": Part("scaling", "Time and memory from 1 to 50 million edges, and with a large clique"),
    "threads": Part("threads", "Searches a second with 1, 2 and 64 threads"),
    "neo4j": Part("database", "Loading, searching, updating and restarting through Neo4j"),
    "store": Part("store", "`create`, a load, a restart and streams of commits", by_default=False),
    "gds": Part("gds", "Time, disk and log of each `store`, beside OpenGDS", by_default=False),
    "groups": Part("groups", "An index through groups: creating it, and following changes", by_default=False),
    "ties": Part("ties", "Four ties with filters, beside one tie: `create` and a commit", by_default=False),
    "live": Part("live", "Live labels and partitions, small writes, and `each`", by_default=False),
    "feed": Part("feed", "How soon a merge of two rings shows in `truss.changes`", by_default=False),
    "loading": Part("loading", "Reading an edge list, beside networkx", by_default=False),
    "papers": Part("papers", "The cost of every method of the papers", by_default=False),
    "partition": Part(
        "partition", "A fresh partition beside igraph and NetworKit, and a live one", by_default=False
    ),
    "components": Part("components", "Connected components, fresh and live", by_default=False),
    "hierarchy": Part("hierarchy", "A hierarchy beside graspologic, and a live one", by_default=False),
    "quality": Part("quality", "`search` against known communities, beside NetworKit", by_default=False),
    "enhancement": Part("enhancement", "The rules by which `enhanced_truss` may add edges", by_default=False),
    "spark": Part("spark", "Rounds and shuffled bytes on Spark, and its index of Enron", by_default=False),
}


def usage():
    lines = [
        f"  {name:<13}{part.about}{'' if part.by_default else ' (only when named)'}"
        for name, part in PARTS.items()
    ]
    return "\n".join([__doc__, *lines])


def main():
    names = list(itertools.takewhile(lambda argument: not argument.startswith("-"), sys.argv[1:]))
    options = sys.argv[1 + len(names) :]
    if not names and options in (["-h"], ["--help"]):
        print(usage())
        return
    if set(names) - set(PARTS) or (options and not names):
        sys.exit(usage())
    failed = []
    for name in names or [name for name, part in PARTS.items() if part.by_default]:
        print(f"\n# {name}: {PARTS[name].about}\n", flush=True)
        call = f"from {__package__}.{PARTS[name].module} import main; main()"
        if subprocess.run([sys.executable, "-c", call, *options]).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"These parts failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
