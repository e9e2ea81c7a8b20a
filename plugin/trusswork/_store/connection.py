"""Running statements on one database. Each is a transaction of its own, so a stalled client holds no lock."""

import array
import itertools
import logging
import random
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from enum import Enum
from functools import cached_property
from typing import Any, TypeVar

import neo4j
from neo4j.exceptions import (
    AuthError,
    ForbiddenOnReadOnlyDatabase,
    Neo4jError,
    NotALeader,
    ServiceUnavailable,
    SessionExpired,
    TokenExpired,
    TransientError,
)

from trusswork._base.errors import UnavailableError
from trusswork._base.protocol import check_protocol
from trusswork_queries import Statement, statement

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")
_RETRY_SECONDS = 30.0
_RENEWALS = 3  # how often one statement may renew its credentials
_ELECTION_SECONDS = 120.0  # to wait for a cluster's new leader. An election takes 20 s or more
_ELECTIONS = 3  # how often one piece of work may start over after an election

_log = logging.getLogger("trusswork")


class ConnectionLostError(UnavailableError):
    """The server went away, or is no longer the leader. A write that was under way may have been committed."""


class Role(Enum):
    """Who a transaction is. The bridge reads it from the transaction's metadata."""

    READER = "reader"
    USER = "user"  # a change to the graph like anyone's: the bridge journals it
    WRITER = "writer"  # the index's own write: the bridge ignores it
    CATALOG = "catalog"  # like WRITER, but the bridge and the workers then read the catalog again


class Unlogged(dict[str, Any]):
    """A parameter that holds long lists. The driver spells parameters out for its log, even if that is off."""

    def __repr__(self) -> str:
        return f"<{', '.join(self)}>"


class Connection:
    def __init__(self, driver: neo4j.Driver, database: str | None) -> None:
        self.driver = driver
        self.database = database

    @cached_property
    def bridge(self) -> bool:
        """Whether the server has the bridge. One of another release is refused, since it may not journal for us."""
        names = self.rows(statement("catalog/procedures"))[0]["names"]
        if names:
            told = "truss.internal.protocol" in names
            check_protocol(self.rows(statement("catalog/protocol"))[0]["protocol"] if told else 2, "bridge")
        return bool(names)

    @property
    def variants(self) -> tuple[str, ...]:
        """The variants of statements to use: `plain` if the server has no bridge."""
        return () if self.bridge else ("plain",)

    def forget(self) -> None:
        """Forget whether the server has the bridge, since a restart may change that."""
        vars(self).pop("bridge", None)

    def session(self) -> neo4j.Session:
        # Write access routes even reads to a cluster's leader, which alone is sure to be current.
        return self.driver.session(database=self.database, notifications_min_severity="OFF")

    def rows(
        self, text: str, role: Role = Role.READER, timeout: float | None = None, /, **parameters: Any
    ) -> list[neo4j.Record]:
        """Run a statement, again if Neo4j rolled it back over a conflict."""
        query = neo4j.Query(text, {"trusswork": role.value}, timeout)
        return self._retrying(lambda session: list(session.run(query, with_literals(text, parameters))), role)

    def column(self, text: str) -> Sequence[int]:
        """The integers of a read that has one column and many rows."""
        query = neo4j.Query(text, {"trusswork": Role.READER.value})
        return self._retrying(
            lambda session: array.array("q", (row[0] for row in session.run(query, with_literals(text, {})))),
            Role.READER,
        )

    def transact(self, work: Callable[[neo4j.Transaction], _Answer]) -> _Answer:
        """Run several statements as one transaction of the user's. An error rolls it back."""

        def attempt(session: neo4j.Session) -> _Answer:
            with session.begin_transaction({"trusswork": Role.USER.value}) as transaction:
                return work(transaction)

        return self._retrying(attempt, Role.USER)

    def across_elections(self, work: Callable[[], _Answer]) -> _Answer:
        """Do long work, and if a cluster changes its leader meanwhile, wait for the new one and start over.

        The last statement may or may not have been committed, so the work must clear up after its earlier run.
        """
        for _ in range(_ELECTIONS):
            try:
                return work()
            except ConnectionLostError as error:
                # Only a neo4j:// driver can find another server.
                if not isinstance(self.driver, neo4j.Neo4jDriver):
                    raise
                _log.warning("Waiting for a leader, to start over. %s", error)
                self._await_leader()
        return work()

    def _await_leader(self) -> None:
        give_up = time.monotonic() + _ELECTION_SECONDS
        while True:
            try:
                self.rows(statement("catalog/procedures"))
                return
            except ConnectionLostError:
                if time.monotonic() > give_up:
                    raise
                time.sleep(random.uniform(0.2, 0.5))

    def _retrying(self, work: Callable[[neo4j.Session], _Answer], role: Role) -> _Answer:
        give_up = time.monotonic() + _RETRY_SECONDS
        for attempt in itertools.count():
            try:
                with self.session() as session:
                    return work(session)
            except (ServiceUnavailable, SessionExpired) as error:
                # A pooled connection may have outlived the server. A write may have happened all the same.
                if attempt or role not in (Role.READER, Role.USER):
                    raise ConnectionLostError(
                        f"Neo4j does not answer: {str(error).splitlines()[0].split(' (')[0].rstrip('.:')}. "
                        "Start it (the local one: trusswork up), or check NEO4J_URI."
                    ) from error
            except AuthError as error:
                if error.is_retryable() and attempt < _RENEWALS:  # the driver has fetched new credentials
                    continue
                if isinstance(error, TokenExpired):
                    raise UnavailableError(
                        "The token with which Neo4j was reached has expired. Connect with a new one, or with an "
                        "AuthManager of the driver's that renews it."
                    ) from error
                raise UnavailableError(
                    "Neo4j refused the user name or password. Check NEO4J_USERNAME and NEO4J_PASSWORD."
                ) from error
            except Neo4jError as error:
                if (error.code or "").endswith(("DatabaseNotFound", "DatabaseUnavailable")):
                    lost = ConnectionLostError if isinstance(error, TransientError) else UnavailableError
                    raise lost(str(error.message)) from error
                if "Memory" in str(error.code):
                    raise UnavailableError(
                        f"Neo4j has too little memory for one batch: {error.message}"
                    ) from error
                if isinstance(error, NotALeader | ForbiddenOnReadOnlyDatabase) and time.monotonic() > give_up:
                    raise ConnectionLostError(f"Neo4j has no leader to write to: {error.message}") from error
                conflict = isinstance(error, TransientError)
                if not (conflict or str(error.code).endswith("EntityNotFound")) or time.monotonic() > give_up:
                    raise
                time.sleep(random.uniform(0, min(0.002 * 2**attempt, 0.5)))
        raise AssertionError("unreachable")


def with_literals(text: str, parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters, with those that the generated code in a statement brings."""
    return (
        parameters | {"literals": text.literals}
        if isinstance(text, Statement) and text.literals
        else parameters
    )


def batches(items: Sequence[_Item], size: int) -> Iterator[Sequence[_Item]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def ahead(
    work: Callable[[_Item], _Answer], items: Sequence[_Item], threads: int = 1
) -> Generator[_Answer, None, None]:
    """Like `map`, but the next answers, one for each thread, are being made while one is used."""
    if len(items) < 2:
        yield from map(work, items)
        return
    with ThreadPoolExecutor(threads, "trusswork-ahead") as pool:
        coming = deque[Future[_Answer]]()
        for item in items:
            ready = [coming.popleft().result()] if len(coming) == threads else []
            coming.append(pool.submit(work, item))
            yield from ready
        while coming:
            yield coming.popleft().result()
