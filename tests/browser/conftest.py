"""Headless Chromium on the dashboard of the real worker."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from trusswork._dashboard.link import sign_in_link

_NAMES = ("chromium", "chromium-browser", "google-chrome")
# No name resolves, so Chromium can reach nothing but the worker.
_FLAGS = ("--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
_PATIENCE_MILLIS = 60_000  # only ends a test that would hang


@pytest.fixture(scope="session", autouse=True)
def chromium():
    """Comes first, so that no Neo4j is started for tests that are skipped."""
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        pytest.skip("Chromium is not on the PATH. Install it, or name its program in CHROMIUM.")
    return program


@pytest.fixture(scope="module")
def browser(chromium):
    expect.set_options(timeout=_PATIENCE_MILLIS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_FLAGS)


@pytest.fixture
def settings(request, settings):
    """A test that stops the worker has the local instance, also where the others have containers."""
    local = "instance" in request.fixturenames
    return request.getfixturevalue("instance").home.environment() if local else settings


@pytest.fixture
def visitor(browser, settings, db):
    """A page that has not signed in. A script error, a broken policy or a request elsewhere fails the test."""
    url, problems = settings["TRUSSWORK_URL"], []
    with browser.new_context(base_url=url, permissions=["clipboard-read", "clipboard-write"]) as context:
        context.set_default_timeout(_PATIENCE_MILLIS)
        context.on("weberror", lambda failure: problems.append(failure.error))
        context.on("request", lambda request: request.url.startswith(url) or problems.append(request.url))
        context.on(
            "console", lambda line: "Content Security Policy" in line.text and problems.append(line.text)
        )
        yield context.new_page()
    assert problems == []


@pytest.fixture
def visit(visitor, settings):
    """Opens a view by a link that signs in, as `trusswork dashboard` does."""

    def at(view=""):
        visitor.goto(sign_in_link(settings["TRUSSWORK_URL"], settings["TRUSSWORK_TOKEN"], view=view)[0])
        visitor.get_by_role("button", name="Sign out").wait_for()
        return visitor

    return at
