"""Run Cypher in Neo4j's own cypher-shell, logged in to the local instance."""

import argparse
import signal
import subprocess

from trusswork._cli import flags, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "cypher",
        nargs="?",
        metavar="CYPHER",
        help="statements to run (default: standard input, or a prompt on a terminal)",
    )
    add("--file", help="a file of statements to run")
    add(
        "--format",
        choices=("verbose", "plain"),
        help="tables, or plain lines (default: tables on a terminal)",
    )
    add("--param", action="append", default=[], metavar="MAP", help="parameters, such as \"{name: 'Vic'}\"")
    flags.add_connection(parser)


def run(arguments: argparse.Namespace) -> int:
    from trusswork._local import cypher_shell
    from trusswork._store.login import Login

    login = Login.find(arguments.uri, flags.credentials(arguments), arguments.database)
    words = [f"--{name}={value}" for name in ("file", "format") if (value := getattr(arguments, name))]
    words += [f"--param={each}" for each in arguments.param]
    words += [] if arguments.cypher is None else ["--", arguments.cypher]
    command, environment = cypher_shell.command(login, words, output.say)
    usual = signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the shell, where it ends a query.
    try:
        return 1 if subprocess.run(command, env=environment).returncode else 0
    finally:
        signal.signal(signal.SIGINT, usual)
