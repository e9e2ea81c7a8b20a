"""The dashboard's routes. Only `/` and the sign-in are public: all under `PRIVATE` may change in any release."""

import asyncio
from collections.abc import Callable
from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from trusswork._dashboard import communities, finding, operate, overview, selection, writing
from trusswork._dashboard.answers import Answers
from trusswork._dashboard.histograms import Histograms
from trusswork._dashboard.link import CODE_ROUTE, PRIVATE
from trusswork._dashboard.maps import Maps
from trusswork._dashboard.pages import Pages
from trusswork._worker.actions import Call
from trusswork._worker.credentials import CODE_SECONDS, SESSION_SECONDS, Credentials
from trusswork._worker.guard import SIGN_IN
from trusswork._worker.pool import RequestPool
from trusswork._worker.replies import RefusedError, read_object, success
from trusswork._worker.service import Service

# Anyone may try to sign in, so a try gets little room and time.
_SIGN_IN_BYTES = 4096
_SIGN_IN_SECONDS = 10


def dashboard_routes(service: Service, credentials: Credentials, pool: RequestPool) -> list[Route]:
    pages, listed = Pages(), communities.Communities()
    answers = Answers(listed)
    actions: dict[str, Callable[[Call], Any]] = {
        **overview.ACTIONS,
        **operate.ACTIONS,
        **finding.ACTIONS,
        **selection.ACTIONS,
        "search": answers.search,
        "export": answers.export,
        "write": lambda call: writing.write_answer(call, answers.shown(call)),
        "write-ids": writing.write_ids,
        "write-measure": writing.write_measure,
        "communities": listed.page,
        "changes": communities.changes,
        "histogram": Histograms().of,
        "map": Maps().of,
    }

    async def api(request: Request) -> Response:
        if (action := actions.get(request.path_params["action"])) is None:
            raise RefusedError("route", "The worker does not know this action. Load the page again.")
        # A stamp lets a search skip catching up, so only the bridge may give one.
        return await pool.answer(request, action, Call(service, await read_object(request) | {"stamp": None}))

    async def sign_in(request: Request) -> Response:
        try:
            fields = await asyncio.wait_for(read_object(request, _SIGN_IN_BYTES), _SIGN_IN_SECONDS)
        except TimeoutError:
            raise RefusedError("malformed", "The request did not arrive in time.") from None
        if "code" in fields:
            if not credentials.redeem(str(fields["code"])):
                raise RefusedError("token", "That link has been used, or is too old. Ask for another.")
        elif not credentials.is_token(str(fields.get("token", "")).encode(errors="backslashreplace")):
            raise RefusedError("token", "That is not this worker's token.")
        return with_cookie(request, credentials.new_session(), SESSION_SECONDS)

    async def sign_out(request: Request) -> Response:
        credentials.end_session(request.cookies.get(credentials.cookie_name, ""))
        return with_cookie(request, "", 0)

    def with_cookie(request: Request, value: str, seconds: int) -> Response:
        response = success({})
        secure = request.headers.get("origin", request.scope["scheme"]).startswith("https")
        response.set_cookie(
            credentials.cookie_name, value, seconds, secure=secure, httponly=True, samesite="strict"
        )
        return response

    async def code(request: Request) -> Response:
        """A sign-in code needs the token. If a session could get one, it could renew itself for ever."""
        if not credentials.is_token(request.headers.get("authorization", "").partition(" ")[2].encode()):
            raise RefusedError("token", "This needs the worker's token.")
        return success({"code": credentials.new_code(), "seconds": CODE_SECONDS})

    return [
        Route("/", pages.dashboard),
        Route(SIGN_IN, pages.sign_in),
        Route(SIGN_IN, sign_in, methods=["POST"]),
        Route(CODE_ROUTE, code, methods=["POST"]),
        Route(PRIVATE + "sign-out", sign_out, methods=["POST"]),
        Route(PRIVATE + "api/{action}", api, methods=["POST"]),
        Route(PRIVATE + "static/{name:path}", pages.file),
    ]
