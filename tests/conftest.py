"""One Neo4j with the bridge, and its worker, for all tests that need them. It starts on first use.

They run in containers where Docker answers, and else as a local instance. TRUSSWORK_TEST_LOCAL=1 asks for the
local one anyway, and TRUSSWORK_TEST_RELEASE=2026.10.2 for a local one of that release.
"""

import pytest

pytest.register_assert_rewrite("tests.outputs", "tests.cypher", "tests.definitions")

from tests import containers, cypher, servers  # noqa: E402

# What `make test` leaves to `make test-all`, beside the browser's tests. These suites of tests/integration kill or
# start servers, inject faults, run Spark, or build many indexes, for each of which Neo4j plans all statements anew.
SLOW = """
    administrators budget crashes definitions docs docstrings existing_server faults graphrag graphrag_pipeline
    guessed_keys hangs histories large_updates local lost_replies partition published_projections spark summaries
    ties without_bridge worker_dashboard worker_operation worker_readiness
"""


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left to make test-all")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser" or (
            item.path.parent.name == "integration" and item.path.stem.removeprefix("test_") in SLOW.split()
        ):
            item.add_marker(pytest.mark.slow)
        # Building the images may take longer than a test is given.
        if {"db", "settings"} & set(item.fixturenames) and containers.wanted():
            item.add_marker(pytest.mark.timeout(func_only=True))


@pytest.fixture(autouse=True)
def _no_other_server(monkeypatch, tmp_path_factory):
    """No test may reach the developer's own instance or Neo4j."""
    for name in ("NEO4J_URI", "NEO4J_USERNAME", "NEO4J_PASSWORD", "NEO4J_DATABASE", "TRUSSWORK_TOKEN"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TRUSSWORK_HOME", str(tmp_path_factory.getbasetemp() / "no-instance"))


@pytest.fixture(autouse=True)
def _up_starts_the_chosen_release(request, monkeypatch):
    if servers.CHOSEN_RELEASE and "instance" in request.fixturenames:
        chosen = servers.distribution()
        monkeypatch.setattr(type(chosen), "standard", lambda _: chosen)


@pytest.fixture(scope="session")
def instance(tmp_path_factory):
    """Always local, for tests that stop or kill its processes. They leave it up."""
    conf = *servers.PLAN_ONCE, f"dbms.trusswork.journal_limit={servers.JOURNAL_LIMIT}"
    with servers.running(tmp_path_factory.mktemp("instance"), conf=conf) as started:
        yield started


@pytest.fixture(scope="module")
def no_worker(instance):
    """For a module whose tests are the writer themselves."""
    servers.kill(instance.worker)
    yield
    instance.up()


@pytest.fixture(scope="session")
def settings(request):
    """What `trusswork env` would print. A test that has `instance` asks that instead."""
    if containers.wanted():
        with containers.running() as environment:
            yield environment
    else:
        yield request.getfixturevalue("instance").home.environment()


@pytest.fixture
def db(request, monkeypatch):
    """An empty database, which the command line finds too. For a test that has `instance`, it is in that."""
    if "instance" in request.fixturenames:
        settings = request.getfixturevalue("instance").home.environment()
    else:
        settings = request.getfixturevalue("settings")
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    with cypher.emptied(settings) as database:
        yield database
