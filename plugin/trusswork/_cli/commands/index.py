"""Index a graph that is already in Neo4j."""

import argparse

from trusswork._cli import defining, flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, text = parser.add_argument, flags.text
    add("graph", type=text, metavar="GRAPH", help="a name for the graph")
    defining.add_arguments(parser, label_required=True)
    add(
        "--key",
        type=text,
        help="a property that is a different integer or string on each node (default: id if it is one, else a "
        "property under a uniqueness constraint, else the element id)",
    )
    flags.add_engine(parser)
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.progress import bars
    from trusswork._store.admin.listing import describe_named
    from trusswork._store.catalog.definition import Definition

    definition = Definition.checked(arguments.graph, key=arguments.key, **defining.given(arguments))
    with flags.connect(arguments) as database:
        with bars() as progress:
            warnings = database._index(
                definition, arguments.overwrite, progress, arguments.engine, arguments.master
            )
        row = describe_named(database._connection, arguments.graph) | {"warnings": warnings}
    key = "element id" if row["key"] is None else repr(row["key"])
    text = f"Indexed {row['name']!r}: {row['nodes']:,} nodes and {row['edges']:,} edges, by their {key}."
    output.report(arguments, row, "\n".join([text, *warnings]))
