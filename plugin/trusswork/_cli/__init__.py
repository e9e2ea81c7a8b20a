"""The command line. A command imports what it needs when it runs, so that help and status start at once."""

import argparse
import importlib
import json
import os
import sys
from collections.abc import Sequence

from trusswork._base.errors import TrussworkError, public_name
from trusswork._cli import output

# Each is a module of `commands`: its docstring is its help, and it has `run` and perhaps `add_arguments`.
COMMANDS = (
    *("demo", "dashboard", "up", "down", "status", "env", "shell"),
    *(
        "inspect",
        "load",
        "suggest",
        "index",
        "alter",
        "list",
        "large-groups",
        "search",
        "components",
        "partition",
        "hierarchy",
        "measures",
        "changes",
        "evaluate",
        "sync",
        "outputs",
        "verify",
        "rebuild",
        "drop",
    ),
    *("serve", "jar", "compile"),
)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser("trusswork", description="Community search for graphs that live in Neo4j.")
    top.add_argument("--version", action="store_true", help="print the version")
    commands = top.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        module = importlib.import_module(f"trusswork._cli.commands.{name.replace('-', '_')}")
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        if hasattr(module, "add_arguments"):
            module.add_arguments(command)
        if name not in ("serve", "shell"):
            command.add_argument("--json", action="store_true", help="print JSON, for scripts")
        command.set_defaults(run=module.run)
    return top


def main(words: Sequence[str] | None = None) -> int:
    """Exits with 0 on success, 1 on failure, and 2 on a wrong command line."""
    output.escape_what_cannot_be_encoded()
    arguments = (top := parser()).parse_args(words)
    if arguments.version:
        from importlib import metadata

        print(f"trusswork {metadata.version('trusswork')}")
        return 0
    if "run" not in arguments:
        top.print_help()
        return 0
    try:
        return int(arguments.run(arguments) or 0)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        from neo4j.exceptions import DriverError, Neo4jError

        if not isinstance(error, TrussworkError | OSError | Neo4jError | DriverError):
            raise
        message = f"Neo4j says: {error.message}" if isinstance(error, Neo4jError) else str(error)
        if getattr(arguments, "json", False):
            name = public_name(error) if isinstance(error, TrussworkError) else "TrussworkError"
            print(json.dumps({"error": name, "message": message}))
        output.say(f"trusswork: {message}")
        return 1
