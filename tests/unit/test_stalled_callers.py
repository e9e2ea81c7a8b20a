"""The worker's HTTP protocol closes a connection whose caller stalls, and not one that waits for its answer."""

import asyncio
import socket

import uvicorn
from starlette.responses import Response

from trusswork._worker import protocol


def test_a_stalled_caller_is_dropped_and_a_slow_answer_is_not(monkeypatch):
    monkeypatch.setattr(protocol, "MOST_WAIT_SECONDS", 0.2)

    async def scenario(listener):
        dropped = asyncio.Event()

        async def app(scope, receive, send):
            await dropped.wait()
            await Response("done")(scope, receive, send)

        config = uvicorn.Config(
            app, http=protocol.BoundedProtocol, lifespan="off", log_config=None, ws="none"
        )
        server, callers = uvicorn.Server(config), []
        for sent in (b"GET / HTTP/1.1\r\nConnection: close\r\n\r\n", b"", b"GET / HT"):
            callers.append(await asyncio.open_connection(*listener.getsockname()))
            callers[-1][1].write(sent)
        serving = asyncio.create_task(server.serve([listener]))
        assert [await reader.read() for reader, _ in callers[1:]] == [b"", b""]
        dropped.set()
        assert (await callers[0][0].read()).endswith(b"done")
        for _, writer in callers:
            writer.close()
        server.should_exit = True
        await serving

    with socket.create_server(("127.0.0.1", 0)) as listener:
        asyncio.run(scenario(listener))
