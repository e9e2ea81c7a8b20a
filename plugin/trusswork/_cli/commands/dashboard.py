"""Open the dashboard in a browser, signed in."""

import argparse
import os
from pathlib import Path

from trusswork._base.errors import UnavailableError
from trusswork._cli import output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--url", help="the worker's address (default: TRUSSWORK_URL, or the local instance)")
    add(
        "--token-file",
        type=Path,
        metavar="FILE",
        help="the worker's token (default: TRUSSWORK_TOKEN, or the local one)",
    )
    add("--certificate", type=Path, metavar="FILE", help="a PEM certificate to trust, for a worker with TLS")
    add("--no-browser", action="store_true", help="only print the link")


def run(arguments: argparse.Namespace) -> None:
    from trusswork._dashboard import link

    url, token = _worker(arguments)
    address, seconds = link.sign_in_link(url, token, arguments.certificate)
    if link.someone_is_there() and not (arguments.no_browser or arguments.json):
        link.open_in_browser(address)
    output.report(
        arguments,
        {"url": url, "link": address, "seconds": seconds},
        f"The dashboard is at {url}. This link signs you in, once, within {seconds} seconds:\n{address}",
    )


def _worker(arguments: argparse.Namespace) -> tuple[str, str]:
    """The local token is sent to no other machine."""
    from trusswork._base.daemon import Daemon
    from trusswork._base.home import LOOPBACK, Home
    from trusswork._dashboard.link import parts_of
    from trusswork._local.instance import USUAL_PORTS

    home = Home()
    local = f"http://{LOOPBACK}:{(home.ports() or USUAL_PORTS)['worker']}"
    url = arguments.url or os.environ.get("TRUSSWORK_URL") or local
    is_local = url == local and home.exists() and not (arguments.url or arguments.token_file)
    if is_local and not Daemon(home.path, "worker").listens(home.ports()["worker"]):
        raise UnavailableError(f"The local worker is not listening at {url}. Start it with: trusswork up.")
    if arguments.token_file:
        return url, arguments.token_file.read_text("utf-8-sig", "replace").strip()
    if token := os.environ.get("TRUSSWORK_TOKEN"):
        return url, token
    if parts_of(url).hostname in (LOOPBACK, "localhost", "::1") and home.token_file.is_file():
        return url, home.token_file.read_text().strip()
    raise UnavailableError(
        f"There is no token for the worker at {url}. Start a local one with: trusswork up. Or set "
        "TRUSSWORK_TOKEN, or --token-file."
    )
