"""Show what a file would give, without a database."""

import argparse

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.progress import bars
    from trusswork._base.sources import account, read_source, remarks

    with bars() as progress:
        loaded = read_source(arguments.file, progress, **flags.reading(arguments))
    lines = {
        "Format": loaded.format,
        "Nodes": f"{len(loaded.keys):,}",
        "Edges": f"{len(loaded.edges):,}",
        "Keys": ", ".join(map(repr, loaded.keys[:5])) + ", ..." * (len(loaded.keys) > 5),
        "Properties": ", ".join(loaded.properties),
        "Attributes": ", ".join(loaded.attribute_names),
    }
    text = [f"{title:12}{value}" for title, value in lines.items() if value] + remarks(loaded)
    output.report(arguments, account(loaded), "\n".join(text))
