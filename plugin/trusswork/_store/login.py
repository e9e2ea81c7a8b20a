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
        return cls(uri, auth, database)

    def driver(self) -> neo4j.Driver:
        """A driver that has not connected yet."""
        try:
            return neo4j.GraphDatabase.driver(self.uri, auth=self.auth, telemetry_disabled=True)
        except (neo4j.exceptions.ConfigurationError, ValueError, TypeError, AttributeError) as error:
            raise InvalidArgumentError(f"The Neo4j URI cannot be used: {error}") from error
