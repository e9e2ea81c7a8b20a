"""The token, and what stands in for it in a browser: one-time codes and session cookies."""

import hmac
import logging
import os
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

CODE_SECONDS = 120
SESSION_SECONDS = 7 * 24 * 3600

_MOST_CODES = 100
_COOKIE = re.compile(r"[0-9]{1,12}\.[0-9a-f]{48,64}")

_log = logging.getLogger(__name__)


class Credentials:
    """Used on the event loop alone.

    Each session is an empty file in `folder`, so both signing in and signing out survive a restart of the worker.
    """

    def __init__(self, token: str, folder: Path) -> None:
        self._folder = folder
        self._token = token.encode()
        self._codes: dict[str, float] = {}  # by signature: when each ends
        self._unsaved: set[str] = set()  # the names of the sessions whose files could not be made
        # Browsers send a cookie to every port of a host, so two workers there need two names.
        self.cookie_name = f"trusswork_{self._signature('cookie name')[:8]}"

    def is_token(self, given: bytes) -> bool:
        return hmac.compare_digest(given, self._token)

    def new_code(self) -> str:
        code = secrets.token_urlsafe(24)
        self._codes = dict(list(self._codes.items())[1 - _MOST_CODES :])
        self._codes[self._signature(f"code {code}")] = time.time() + CODE_SECONDS
        return code

    def redeem(self, code: str) -> bool:
        return self._codes.pop(self._signature(f"code {code}"), 0) > time.time()

    def new_session(self) -> str:
        self._forget_lapsed()
        cookie = f"{int(time.time()) + SESSION_SECONDS}.{secrets.token_hex(24)}"
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._file(cookie).touch(0o600)
        except OSError as error:
            _log.info("The session will end when the worker stops, since it cannot be kept: %s", error)
            self._unsaved.add(self._file(cookie).name)
        return cookie

    def is_session(self, cookie: str) -> bool:
        if not _COOKIE.fullmatch(cookie) or _has_lapsed(cookie):
            return False
        file = self._file(cookie)
        return file.name in self._unsaved or os.path.exists(file)  # noqa: PTH110 (Path.exists may raise)

    def end_session(self, cookie: str) -> None:
        """Raises OSError if the session could not be ended."""
        if self.is_session(cookie):
            if (file := self._file(cookie)).name in self._unsaved:
                self._unsaved.remove(file.name)
            else:
                file.unlink(missing_ok=True)

    def _file(self, cookie: str) -> Path:
        """The name begins with the session's expiry. It does not reveal the cookie, and a new token voids it."""
        return self._folder / f"{cookie.partition('.')[0]}.{self._signature(f'session {cookie}')}"

    def _forget_lapsed(self) -> None:
        self._unsaved = {name for name in self._unsaved if not _has_lapsed(name)}
        with suppress(OSError):
            for file in self._folder.iterdir():
                if _COOKIE.fullmatch(file.name) and _has_lapsed(file.name):
                    file.unlink()

    def _signature(self, text: str) -> str:
        return hmac.new(self._token, text.encode(errors="backslashreplace"), "sha256").hexdigest()


def _has_lapsed(session: str) -> bool:
    return int(session.partition(".")[0]) <= time.time()
