"""What every request passes first: its Host, its origin and its token are checked. See docs/security.md."""

from collections.abc import Callable, Iterable

from starlette.requests import cookie_parser
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from trusswork._worker.credentials import Credentials
from trusswork._worker.replies import RefusedError

BRIDGE = "/bridge/"
SIGN_IN = "/sign-in"

_OPEN = frozenset(("/healthz", "/readyz", SIGN_IN))
_PAGES = frozenset(("/", SIGN_IN))
_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
# Added to each response that does not set them itself.
_HEADERS = {
    b"content-security-policy": b"default-src 'none'; frame-ancestors 'none'",
    b"cache-control": b"no-store",
    b"x-content-type-options": b"nosniff",
    b"referrer-policy": b"same-origin",
    b"cross-origin-resource-policy": b"same-origin",
}


def host_name(host: str) -> str:
    """Without the port, which a tunnel or a container's mapping may have changed."""
    if host.startswith("["):
        return host[1:].partition("]")[0].lower()
    return (host.partition(":")[0] if host.count(":") == 1 else host).lower()


class Guard:
    """Written as plain ASGI, not as Starlette middleware, which would slow every procedure call."""

    def __init__(
        self, app: ASGIApp, credentials: Credentials, hosts: Iterable[str], refused: Callable[[str], None]
    ) -> None:
        self._app = app
        self._credentials = credentials
        self._hosts = frozenset(map(host_name, (*_LOOPBACK_NAMES, *hosts)))
        self._refused = refused

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path, headers = scope["path"], dict(scope["headers"])
        if not path.startswith(BRIDGE):
            send = _with_headers(send)
        try:
            self._check_host(scope, headers)
            _check_origin(scope, headers)
            if path in _OPEN or self._has_token(headers) or self._has_session(path, headers):
                await self._app(scope, receive, send)
            elif path == "/" and b"authorization" not in headers:
                await RedirectResponse(f".{SIGN_IN}", 303)(scope, receive, send)
            else:
                raise RefusedError("token", "This needs the worker's token.")
        except RefusedError as refusal:
            self._refused(refusal.reason)
            await refusal.response()(scope, receive, send)

    def _check_host(self, scope: Scope, headers: dict[bytes, bytes]) -> None:
        """Stops DNS rebinding: a foreign page whose name resolves to this machine still sends that name."""
        name = host_name(headers.get(b"host", b"").decode("latin-1"))
        if name not in self._hosts and name != (scope.get("server") or (None,))[0]:
            raise RefusedError(
                "host",
                f"The worker does not answer to the name {name!r:.80}. If that name is right, start the "
                "worker with --allow-host and the name.",
            )

    def _has_token(self, headers: dict[bytes, bytes]) -> bool:
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        return scheme.lower() == b"bearer" and self._credentials.is_token(token)

    def _has_session(self, path: str, headers: dict[bytes, bytes]) -> bool:
        cookies = cookie_parser(headers.get(b"cookie", b"").decode("latin-1"))
        cookie = cookies.get(self._credentials.cookie_name, "")
        return not path.startswith(BRIDGE) and self._credentials.is_session(cookie)


def _check_origin(scope: Scope, headers: dict[bytes, bytes]) -> None:
    """Another site may link to a page, and nothing else. Either scheme will do, for a proxy may end TLS."""
    host, origin = headers.get(b"host", b""), headers.get(b"origin")
    own = origin is None or origin in (b"http://" + host, b"https://" + host)
    if headers.get(b"sec-fetch-site") in (b"cross-site", b"same-site"):
        followed = scope["method"] == "GET" and headers.get(b"sec-fetch-dest") == b"document"
        own = own and followed and scope["path"] in _PAGES
    if not own:
        raise RefusedError("origin", "The worker answers no request from another origin.")


def _with_headers(send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            own = list(message["headers"])
            names = {name for name, _ in own}
            message["headers"] = own + [header for header in _HEADERS.items() if header[0] not in names]
        await send(message)

    return sending
