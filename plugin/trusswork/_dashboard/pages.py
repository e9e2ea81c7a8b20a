"""The two pages and their files. All are read once, so no request names a path on the disk."""

import base64
import hashlib
from pathlib import Path

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from trusswork._worker.replies import RefusedError

_FOLDER = Path(__file__).parent / "static"
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript"}
_POLICY = (
    "default-src 'none'; script-src {script}; style-src {style}; img-src data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)


class Pages:
    def __init__(self) -> None:
        self._files = {
            path.relative_to(_FOLDER).as_posix(): (content := path.read_bytes(), f'"{_digest(content)}"')
            for path in _FOLDER.rglob("*")
            if path.suffix in _MEDIA_TYPES
        }
        icon = "data:image/svg+xml;base64," + base64.b64encode(_text("icon.svg").encode()).decode()
        self._dashboard = _text("dashboard.html").replace("{icon}", icon)
        self._dashboard_policy = _POLICY.format(script="'self'", style="'self'")
        # Whoever has not signed in can fetch no file, so the sign-in page has its script and style inline.
        script, style = _text("js/sign-in.js"), _text("base.css") + _text("sign-in.css")
        self._sign_in = _text("sign-in.html").format(icon=icon, script=script, style=style)
        self._sign_in_policy = _POLICY.format(
            script=f"'sha256-{_digest(script.encode())}'", style=f"'sha256-{_digest(style.encode())}'"
        )

    async def dashboard(self, _: Request) -> Response:
        return HTMLResponse(self._dashboard, headers={"content-security-policy": self._dashboard_policy})

    async def sign_in(self, _: Request) -> Response:
        return HTMLResponse(self._sign_in, headers={"content-security-policy": self._sign_in_policy})

    async def file(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in self._files:
            raise RefusedError("route", "The dashboard has no such file.")
        content, tag = self._files[name]
        headers = {"etag": tag, "cache-control": "private, no-cache"}
        if request.headers.get("if-none-match") == tag:
            return Response(None, 304, headers)
        return Response(content, 200, headers, _MEDIA_TYPES[Path(name).suffix])


def _text(name: str) -> str:
    return (_FOLDER / name).read_text("utf-8")


def _digest(content: bytes) -> str:
    return base64.b64encode(hashlib.sha256(content).digest()).decode()
