"""Print the local instance's addresses and secrets, as NAME=value."""

import argparse
import shlex

from trusswork._cli import output


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.home import Home

    settings = Home().environment()
    output.report(
        arguments, settings, "\n".join(f"{name}={shlex.quote(value)}" for name, value in settings.items())
    )
