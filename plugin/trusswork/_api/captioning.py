"""Reading a result's captions from Neo4j, which happens only when the result is exported or drawn."""

import logging
from dataclasses import dataclass

from neo4j.exceptions import DriverError, Neo4jError

from trusswork._base.errors import TrussworkError
from trusswork._base.keys import Key
from trusswork._results.result import Result
from trusswork._store.catalog.catalog import StoredIndex, entry_named
from trusswork._store.connection import Connection
from trusswork._store.graph import captions
from trusswork._store.login import Login

_log = logging.getLogger("trusswork")


@dataclass(frozen=True)
class CaptionReader:
    connection: Connection
    graph: str
    login: Login | None

    def attached_to(self, result: Result) -> Result:
        result._captions = self
        return result

    def __call__(self, keys: list[Key]) -> dict[Key, str]:
        """Gives no captions if they cannot be read, so a result can be saved after its server or index has gone."""
        try:
            return self._read(keys)
        except (TrussworkError, DriverError, Neo4jError) as error:
            _log.warning(
                "The members are given by their keys alone, since their captions cannot be read: %s", error
            )
            return {}

    def _read(self, keys: list[Key]) -> dict[Key, str]:
        try:
            return self._read_by(self.connection, keys)
        except DriverError:  # The Database has been closed.
            if self.login is None:
                raise
        with self.login.driver() as driver:
            return self._read_by(Connection(driver, self.connection.database), keys)

    def _read_by(self, connection: Connection, keys: list[Key]) -> dict[Key, str]:
        return captions.of(StoredIndex(connection, entry_named(connection, self.graph).definition), keys)
