"""Starting and stopping the worker process."""

import gc
import ipaddress
import logging
import signal
import socket
import ssl
import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import uvicorn

from trusswork._api.compiling import compile_kernels
from trusswork._base.budget import Budget
from trusswork._base.errors import InvalidArgumentError, UnavailableError
from trusswork._worker.app import Dashboard, application
from trusswork._worker.logins import LoginGate
from trusswork._worker.protocol import BoundedProtocol
from trusswork._worker.service import Service

# Longer than the JVM keeps an idle connection, so the bridge never sends into one that is being closed.
_KEEP_ALIVE_SECONDS = 75
_DRAIN_SECONDS = 10
# A search that is ready should not wait Python's usual 5 ms for a thread that is storing.
_SWITCH_SECONDS = 0.0005

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Address:
    """Where the worker listens, and under which other names."""

    host: str
    port: int
    names: Collection[str] = ()
    certificate: Path | None = None
    private_key: Path | None = None  # may be in the certificate's file

    @property
    def url(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'https' if self.certificate else 'http'}://{host}:{self.port}"

    @property
    def exposed(self) -> bool:
        """Whether the token would cross a network in the clear."""
        try:
            loopback = ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            loopback = self.host == "localhost"
        return not (loopback or self.certificate)

    def check(self) -> None:
        """Raise an error that names the wrong flag. Called before the slow loading of the kernels."""
        if not self.host:
            raise InvalidArgumentError("--host is empty. To listen on every address, say 0.0.0.0.")
        if self.private_key and not self.certificate:
            raise InvalidArgumentError("--private-key needs --certificate.")
        if self.certificate:
            try:
                ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(
                    self.certificate, self.private_key, ""
                )
            except OSError as error:
                raise InvalidArgumentError(
                    "--certificate and --private-key must be readable PEM files that belong together, with no "
                    f"passphrase: {error}"
                ) from None


def serve(
    logins: LoginGate,
    databases: Collection[str],
    address: Address,
    token: str,
    slow_seconds: float,
    budget: Budget,
    dashboard: Dashboard,
) -> None:
    """Run until SIGINT or SIGTERM."""
    address.check()
    listener = _listen(address.host, address.port)
    compile_kernels(_log.info)
    gc.freeze()  # Numba's many objects never die, so the garbage collector need not visit them
    sys.setswitchinterval(_SWITCH_SECONDS)

    service = Service(
        logins, databases, f"worker {socket.gethostname()}:{address.port}", slow_seconds, budget
    )
    config = uvicorn.Config(
        application(service, token, (address.host, *address.names), dashboard),
        interface="asgi3",
        http=BoundedProtocol,
        ws="none",
        ssl_certfile=address.certificate,
        ssl_keyfile=address.private_key,
        log_config=None,
        log_level="error",  # its warnings are about callers' malformed requests
        access_log=False,
        server_header=False,
        proxy_headers=False,
        lifespan="off",
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
    )
    server = uvicorn.Server(config)
    # Uvicorn raises the signal again when it is done, which would end the process before the writers.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: setattr(server, "should_exit", True))
    _log.info("Listening on %s.", address.url, extra={"event": "listening", "fields": {"url": address.url}})
    if address.exposed:
        _log.warning(
            "The worker listens beyond loopback without TLS, so whoever can read the network can read the "
            "token. Give --certificate and --private-key, unless the network is private."
        )
    try:
        server.run([listener])
    finally:
        _log.info("Finishing the batches that are being stored.", extra={"event": "stopping"})
        service.stop()
        _log.info("Stopped.", extra={"event": "stopped"})


def _listen(host: str, port: int) -> socket.socket:
    """Bind the port early, so that a busy one is reported at once. Callers are refused until Uvicorn runs."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, proto=socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except (OSError, OverflowError) as error:
        listener.close()
        raise UnavailableError(
            f"The worker cannot listen on {host}:{port}: {error}. Choose another --port."
        ) from None
    return listener
