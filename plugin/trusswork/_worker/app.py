"""The worker's HTTP routes."""

from collections.abc import Callable, Iterable

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route, Router
from starlette.types import ASGIApp, Receive, Scope, Send

from trusswork._base.home import Home
from trusswork._base.protocol import check_protocol
from trusswork._worker.actions import ACTIONS, Call
from trusswork._worker.credentials import Credentials
from trusswork._worker.guard import BRIDGE, Guard
from trusswork._worker.pool import RequestPool
from trusswork._worker.replies import RefusedError, read_object
from trusswork._worker.scrape import scrape
from trusswork._worker.service import Service

Dashboard = Callable[[Service, Credentials, RequestPool], list[Route]]  # makes its routes

MOST_AT_ONCE = {"bridge": 128, "dashboard": 16, "metrics": 4}

# /readyz needs no token, so it names no address, database or index.
_NOT_READY = {
    "neo4j": "Neo4j does not answer the worker.",
    "login": "Neo4j refuses the worker's user name or password, or has locked its account.",
    "database": "Neo4j has no database online that this worker is to serve.",
    "background": "A background task of the worker keeps failing. The worker's log says which.",
}


def application(service: Service, token: str, hosts: Iterable[str], dashboard: Dashboard) -> ASGIApp:
    """`hosts` are the host names that the worker answers to, beside those of loopback."""
    credentials = Credentials(token, Home().path / "sessions")
    pools = {name: RequestPool(name, width) for name, width in MOST_AT_ONCE.items()}
    for name, pool in pools.items():
        service.activity.metrics.in_flight.labels(name).set_function(pool.running.__len__)

    async def bridge(request: Request) -> Response:
        if (action := ACTIONS.get(request.path_params["action"])) is None:
            raise RefusedError("route", "The worker does not know this action. Upgrade it.")

        def checked(call: Call) -> object:
            check_protocol(call.fields.get("protocol"), "bridge")
            if action is ACTIONS["status"]:  # truss.status shows an error as `up: false` and its `message`
                service.check_ready()
            return action(call)

        return await pools["bridge"].answer(request, checked, Call(service, await read_object(request)))

    async def metrics(request: Request) -> Response:
        return await pools["metrics"].answer(request, scrape, Call(service, {}))

    async def alive(_: Request) -> Response:
        return JSONResponse({"status": "ok"})

    async def ready(_: Request) -> Response:
        if (obstacle := service.obstacle) is None:
            return JSONResponse({"status": "ok"})
        reason = obstacle.reason
        return JSONResponse({"status": "waiting", "reason": reason, "message": _NOT_READY[reason]}, 503)

    routes = [
        Route(BRIDGE + "{action}", bridge, methods=["POST"]),
        Route("/healthz", alive),
        Route("/readyz", ready),
        Route("/metrics", metrics),
        *dashboard(service, credentials, pools["dashboard"]),
    ]
    router = Router(routes, redirect_slashes=False, default=_unknown)
    return Guard(router, credentials, hosts, service.activity.refused)


async def _unknown(scope: Scope, receive: Receive, send: Send) -> None:
    raise RefusedError("route", "The worker has no such route.")
