"""The worker's driver, which does not keep trying a password that Neo4j has refused.

After three wrong passwords in a row, Neo4j locks the account for 5 s, and again after each further one.
The worker's threads share one driver, and each of them may open a connection, which is a login. So before any
connection is opened, one trial login is made for all the threads that are waiting. After a refusal, none is opened
until the next trial is due. Connections that are open already stay in use.
"""

import threading
import time
from contextlib import suppress

import neo4j
from neo4j.exceptions import DriverError, Neo4jError, ServiceUnavailable, SessionExpired

from trusswork._base.errors import UnavailableError
from trusswork._store.login import Login

FIRST_WAIT_SECONDS = 30.0  # doubled after each refusal
LONGEST_WAIT_SECONDS = 600.0

_LOCKED_WAIT_SECONDS = 10.0
_REFUSED = (
    "Neo4j refused the user name or password of the worker. Correct NEO4J_USERNAME and NEO4J_PASSWORD, and "
    "restart the worker. The worker seldom retries, since failed logins lock the account."
)
_LOCKED = "Neo4j has locked the worker's account after too many failed logins. The worker will try again."


class LoginGate:
    def __init__(self, login: Login) -> None:
        self.refusal: str | None = None  # why no connection may be opened
        self._trial_driver = login.driver()
        self._lock = threading.Lock()
        self._trials = 0
        self._unreachable: str | None = None  # why the last trial got no verdict
        self._next_trial = 0.0
        self._wait = FIRST_WAIT_SECONDS
        # The resolver is the one hook that the driver calls for new connections only. An auth manager is also
        # asked for pooled ones, and the pool loses a connection if it raises.
        self.driver = neo4j.GraphDatabase.driver(
            login.uri, auth=login.auth, telemetry_disabled=True, resolver=self._before_connecting
        )

    def check(self) -> None:
        """Raise unless Neo4j accepts the password. A trial that ends while this waits for its turn counts."""
        trials = self._trials
        with self._lock:
            if trials == self._trials and time.monotonic() >= self._next_trial:
                self._try()
                self._trials += 1
            if self.refusal:
                raise UnavailableError(self.refusal)
            if self._unreachable:
                raise ServiceUnavailable(self._unreachable)

    def close(self) -> None:
        self.driver.close()
        self._trial_driver.close()

    def _before_connecting(self, address: neo4j.Address) -> list[neo4j.Address]:
        self.check()
        return [address]

    def _try(self) -> None:
        self._unreachable = None
        try:
            accepted = self._log_in()
        except DriverError as error:
            self._unreachable = str(error)
            return
        except Neo4jError as error:
            if not str(error.code).endswith("AuthenticationRateLimit"):
                raise
            self.refusal, self._next_trial = _LOCKED, time.monotonic() + _LOCKED_WAIT_SECONDS
            return
        if accepted:
            self.refusal, self._wait = None, FIRST_WAIT_SECONDS
        else:
            self.refusal, self._next_trial = _REFUSED, time.monotonic() + self._wait
            self._wait = min(2 * self._wait, LONGEST_WAIT_SECONDS)

    def _log_in(self) -> bool:
        # Try twice, since the pooled connection may have outlived the server.
        with suppress(ServiceUnavailable, SessionExpired):
            return self._trial_driver.verify_authentication()
        return self._trial_driver.verify_authentication()
