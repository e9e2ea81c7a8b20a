"""Which Neo4j to connect to, and as whom."""

import os
from dataclasses import dataclass, field
from typing import Any

import neo4j

from trusswork._base.errors import InvalidArgumentError, UnavailableError
from trusswork._base.home import Home


@dataclass(frozen=True)
class Login:
    uri: str
    auth: Any = field(repr=False)
    database: str | None
    home: Home | None = None  # of the local instance, if this is its login

    @classmethod
    def find(cls, uri: str | None, auth: Any, database: str | None) -> "Login":
        """What is not given comes from the environment, or else from the local instance."""
        settings = dict(os.environ)
        if uri is None and not settings.get("NEO4J_URI"):
            if not Home().exists():
                raise UnavailableError(
                    "There is no Neo4j to connect to. Start a local one with: trusswork up. Or give a URI, "
                    "or set NEO4J_URI, NEO4J_USERNAME and NEO4J_PASSWORD."
                )
            settings = Home().environment()
        if uri is None or uri == settings.get("NEO4J_URI"):  # these credentials go to no other server
            uri, database = settings["NEO4J_URI"], database or settings.get("NEO4J_DATABASE") or None
            if auth is None and "NEO4J_PASSWORD" in settings:
                auth = settings.get("NEO4J_USERNAME", "neo4j"), settings["NEO4J_PASSWORD"]
        return cls(uri, auth, database, home if (home := Home()).is_login(uri, auth) else None)

    def check_listener(self) -> None:
        """Raise if the local instance's password would go to another program, which has taken its port."""
        if self.home is not None:
            from trusswork._base.daemon import Daemon

            if not Daemon(self.home.path, "neo4j").listens(port := int(self.uri.rpartition(":")[2])):
                raise neo4j.exceptions.ServiceUnavailable(
                    f"the local instance is not listening on port {port}"
                )

    def driver(self) -> neo4j.Driver:
        """A driver that has not connected yet."""
        try:
            return neo4j.GraphDatabase.driver(
                self.uri, auth=self.auth, telemetry_disabled=True, resolver=self._before_connecting
            )
        except (neo4j.exceptions.ConfigurationError, ValueError, TypeError, AttributeError) as error:
            raise InvalidArgumentError(f"The Neo4j URI cannot be used: {error}") from error

    def _before_connecting(self, address: neo4j.Address) -> list[neo4j.Address]:
        self.check_listener()
        return [address]
