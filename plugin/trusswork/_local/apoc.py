"""APOC Core for the local instance. The pipelines of neo4j-graphrag need it."""

import re
import shutil
from pathlib import Path

from trusswork._base.home import Home
from trusswork._local import java
from trusswork._local.java import Say

RELEASE = "5.26.19"
_ARTIFACTS = [
    f"org.neo4j.procedure:apoc-core:{RELEASE}",
    f"org.neo4j.procedure:apoc-common:{RELEASE}",
    # This APOC starts Hadoop's file system when Java first parses a URL, and Neo4j 5.26.30 has Hadoop without the
    # libraries that it needs. Without these, every URL in the server fails, the worker's too.
    "com.fasterxml.woodstox:woodstox-core:5.4.0",
    "org.apache.commons:commons-collections4:4.4",
    "org.apache.hadoop.thirdparty:hadoop-shaded-guava:1.5.0",
]

# These procedures read the schema through Neo4j's internal API, which Neo4j must be told to allow.
_SETTING, _ALLOWED = "dbms.security.procedures.unrestricted", "apoc.meta.*,apoc.schema.*"


def install(home: Home, say: Say) -> bool:
    """Put APOC among the instance's plugins, for the next start. False if an APOC is there already."""
    plugins = home.neo4j / "plugins"
    if any(plugins.glob("apoc*core*.jar")):
        return False
    notice = f"Fetching APOC Core {RELEASE} with Maven (8 MB). This happens once."
    jars = java.fetched(f"apoc-core-{RELEASE}", _ARTIFACTS, notice, say)
    # Plugins come first on the class path, so a second copy of one of Neo4j's libraries would replace it.
    present = set(map(_artifact, java.neo4j_jars(java.neo4j_release(), say).iterdir()))
    home.create()
    _allow(home.path / "neo4j.conf", say)
    plugins.mkdir(exist_ok=True)
    # The core comes last, since its presence marks the installation as complete.
    for jar in sorted(jars.iterdir(), key=lambda jar: _artifact(jar) == "apoc-core"):
        if _artifact(jar) not in present:
            Path(shutil.copyfile(jar, home.neo4j / jar.name)).replace(plugins / jar.name)
    return True


def _allow(settings: Path, say: Say) -> None:
    """Add the setting, unless the user has a line for it."""
    text = settings.read_text("utf-8") if settings.is_file() else ""
    if not (line := re.search(rf"^\s*{re.escape(_SETTING)}\s*=(.*)", text, re.MULTILINE)):
        with settings.open("a", encoding="utf-8") as file:
            file.write(f"\n{_SETTING}={_ALLOWED}\n")
    elif "apoc." not in line[1]:
        say(f"For APOC's schema procedures, add {_ALLOWED} to {_SETTING} in {settings}.")


def _artifact(jar: Path) -> str:
    return re.sub(r"-\d.*", "", jar.name)
