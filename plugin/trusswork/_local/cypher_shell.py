"""Neo4j's own command-line client, from its Maven jars."""

import os
from collections.abc import Sequence

from neo4j.exceptions import ServiceUnavailable

from trusswork._base.errors import UnavailableError
from trusswork._local import java
from trusswork._local.java import Say
from trusswork._store.login import Login


def command(login: Login, arguments: Sequence[str], say: Say) -> tuple[list[str], dict[str, str]]:
    """The command and its environment. The password is in the environment, which other users cannot read."""
    release = java.neo4j_release()
    notice = f"Fetching cypher-shell {release} with Maven (about 45 MB). This happens once."
    jars = java.fetched(f"cypher-shell-{release}", [f"org.neo4j:cypher-shell:{release}"], notice, say)
    jvm = [str(java.find_java()), "-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8", "-cp", str(jars / "*")]
    try:
        login.check_listener()
    except ServiceUnavailable as error:
        raise UnavailableError(f"Neo4j does not answer: {error}. Start it with: trusswork up.") from None
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("NEO4J_", "TRUSSWORK_"))
    }
    environment["NEO4J_URI"] = login.uri
    if login.auth:
        environment["NEO4J_USERNAME"], environment["NEO4J_PASSWORD"] = login.auth
    if login.database:
        environment["NEO4J_DATABASE"] = login.database
    return [*jvm, "org.neo4j.shell.Main", *arguments], environment
