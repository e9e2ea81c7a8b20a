"""The connection of a `Database`, in a program that may fork."""

import os
from typing import NoReturn

import neo4j

from trusswork._base.errors import UnavailableError
from trusswork._store.connection import Connection
from trusswork._store.login import Login

# The drivers of parent processes. Closing one, or letting it be collected, could end the parent's connections.
_inherited: list[neo4j.Driver] = []


class ClientConnection(Connection):
    """A forked process gets a driver of its own. On shared sockets it could read its parent's replies."""

    def __init__(self, driver: neo4j.Driver, database: str | None, login: Login | None) -> None:
        """`login` is None if the driver is the caller's."""
        self._login = login
        super().__init__(driver, database)

    @property
    def driver(self) -> neo4j.Driver:
        if self._process != os.getpid():
            if self._login is None:
                raise UnavailableError(
                    "This Database has a driver that was made before the process forked, and two processes cannot "
                    "share one. Call trusswork.connect in each process, or give it a URI instead of a driver."
                )
            _inherited.append(self._driver)
            self.driver = self._login.driver()
        return self._driver

    @driver.setter
    def driver(self, driver: neo4j.Driver) -> None:
        self._driver, self._process = driver, os.getpid()

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "A Database and its graphs cannot be pickled, since they hold a connection and its password. "
            "Call trusswork.connect in each process."
        )
