"""Index a graph that is already in Neo4j."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="a name for the graph")
    add("--label", required=True, help="the nodes' label")
    add("--relationship", required=True, help="the relationships' type")
    add(
        "--key",
        default="id",
        help="a property that is a different integer or string on each node (default: id)",
    )
    add("--attributes", nargs="+", metavar="NAME", help="the node properties that are attributes")
    add("--property", default="trussness", help="the property that gets the trussness (default: trussness)")
    flags.add_engine(parser)
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._store.admin.listing import describe_named

    names = {
        name: getattr(arguments, name) for name in ("label", "relationship", "key", "attributes", "property")
    }
    with flags.connect(arguments) as database:
        database.index(arguments.graph, **names, engine=arguments.engine, master=arguments.master)
        row = describe_named(database._connection, arguments.graph)
    output.report(
        arguments, row, f"Indexed {row['name']!r}: {row['nodes']:,} nodes and {row['edges']:,} edges."
    )
