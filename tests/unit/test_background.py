"""Background threads outlive errors, a system that has no more threads among them, and report them."""

import asyncio
import threading
from types import SimpleNamespace

import pytest

from tests.servers import eventually
from trusswork._base import background, deadline
from trusswork._base.errors import UnavailableError
from trusswork._worker.actions import Call
from trusswork._worker.activity import Activity
from trusswork._worker.jobs import Jobs
from trusswork._worker.pool import RequestPool
from trusswork._worker.replies import RefusedError


def no_thread(_):
    raise RuntimeError("can't start new thread")


@pytest.mark.parametrize("kind", [RuntimeError, MemoryError, SystemExit, UnavailableError])
def test_a_loop_outlives_any_error_and_reports_it_until_it_ends(kind, caplog):
    stopping, mended, steps = threading.Event(), threading.Event(), []

    def step():
        steps.append(None)
        if not mended.wait(0.001):
            raise kind("broken")

    def reported():
        return [each for each in background.failures() if each.startswith("Counting failed: ")]

    thread = background.Loop("test", "Counting", step, stopping, 0.001).start()
    try:
        eventually(lambda: len(steps) > 3)
        assert "broken" in reported()[0]
        assert len([each for each in caplog.messages if "Counting" in each]) == 1
        mended.set()
        eventually(lambda: not reported())
        assert thread.is_alive()
    finally:
        stopping.set()
        thread.join()


def test_no_search_runs_without_the_thread_that_would_stop_it(monkeypatch):
    monkeypatch.setattr(deadline, "_watchdog", deadline._Watchdog())
    with monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", no_thread)
        with pytest.raises(UnavailableError, match="can't start new thread"), deadline.Deadline(0.01):
            pass
    for _ in range(2):
        with deadline.Deadline(0.01) as limit:
            eventually(lambda limit=limit: limit.stop[0])


def test_a_job_that_gets_no_thread_has_ended(monkeypatch):
    jobs = Jobs(Activity("0", 1.0))
    with monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", no_thread)
        with pytest.raises(UnavailableError):
            jobs.start("verify", "neo4j", "social", lambda _: [])
    assert "can't start new thread" in jobs.listed("neo4j")[0]["error"]
    jobs.start("verify", "neo4j", "social", lambda _: ["a difference"])
    assert eventually(lambda: jobs.listed("neo4j")[0]["differences"]) == ["a difference"]


def test_a_request_that_gets_no_thread_is_refused_and_never_carried_out(monkeypatch):
    pool, done = RequestPool("test", 1), []

    def ask(name):
        request = SimpleNamespace(is_disconnected=lambda: asyncio.sleep(0, False))
        return asyncio.run(pool.answer(request, lambda _: done.append(name), Call(None, {})))

    with monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", no_thread)
        with pytest.raises(RefusedError, match="no more threads"):
            ask("refused")
    assert ask("later").status_code == 200
    assert done == ["later"]
