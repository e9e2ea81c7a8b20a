"""Run the worker alone, for a Neo4j of your own."""

import argparse
import logging
import os
from contextlib import closing
from pathlib import Path

from trusswork._base.errors import InvalidArgumentError
from trusswork._cli import flags
from trusswork._searches.description import TIME_LIMIT

_LEAST_TOKEN_LENGTH = 16

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--uri", help="the Neo4j to log in to as NEO4J_USERNAME, with NEO4J_PASSWORD (default: NEO4J_URI)")
    add(
        "--database",
        nargs="+",
        action="extend",
        help="the databases to serve (default: NEO4J_DATABASE, or all)",
    )
    add(
        "--host",
        default="127.0.0.1",
        help="the address to listen on (default: 127.0.0.1, this machine alone)",
    )
    add("--port", type=int, default=8474, help="the port to listen on (default: 8474)")
    add(
        "--token-file",
        type=Path,
        metavar="FILE",
        help="the token that callers must show; made if missing (default: TRUSSWORK_TOKEN, else a file in "
        "TRUSSWORK_HOME)",
    )
    add(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="a host name by which callers may reach the worker; repeat it for each",
    )
    add("--certificate", type=Path, metavar="FILE", help="a PEM certificate chain, which switches TLS on")
    add("--private-key", type=Path, metavar="FILE", help="the certificate's PEM key")
    add(
        "--memory-budget",
        metavar="SIZE",
        help="for indexes held in memory, such as 500m or 8g; the rest are pulled (default: "
        "TRUSSWORK_MEMORY_BUDGET, else a quarter of the machine's)",
    )
    add("--log-format", choices=("json", "text"), help="(default: text on a terminal, else json)")
    add(
        "--slow-seconds",
        type=float,
        default=0.5,
        metavar="SECONDS",
        help="a search that takes this long is logged, and listed on the dashboard (default: 0.5)",
    )


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.budget import Budget
    from trusswork._store.login import Login
    from trusswork._worker import logs
    from trusswork._worker.logins import LoginGate

    if not 0 <= arguments.slow_seconds <= TIME_LIMIT.most:
        raise InvalidArgumentError(f"--slow-seconds must be from 0 to {TIME_LIMIT.most}.")
    budget = Budget.configured(arguments.memory_budget)
    login = Login.find(arguments.uri, flags.credentials(arguments), None)
    with closing(LoginGate(login)) as logins:
        token, file = _token(arguments.token_file)
        logs.configure(arguments.log_format, token)
        if file:
            _log.info("The token is in %s.", file)
        from trusswork._dashboard.routes import dashboard_routes
        from trusswork._worker.server import Address, serve

        address = Address(
            arguments.host, arguments.port, arguments.allow_host, arguments.certificate, arguments.private_key
        )
        databases = arguments.database or ([login.database] if login.database else [])
        serve(logins, databases, address, token, arguments.slow_seconds, budget, dashboard_routes)
        # The writers have ended, but other threads may still be waiting for Neo4j. Closing the driver under them
        # can crash, and an ordinary exit would wait for them without limit.
        logging.shutdown()
        os._exit(0)


def _token(file: Path | None) -> tuple[str, Path | None]:
    """The token, and the file that it came from."""
    from trusswork._base.home import Home, secret_in

    token = None if file else os.environ.get("TRUSSWORK_TOKEN")
    if not token:
        if file is None:
            (home := Home()).create()
            file = home.token_file
        token = secret_in(file)
    if len(token) < _LEAST_TOKEN_LENGTH or not all("!" <= character <= "~" for character in token):
        raise InvalidArgumentError(
            f"The token must be {_LEAST_TOKEN_LENGTH} or more ASCII characters, with no space."
        )
    return token, file
