"""Index a graph that is already in Neo4j."""

import argparse
from functools import partial

from trusswork._cli import flags, output

_OPTIONS = (
    "key",
    "attributes",
    "property",
    "through",
    "max_group",
    "weight",
    "min_weight",
    "caption",
    "store",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, text = parser.add_argument, flags.text
    add("graph", type=text, metavar="GRAPH", help="a name for the graph")
    several = partial(add, type=text, action="append", metavar="NAME")
    several("--label", required=True, help="the members' label, or '*'; repeat it for several")
    several("--relationship", required=True, help="the relationships' type, or '*'; repeat it for several")
    several("--through", help="the label of groups that tie members; repeat it for several")
    add("--weight", type=text, metavar="NAME", help="the relationship property that holds a weight")
    flags.add_limits(parser)
    add(
        "--key",
        type=text,
        help="a property that is a different integer or string on each node (default: id if it is one, else a "
        "property under a uniqueness constraint, else the element id)",
    )
    several("--caption", help="a property by which to show and find nodes; repeat it to join several")
    add("--attributes", type=text, nargs="+", metavar="NAME", help="the node properties that are attributes")
    add("--property", type=text, help="the property that gets the trussness (default: trussness)")
    add("--store", type=text, help="what Neo4j keeps of the index: all (the default), trussness or none")
    add(
        "--overwrite", action="store_true", help="take that property over where relationships have it already"
    )
    flags.add_engine(parser)
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.progress import bars
    from trusswork._store.admin.listing import describe_named
    from trusswork._store.catalog.definition import Definition

    label, relationship = (
        names[0] if len(names) == 1 else names for names in (arguments.label, arguments.relationship)
    )
    options = {name: getattr(arguments, name) for name in _OPTIONS}
    definition = Definition.checked(arguments.graph, label, relationship, **options)
    with flags.connect(arguments) as database:
        with bars() as progress:
            warnings = database._index(
                definition, arguments.overwrite, progress, arguments.engine, arguments.master
            )
        row = describe_named(database._connection, arguments.graph) | {"warnings": warnings}
    key = "element id" if row["key"] is None else repr(row["key"])
    text = f"Indexed {row['name']!r}: {row['nodes']:,} nodes and {row['edges']:,} edges, by their {key}."
    output.report(arguments, row, "\n".join([text, *warnings]))
