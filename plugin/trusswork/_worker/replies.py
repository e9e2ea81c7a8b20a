"""Reading a request's JSON, and answering: with JSON, a stream of bytes, or a refusal."""

import itertools
import json
from collections.abc import Iterator
from typing import Any

from neo4j.exceptions import DriverError, Neo4jError
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse

from trusswork._base.errors import InvalidArgumentError, TrussworkError, UnavailableError, public_name

MOST_BODY_BYTES = 2**20

_CHUNK_BYTES = 2**18
_BYTES = "application/octet-stream"
_STATUS = {
    "InvalidArgumentError": 400,
    "UnknownGraphError": 404,
    "UnknownNodeError": 404,
    "IndexStateError": 409,
    "UnavailableError": 503,
    "TimeLimitError": 504,
}
_REFUSALS: dict[str, tuple[int, type[TrussworkError]]] = {
    "malformed": (400, InvalidArgumentError),
    "token": (401, UnavailableError),
    "host": (403, UnavailableError),
    "origin": (403, UnavailableError),
    "route": (404, UnavailableError),
    "size": (413, InvalidArgumentError),
    "busy": (429, UnavailableError),
}
REASONS = tuple(_REFUSALS)


class RefusedError(Exception):
    """A request that a guard or a limit turns away. `Guard` counts it, and sends the reply."""

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(message)
        self.reason = reason

    def response(self) -> Response:
        status, kind = _REFUSALS[self.reason]
        response = failure(kind(str(self)), status)
        if self.reason == "token":
            response.headers["www-authenticate"] = "Bearer"
        if self.reason == "busy":
            response.headers["retry-after"] = "1"
        return response


async def read_object(request: Request, most: int = MOST_BODY_BYTES) -> dict[str, Any]:
    """A body that is announced as too large is not read at all."""
    body, size = b"", int(request.headers.get("content-length", 0))
    try:
        if size <= most:
            async for chunk in request.stream():
                if (size := len(body := body + chunk)) > most:
                    break
        if size > most:
            raise RefusedError("size", f"This request may have at most {most:,} bytes.")
        if isinstance(fields := json.loads(body), dict):
            return fields
    except (ValueError, RecursionError, ClientDisconnect):
        pass
    raise RefusedError("malformed", "The request is no JSON object.")


def success(answer: Any) -> Response:
    if isinstance(answer, Response):
        return answer
    if isinstance(answer, Iterator):
        chunks = _chunks(answer)
        if len(first := next(chunks)) < _CHUNK_BYTES:
            return Response(first, media_type=_BYTES)
        return StreamingResponse(itertools.chain([first], chunks), media_type=_BYTES)
    return Response(json.dumps(answer, separators=(",", ":")), media_type="application/json")


def _chunks(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Join small pieces, so that each chunk but the last has at least `_CHUNK_BYTES`."""
    gathered, size = [], 0
    for piece in pieces:
        gathered.append(piece)
        if (size := size + len(piece)) >= _CHUNK_BYTES:
            yield b"".join(gathered)
            gathered, size = [], 0
    yield b"".join(gathered)


def failure(error: TrussworkError, status: int | None = None) -> Response:
    name = public_name(error)
    body = json.dumps({"error": name, "message": str(error)})
    return Response(body, status or _STATUS.get(name, 500), media_type="application/json")


def for_caller(error: Exception) -> TrussworkError:
    """The error as a caller may see it. A bug shows only its class, and the log has the rest."""
    if isinstance(error, TrussworkError):
        return error
    if isinstance(error, Neo4jError | DriverError):
        return UnavailableError(
            f"The worker's call to Neo4j failed: {getattr(error, 'message', None) or error}"
        )
    return TrussworkError(f"The worker failed with {type(error).__name__}. Its log has the rest.")
