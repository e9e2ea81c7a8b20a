"""Uvicorn's fast HTTP protocol, with limits that it lacks. They hold before any guard has seen a token."""

import asyncio
import time
from typing import cast

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

MOST_HEAD_BYTES = 2**16
MOST_CONNECTIONS = 512  # well above the requests that can be at work, and half the usual limit on open files
MOST_WAIT_SECONDS = 90.0  # for a caller to send a whole request, or to read on in a reply


class BoundedProtocol(HttpToolsProtocol):
    """One connection. Past `MOST_CONNECTIONS`, the one that has kept the worker waiting longest is closed.

    To refuse the newest instead would let idle or slow callers shut out the bridge.
    """

    _in_head = True
    _head_bytes = 0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._waiting_since = time.monotonic()
        self._timer = self.loop.call_later(MOST_WAIT_SECONDS, self._drop_if_stalled)
        if len(self.connections) > MOST_CONNECTIONS:
            waiting = (
                each for each in cast(set[BoundedProtocol], self.connections) if each._waits_for_caller
            )
            min(waiting, key=lambda each: each._waiting_since)._drop()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._in_head:
            self._head_bytes += len(data)
        super().data_received(data)
        if self._head_bytes > MOST_HEAD_BYTES and not self.transport.is_closing():
            self.send_400_response(f"A request's headers may have at most {MOST_HEAD_BYTES:,} bytes.")

    def on_headers_complete(self) -> None:
        self._in_head, self._head_bytes = False, 0
        super().on_headers_complete()

    def on_message_complete(self) -> None:
        self._in_head = True
        super().on_message_complete()

    def on_response_complete(self) -> None:
        self._waiting_since = time.monotonic()
        super().on_response_complete()

    def pause_writing(self) -> None:
        self._waiting_since = time.monotonic()
        super().pause_writing()

    @property
    def _waits_for_caller(self) -> bool:
        """False only while the worker has a whole request, and is working on it."""
        request = self.cycle
        return request is None or request.response_complete or request.more_body or self.flow.write_paused

    def _drop_if_stalled(self) -> None:
        waited = time.monotonic() - self._waiting_since if self._waits_for_caller else 0
        if waited >= MOST_WAIT_SECONDS:
            self._drop()
        else:
            self._timer = self.loop.call_later(MOST_WAIT_SECONDS - waited, self._drop_if_stalled)

    def _drop(self) -> None:
        self.connections.discard(self)
        self.transport.abort()
