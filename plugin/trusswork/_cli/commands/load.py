"""Store a graph file in Neo4j, and index it."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", type=flags.text, metavar="GRAPH", help="a name for the graph")
    flags.add_reading(parser)
    add(
        "--overwrite",
        action="store_true",
        help="replace the graph of that name, and every node with its label",
    )
    add("--label", type=flags.text, help="the nodes' label (default: the graph's name)")
    add("--relationship", type=flags.text, default="LINK", help="the relationships' type (default: LINK)")
    add("--key", type=flags.text, default="id", help="the property that gets each node's key (default: id)")
    add(
        "--property",
        type=flags.text,
        default="trussness",
        help="the property that gets the trussness (default: trussness)",
    )
    flags.add_engine(parser)
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.progress import bars
    from trusswork._base.sources import account, remarks
    from trusswork._store.catalog.catalog import entry_named

    names = {name: getattr(arguments, name) for name in ("label", "relationship", "key", "property")}
    source, reading, engine = arguments.file, flags.reading(arguments), (arguments.engine, arguments.master)
    with flags.connect(arguments) as database, bars() as progress:
        loaded = database._load(
            arguments.graph, source, arguments.overwrite, names, reading, progress, *engine
        )
        entry = entry_named(database._connection, arguments.graph)
    row = {"name": arguments.graph} | account(loaded) | {"nodes": entry.nodes, "edges": entry.edges}
    text = f"Loaded {arguments.graph!r}: {entry.nodes:,} nodes and {entry.edges:,} edges."
    output.report(arguments, row, "\n".join([text, *remarks(loaded)]))
