"""The version of what the bridge, the worker and the Python client say to each other."""

from trusswork._base.errors import UnavailableError

# Goes up when they must be upgraded together. `Bridge.java` has it too.
PROTOCOL = 4

_UPGRADES = {
    "bridge": "Upgrade the bridge: put the jar of `trusswork jar` in Neo4j's plugins, and restart Neo4j.",
    "Python client": "Upgrade the trusswork package of that client.",
}


def check_protocol(version: object, who: str) -> None:
    """Refuse a bridge or a Python client of another release, and say which side is the older."""
    if version != PROTOCOL:
        newer = isinstance(version, int) and version > PROTOCOL
        remedy = "Upgrade the trusswork package of the worker and its clients." if newer else _UPGRADES[who]
        raise UnavailableError(
            f"The {who} speaks protocol {version!r:.20}, and this Trusswork {PROTOCOL}. {remedy}"
        )
