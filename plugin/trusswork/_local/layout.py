"""Where a Neo4j that someone else installed keeps its files."""

import os
from dataclasses import dataclass
from pathlib import Path

# The Debian and RPM packages keep the settings apart from the home.
PACKAGE_HOME = Path("/var/lib/neo4j")
PACKAGE_SETTINGS = Path("/etc/neo4j/neo4j.conf")


@dataclass(frozen=True)
class Layout:
    home: Path
    settings: Path

    @classmethod
    def around(cls, plugins: Path) -> "Layout | None":
        """The installation that has this plugins folder, if there is one on this machine."""
        home = plugins.absolute().parent
        candidates = [home / "conf" / "neo4j.conf"]
        if home.resolve() == PACKAGE_HOME.resolve():
            candidates.insert(0, PACKAGE_SETTINGS)
        # Unlike Path.is_file, this does not raise in a folder that only Neo4j may enter.
        return next((cls(home, file) for file in candidates if os.access(file, os.F_OK)), None)

    @property
    def token_file(self) -> Path:
        """Where the bridge reads the token by default. In a Debian or RPM install, the worker makes the folder."""
        return self.home / "conf" / "trusswork.token"
