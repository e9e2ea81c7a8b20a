"""Show what a file would give, without a database."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.progress import bars
    from trusswork._base.sources import account, remarks

    with bars() as progress:
        loaded = flags.reading(arguments).read(arguments.file, progress)
    lines = {
        "Format": loaded.format,
        "Nodes": f"{len(loaded.keys):,}",
        "Groups": "" if loaded.groups is None else f"{len(loaded.groups):,}",
        "Edges": f"{len(loaded.edges):,}",
        "Keys": ", ".join(map(repr, loaded.keys[:5])) + ", ..." * (len(loaded.keys) > 5),
        "Properties": ", ".join(loaded.properties),
        "Attributes": ", ".join(loaded.attribute_names),
    }
    text = [f"{title:12}{value}" for title, value in lines.items() if value] + remarks(loaded)
    output.report(arguments, account(loaded), "\n".join(text))
