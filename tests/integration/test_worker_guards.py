"""Each guard and limit of docs/security.md, against the running worker."""

import contextlib
import select
import socket
import time
from http.cookies import SimpleCookie

import networkx as nx
import pytest

from tests import cypher, servers, web
from trusswork._base.protocol import PROTOCOL
from trusswork._worker import credentials, jobs
from trusswork._worker.app import MOST_AT_ONCE
from trusswork._worker.protocol import MOST_CONNECTIONS, MOST_HEAD_BYTES
from trusswork._worker.replies import MOST_BODY_BYTES

STATUS = "/bridge/status"
WORKER = "/_dashboard/api/worker"


@pytest.fixture
def worker(instance):
    return web.client(instance.home.environment())


def sign_in(worker, **proof):
    reply = worker.send("/sign-in", proof or {"token": worker.token}, token=False)
    assert reply.status == 200
    (cookie,) = SimpleCookie(reply.headers["set-cookie"]).values()
    return cookie


def with_cookie(worker, path, cookie, value=None):
    return worker.send(path, web.about(), token=False, cookie=f"{cookie.key}={value or cookie.value}").status


@pytest.mark.parametrize(
    "path",
    [
        *("/metrics", STATUS, "/bridge/drop", "/bridge/unknown", WORKER, "/_dashboard/api/drop"),
        *("/_dashboard/code", "/_dashboard/sign-out", "/_dashboard/static/js/main.js"),
        *("/unknown", "/healthz/", "/healthz/../metrics", "/sign-in/more"),
    ],
)
def test_a_route_needs_the_token_whether_it_exists_or_not(worker, path):
    for method in ("GET", "POST", "DELETE", "OPTIONS"):
        reply = worker.send(path, method=method, token=False)
        assert (reply.status, reply.headers["www-authenticate"]) == (401, "Bearer")


def test_only_the_health_checks_and_the_sign_in_are_open(worker):
    for path in ("/healthz", "/readyz"):
        assert worker.send(path, token=False).json == {"status": "ok"}
    assert b"Worker token" in worker.send("/sign-in", token=False).body
    home = worker.send("/", token=False)
    assert (home.status, home.headers["location"], home.body) == (303, "./sign-in", b"")


def test_only_the_whole_token_will_do_and_only_in_its_header(worker):
    token, before = worker.token, worker.metric("trusswork_refusals_total", reason="token")
    wrong = ["Bearer", f"Bearer {token[:-1]}", f"Bearer {token}0", f"Basic {token}", token, "Bearer é"]
    assert {worker.send("/metrics", authorization=each).status for each in wrong} == {401}
    assert worker.send(f"/metrics?token={token}", token=False).status == 401
    assert worker.metric("trusswork_refusals_total", reason="token") == before + len(wrong) + 1
    for proof in ({}, {"token": token[:-1]}, {"token": [token]}, {"token": "\ud800"}, {"code": token}):
        reply = worker.send("/sign-in", proof, token=False)
        assert (reply.status, reply.headers["set-cookie"]) == (401, None)


def test_the_cookie_is_hidden_from_scripts_and_opens_the_dashboard_alone(worker):
    cookie = sign_in(worker)
    assert (cookie["httponly"], cookie["samesite"]) == (True, "strict")
    assert worker.token not in cookie.OutputString()
    assert with_cookie(worker, WORKER, cookie) == 200
    assert with_cookie(worker, STATUS, cookie) == with_cookie(worker, "/_dashboard/code", cookie) == 401
    for changed in (f"9{cookie.value}", cookie.value[:-1], "..", "é.é.é", worker.token):
        assert with_cookie(worker, WORKER, cookie, changed) == 401

    other = sign_in(worker)
    assert with_cookie(worker, "/_dashboard/sign-out", cookie) == 200
    assert (with_cookie(worker, WORKER, cookie), with_cookie(worker, WORKER, other)) == (401, 200)


def test_a_code_signs_in_once(worker):
    code = worker.send("/_dashboard/code", {}).json["code"]
    assert worker.send("/metrics", authorization=f"Bearer {code}").status == 401
    assert with_cookie(worker, WORKER, sign_in(worker, code=code)) == 200
    assert worker.send("/sign-in", {"code": code}, token=False).status == 401


def test_codes_and_sessions_lapse_and_a_session_ends_with_its_token(monkeypatch, tmp_path):
    held, now = credentials.Credentials("a" * 16, tmp_path), time.time()
    code, session = held.new_code(), held.new_session()
    assert credentials.Credentials("a" * 16, tmp_path).is_session(session)
    assert not credentials.Credentials("b" * 16, tmp_path).is_session(session)
    monkeypatch.setattr(time, "time", lambda: now + 2 * credentials.CODE_SECONDS)
    assert held.is_session(session) and not held.redeem(code)
    monkeypatch.setattr(time, "time", lambda: now + 2 * credentials.SESSION_SECONDS)
    assert not held.is_session(session)
    held.new_session()
    assert len(list(tmp_path.iterdir())) == 1


def test_a_session_that_has_ended_stays_ended_after_a_restart(tmp_path):
    (tmp_path / "unwritable").touch()
    for folder, lasts in ((tmp_path / "sessions", True), (tmp_path / "unwritable" / "sessions", False)):
        before = credentials.Credentials("a" * 16, folder)
        ended, kept = before.new_session(), before.new_session()
        before.end_session(ended)
        after = credentials.Credentials("a" * 16, folder)
        assert (before.is_session(ended), before.is_session(kept)) == (False, True)
        assert (after.is_session(ended), after.is_session(kept)) == (False, lasts)
    (file,) = (tmp_path / "sessions").iterdir()
    assert not credentials.Credentials("a" * 16, file.parent).is_session(file.name)


def test_a_foreign_host_is_refused_even_with_the_token(worker):
    for host in ("other.example", f"other.example:{worker.port}", "localhost.other.example", "worker", ""):
        for path in ("/metrics", "/healthz", "/sign-in"):
            reply = worker.send(path, host=host)
            assert reply.status == 403 and "--allow-host" in reply.json["message"]
    for host in ("localhost", f"LocalHost:{worker.port}", "127.0.0.1:9", "[::1]:9"):
        assert worker.send("/healthz", host=host).status == 200


def test_another_origin_is_refused_even_with_the_token(worker):
    for origin in ("https://other.example", "http://127.0.0.1:9", "null", f"{worker.url}.other.example"):
        for path in (STATUS, WORKER, "/sign-in"):
            reply = worker.send(path, web.about(token=worker.token), origin=origin)
            assert (reply.status, reply.headers["access-control-allow-origin"]) == (403, None)
    assert worker.send(WORKER, {}, origin=worker.url, sec_fetch_site="same-origin").status == 200


@pytest.mark.parametrize("site", ["cross-site", "same-site"])
def test_another_site_may_link_to_a_page_and_no_more(worker, site):
    assert worker.send("/", sec_fetch_site=site, sec_fetch_dest="document").status == 200
    for path, use in (("/", "iframe"), ("/metrics", "document"), ("/_dashboard/static/js/api.js", "script")):
        assert worker.send(path, sec_fetch_site=site, sec_fetch_dest=use).status == 403


@pytest.mark.parametrize("path", ["/", "/sign-in", "/metrics", "/unknown", "/_dashboard/static/base.css"])
def test_a_content_security_policy_is_set(worker, path):
    headers = worker.send(path).headers
    (policy,) = headers.get_all("content-security-policy")
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert not any(loose in policy for loose in ("unsafe", "http", "*"))
    assert headers["x-content-type-options"] == "nosniff"


def test_only_the_dashboards_own_files_are_served(worker):
    for name in ("../routes.py", "%2e%2e/routes.py", "js/../../routes.py", "js", ""):
        assert worker.send(f"/_dashboard/static/{name}").status == 404
    tag = worker.send("/_dashboard/static/base.css").headers["etag"]
    assert worker.send("/_dashboard/static/base.css", if_none_match=tag).status == 304


@pytest.mark.parametrize(
    ("path", "most"), [(STATUS, MOST_BODY_BYTES), (WORKER, MOST_BODY_BYTES), ("/sign-in", 4096)]
)
def test_a_body_has_a_limit(worker, path, most):
    body = f'{{"protocol": {PROTOCOL}, "token": "{worker.token}"}}'.encode().ljust(most)
    assert worker.send(path, body).status == 200
    # The refusal does not wait for the body, which here never comes.
    assert worker.send(path, method="POST", content_length=str(most + 1)).status == 413
    assert worker.send(path, iter([body, b" "])).status == 413


def test_headers_have_a_limit(worker):
    with socket.create_connection(("127.0.0.1", worker.port)) as connection:
        connection.sendall(b"GET /healthz HTTP/1.1\r\nLong: ".ljust(MOST_HEAD_BYTES + 1, b"x"))
        assert connection.recv(100).startswith(b"HTTP/1.1 400")


@pytest.mark.parametrize(
    "sent",
    [
        b"",
        b"GET /healthz HTTP/1.1\r\nHost: loc",
        b"POST /sign-in HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{",
    ],
    ids=["idle", "slow head", "slow body"],
)
def test_connections_have_a_limit_and_stalled_ones_make_way(instance, worker, db, sent):
    with contextlib.ExitStack() as stack:
        stalled = []
        with web.paused(instance.neo4j):
            at_work = worker.begin("/bridge/check", web.about())
            assert worker.send("/healthz").status == 200
            for _ in range(MOST_CONNECTIONS + 20):
                stalled.append(stack.enter_context(socket.create_connection(("127.0.0.1", worker.port), 5)))
                stalled[-1].sendall(sent)
            assert worker.send("/healthz").status == 200
        assert web.Reply.of(at_work).json["error"] == "UnknownGraphError"
        assert cypher.value(db, "CALL truss.status() YIELD up RETURN up")
        for oldest in stalled[:20]:
            with contextlib.suppress(ConnectionResetError):
                assert oldest.recv(1) == b""


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"\xff", b"[" * 4000], ids=lambda body: repr(body[:2]))
def test_a_body_must_be_a_json_object(worker, body):
    assert {worker.send(path, body).status for path in (STATUS, WORKER, "/sign-in")} == {400}


def test_query_lists_have_limits(worker):
    many = list(map(str, range(1001)))
    for path, nodes in (("/bridge/stream", "keys"), ("/_dashboard/api/search", "nodes")):
        for fields in ({nodes: many}, {nodes: ["1"], "options": {"attributes": many}}):
            reply = worker.send(path, web.about(search="search", **fields))
            assert reply.status == 400 and "at most 1000" in reply.json["message"]


@pytest.mark.parametrize(
    ("pool", "path", "other"),
    [("bridge", "/bridge/check", WORKER), ("dashboard", "/_dashboard/api/nodes", STATUS)],
)
def test_work_past_the_limit_is_refused_at_once_and_crowds_out_no_one_else(
    instance, worker, pool, path, other
):
    with web.paused(instance.neo4j):
        waiting = [worker.begin(path, web.about()) for _ in range(MOST_AT_ONCE[pool] + 1)]
        (answered,), _, _ = select.select([each.sock for each in waiting], [], [])
        refused = waiting.pop([each.sock for each in waiting].index(answered))
        reply = web.Reply.of(refused)
        assert (reply.status, reply.headers["retry-after"]) == (429, "1")
        assert worker.send(other, web.about()).status == worker.send("/healthz").status == 200
    assert {web.Reply.of(each).json["error"] for each in waiting} == {"UnknownGraphError"}


def test_jobs_have_a_limit(instance, worker):
    with web.paused(instance.neo4j):
        started = {worker.api("verify", graph=f"g{number}")["job"] for number in range(jobs.MOST_AT_ONCE)}
        assert "is under way" in worker.send("/_dashboard/api/drop", web.about(graph="g0")).json["message"]
        for path in ("/_dashboard/api/verify", "/bridge/verify"):
            assert "Try again when one has ended" in worker.send(path, web.about()).json["message"]
    servers.eventually(lambda: all(job["ended"] for job in worker.api("worker")["jobs"]))
    assert {job["id"] for job in worker.api("worker")["jobs"] if job["error"]} >= started


def test_hanging_up_cancels_a_search(instance, worker, db):
    cypher.indexed(db, nx.complete_graph(4))
    log = instance.worker.output
    hung_up, cancelled = (
        web.events(log, "hung_up"),
        worker.metric("trusswork_searches_total", outcome="cancelled"),
    )
    with web.paused(instance.neo4j):
        search = worker.begin("/bridge/stream", web.about(search="communities", keys=[0]))
        count = worker.api("worker")["searches"]  # by this answer, the request before it has been read
        search.close()
        servers.eventually(lambda: web.events(log, "hung_up") != hung_up)
    servers.eventually(lambda: worker.api("worker")["searches"] > count)
    assert worker.metric("trusswork_searches_total", outcome="cancelled") == cancelled + 1


def test_the_token_is_in_no_log(instance, worker):
    sign_in(worker)
    worker.send(f"/{worker.token}?token={worker.token}", token=False)
    worker.send("/bridge/check", web.about(graph=worker.token))
    assert web.events(instance.worker.output, "failed")[-1]["graph"] == "[token]"
    assert worker.token not in instance.worker.output.read_text()
