"""Change some options of an index. Live outputs keep their ids."""

import argparse

from trusswork._base.errors import InvalidArgumentError
from trusswork._cli import defining, flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_graph(parser)
    defining.add_arguments(parser, label_required=False)
    parser.add_argument(
        "--unset",
        action="append",
        default=[],
        choices=[name.replace("_", "-") for name in defining.OPTIONS if name != "label"],
        metavar="OPTION",
        help="an option to take away, such as min-weight; repeat it for several",
    )


def run(arguments: argparse.Namespace) -> None:
    from trusswork._store.admin.listing import describe_named

    changes = defining.given(arguments)
    for flag in arguments.unset:
        if changes.setdefault(flag.replace("-", "_")) is not None:
            raise InvalidArgumentError(f"--{flag} is both given and unset.")
    with flags.connect(arguments) as database:
        warnings = database.graph(arguments.graph)._backend.alter(changes, arguments.overwrite)
        row = describe_named(database._connection, arguments.graph) | {"warnings": warnings}
    text = f"Altered {row['name']!r}: {row['nodes']:,} nodes and {row['edges']:,} edges."
    output.report(arguments, row, "\n".join([text, *warnings]))
