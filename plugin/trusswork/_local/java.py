"""Finding Java, and having Maven build the bridge and fetch Neo4j, once, into the user's cache."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import platformdirs
from filelock import FileLock

from trusswork._base.errors import UnavailableError

JAR = "trusswork-bridge.jar"

_LEAST_JAVA = 17
_PACKAGE = Path(__file__).parents[1]
# A wheel carries the bridge's sources inside the package; a checkout has them beside it.
_SOURCES = _PACKAGE / "_bridge" if (_PACKAGE / "_bridge").is_dir() else _PACKAGE.parent / "bridge"

Say = Callable[[str], object]


class MissingToolError(UnavailableError):
    """Java or Maven is not installed."""


def find_java() -> Path:
    home = os.environ.get("JAVA_HOME")
    found = (home and shutil.which("java", path=Path(home, "bin"))) or shutil.which("java")
    advice = "Install a JDK 17 or 21 (apt install openjdk-17-jdk-headless, or brew install openjdk@21)."
    banner = (
        subprocess.run([found, "-version"], capture_output=True, errors="replace").stderr if found else ""
    )
    if not found or not (version := re.search(r'version "(?:1\.)?(\d+)', banner)):
        raise MissingToolError(f"Neo4j needs Java, and there is none. {advice}")
    if int(version[1]) < _LEAST_JAVA:
        raise MissingToolError(
            f"Neo4j needs Java {_LEAST_JAVA} or later, and {found} is {version[1]}. {advice}"
        )
    return Path(found)


def neo4j_release() -> str:
    """The release that the bridge is compiled against."""
    return re.findall(r"<neo4j.version>(.*?)<", (_SOURCES / "pom.xml").read_text("utf-8"))[0]  # type: ignore[no-any-return]


def bridge_jar(say: Say) -> Path:
    digest = hashlib.sha256()
    for file in sorted(
        file for file in (_SOURCES / "pom.xml", *(_SOURCES / "src").rglob("*")) if file.is_file()
    ):
        digest.update(file.name.encode() + file.read_bytes())
    notice = "Building the bridge with Maven. This happens once."
    return _cached(f"bridge-{digest.hexdigest()[:16]}", ["package"], "target", notice, say) / JAR


def neo4j_jars(release: str, say: Say) -> Path:
    goal = ["dependency:copy-dependencies", f"-Dneo4j.version={release}"]
    notice = f"Fetching Neo4j Community {release} with Maven (about 130 MB). This happens once."
    return _cached(f"neo4j-{release}", goal, "target/dependency", notice, say)


def fetched(name: str, artifacts: Sequence[str], notice: str, say: Say) -> Path:
    """A folder with the jars of artifacts, each given as ``group:artifact:version``, and all that they need."""
    dependencies = "".join(
        "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>".format(
            *artifact.split(":")
        )
        for artifact in artifacts
    )
    # The bridge's build section pins the version of Maven's dependency plugin.
    pom = re.sub(
        r"<dependencies>.*?</dependencies>",
        f"<dependencies>{dependencies}</dependencies>",
        (_SOURCES / "pom.xml").read_text("utf-8"),
        count=1,
        flags=re.DOTALL,
    )
    return _cached(name, ["dependency:copy-dependencies"], "target/dependency", notice, say, pom)


def _cached(
    name: str, arguments: list[str], output: str, notice: str, say: Say, pom: str | None = None
) -> Path:
    """A folder of what Maven makes, by default of the bridge's project. It appears whole or not at all."""
    cache = Path(platformdirs.user_cache_dir("trusswork"))
    if (cache / name).is_dir():
        return cache / name
    find_java()
    if (maven := shutil.which("mvn")) is None:
        raise MissingToolError(
            "Maven is needed to fetch Neo4j and build the bridge, and there is none. "
            "Install it (apt install maven, or brew install maven)."
        )
    cache.mkdir(parents=True, exist_ok=True)
    log = cache / "maven.log"
    with FileLock(cache / "lock"), tempfile.TemporaryDirectory(dir=cache) as folder:
        if not (cache / name).is_dir():
            say(notice)
            Path(folder, "pom.xml").write_text(pom or (_SOURCES / "pom.xml").read_text("utf-8"), "utf-8")
            for file in (_SOURCES / "src").rglob("*"):  # not copytree, which would keep a read-only mode
                if file.is_file():
                    (copy := folder / file.relative_to(_SOURCES)).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(file, copy)
            with log.open("w") as out:
                done = subprocess.run([maven, "--batch-mode", *arguments], cwd=folder, stdout=out, stderr=out)
            if done.returncode:
                raise UnavailableError(
                    f"Maven failed. It needs a JDK, and to reach Maven Central. See {log}."
                )
            Path(folder, output).rename(cache / name)
    return cache / name
