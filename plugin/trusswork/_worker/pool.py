"""Threads for one kind of caller, so that no kind can crowd out another. There is no queue."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from trusswork._base.errors import UnavailableError
from trusswork._worker.actions import Call
from trusswork._worker.replies import RefusedError, failure, for_caller, success

_HANG_UP_POLL_SECONDS = 0.1

_log = logging.getLogger(__name__)


class RequestPool:
    def __init__(self, name: str, width: int) -> None:
        self.name = name
        self.running: set[asyncio.Future[Response]] = set()
        self._width = width
        self._threads = ThreadPoolExecutor(width, f"trusswork-{name}")

    async def answer(self, request: Request, action: Callable[[Call], Any], call: Call) -> Response:
        """Carry out the action on a thread, and cancel it if the caller hangs up or the worker stops."""
        if len(self.running) >= self._width:
            raise RefusedError("busy", f"The worker is busy with {self._width} requests. Try again.")
        try:
            reply = asyncio.get_running_loop().run_in_executor(self._threads, _attempt, action, call, request)
        except RuntimeError as error:
            call.cancel()  # the executor has queued the call anyway, and must not run it later
            _log.warning("A request was refused for want of a thread: %s", error)
            raise RefusedError("busy", "The system gives the worker no more threads. Try again.") from None
        self.running.add(reply)
        reply.add_done_callback(self.running.discard)
        try:
            while not (await asyncio.wait([reply], timeout=_HANG_UP_POLL_SECONDS))[0]:
                if not call.cancelled and await request.is_disconnected():
                    call.cancel()
                    _log.info(
                        "A caller of %s has hung up.", request.scope["path"], extra={"event": "hung_up"}
                    )
        except asyncio.CancelledError:
            call.cancel()
            raise
        return reply.result()


def _attempt(action: Callable[[Call], Any], call: Call, request: Request) -> Response:
    try:
        if call.cancelled:
            raise UnavailableError("The request was cancelled before it began.")
        return success(action(call))
    except Exception as error:
        if not call.cancelled:
            where = {name: call.fields.get(name) for name in ("database", "graph", "search")}
            call.service.activity.failed(error, request.path_params.get("action", "metrics"), **where)
        return failure(for_caller(error))
