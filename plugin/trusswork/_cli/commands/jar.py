"""Build the bridge, for the plugins folder of a Neo4j of your own."""

import argparse
import shlex
import shutil
from pathlib import Path

from trusswork._base.errors import UnavailableError
from trusswork._cli import output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="FOLDER",
        nargs="?",
        type=Path,
        help="where to put the jar (default: print its path)",
    )


def run(arguments: argparse.Namespace) -> None:
    from trusswork._local.java import bridge_jar

    jar = bridge_jar(output.say)
    if arguments.folder:
        jar = _install(jar, arguments.folder)
        output.say(_next_steps(arguments.folder))
    output.report(arguments, {"jar": str(jar)}, str(jar))


def _install(jar: Path, folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # By renaming, since a running Neo4j may have the old jar open.
        draft = shutil.copyfile(jar, folder / f"{jar.name}.new")
        draft.chmod(0o644)  # Neo4j's account must read it, whatever the installer's umask
        return draft.replace(folder / jar.name)
    except OSError as error:
        raise UnavailableError(
            f"The jar cannot be put in {folder}: {error.strerror}. Name Neo4j's plugins folder (on Debian and "
            f"RPM, /var/lib/neo4j/plugins), and use an account that may write there. Or copy {jar} yourself."
        ) from None


def _next_steps(folder: Path) -> str:
    from trusswork._local import layout

    if found := layout.Layout.around(folder):
        return (
            f"This Neo4j has its settings in {found.settings}. Restart it, and start the worker under its "
            f"account:\n  trusswork serve --uri URI --token-file {shlex.quote(str(found.token_file))}"
        )
    packaged = f" The packaged Neo4j loads plugins from {layout.PACKAGE_HOME / 'plugins'}."
    return (
        f"{folder.resolve()} is not the plugins folder of a Neo4j, so copy the jar to one."
        + packaged * layout.PACKAGE_SETTINGS.parent.is_dir()
    )
