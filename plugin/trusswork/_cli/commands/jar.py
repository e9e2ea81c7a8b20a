"""Build the bridge, for the plugins folder of a Neo4j of your own."""

import argparse
import shutil
from pathlib import Path

from trusswork._cli import output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="FOLDER", nargs="?", type=Path, help="where to put it (default: print where it is)"
    )


def run(arguments: argparse.Namespace) -> None:
    from trusswork._local.java import bridge_jar

    jar = bridge_jar(output.say)
    if arguments.folder:
        arguments.folder.mkdir(parents=True, exist_ok=True)
        # By renaming, since a running Neo4j may have the old jar open.
        draft = shutil.copyfile(jar, arguments.folder / f"{jar.name}.new")
        jar = draft.replace(arguments.folder / jar.name)
    output.report(arguments, {"jar": str(jar)}, str(jar))
