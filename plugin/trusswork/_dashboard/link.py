"""Opening the dashboard from a terminal. The token goes to the worker alone; the browser gets a one-time code."""

import http.client
import json
import os
import ssl
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

from trusswork._base.errors import InvalidArgumentError, UnavailableError

PRIVATE = "/_dashboard/"
CODE_ROUTE = PRIVATE + "code"

_TIMEOUT_SECONDS = 10


def parts_of(url: str) -> SplitResult:
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts
    raise InvalidArgumentError(f"The worker's address is like http://127.0.0.1:8474, not {url!r:.80}.")


def sign_in_link(url: str, token: str, certificate: Path | None = None, view: str = "") -> tuple[str, int]:
    """A link that signs in once and goes on to `view`, and for how many seconds it is good."""
    parts = parts_of(url := url.rstrip("/"))
    host = str(parts.hostname)
    if parts.scheme == "https":
        trust = ssl.create_default_context(cafile=certificate)
        worker: http.client.HTTPConnection = http.client.HTTPSConnection(
            host, parts.port, timeout=_TIMEOUT_SECONDS, context=trust
        )
    else:
        worker = http.client.HTTPConnection(host, parts.port, timeout=_TIMEOUT_SECONDS)
    try:
        with closing(worker):
            worker.request("POST", parts.path + CODE_ROUTE, headers={"Authorization": f"Bearer {token}"})
            reply = worker.getresponse()
            fields = json.loads(reply.read())
        if reply.status == 401:
            raise UnavailableError(
                f"The worker at {url} has another token. Set TRUSSWORK_TOKEN, or --token-file."
            )
        if reply.status != 200:
            raise UnavailableError(str(fields["message"]))
        # A browser sends what follows # to no server.
        return f"{url}/sign-in#code={fields['code']}{view}", int(fields["seconds"])
    except ssl.SSLCertVerificationError as error:
        raise UnavailableError(
            f"The certificate of {url} is not trusted: {error.verify_message}. Name its file with --certificate."
        ) from None
    except OSError as error:
        raise UnavailableError(
            f"The worker at {url} does not answer ({error.strerror or error}). Start it with: trusswork up."
        ) from None
    except (http.client.HTTPException, ValueError, KeyError, TypeError):
        raise UnavailableError(f"What answers at {url} is no Trusswork worker.") from None


def someone_is_there() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def open_in_browser(link: str) -> None:
    """Never waits, and never fails. With no TERM, Python does not fall back on a text browser."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if name != "TERM" and not name.startswith(("NEO4J_", "TRUSSWORK_"))
    }
    with suppress(OSError):
        subprocess.Popen(
            [sys.executable, "-I", "-m", "webbrowser", "-t", link],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
