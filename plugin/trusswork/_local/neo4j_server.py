"""Laying out, and starting, a Neo4j Community server from its Maven jars."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import psutil

from trusswork._base.daemon import Daemon
from trusswork._base.errors import UnavailableError
from trusswork._base.home import LOOPBACK, Home, secret_in, write_private
from trusswork._local import java
from trusswork._local.java import Say

_JVM_OPTIONS = (
    "--add-opens=java.base/java.nio=ALL-UNNAMED",
    "--add-opens=java.base/java.io=ALL-UNNAMED",
    "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
    "-XX:+ExitOnOutOfMemoryError",
    "-XX:+UseParallelGC",
    "-Dfile.encoding=UTF-8",
    "-Djava.net.preferIPv4Stack=true",
)


@dataclass(frozen=True)
class Distribution:
    """What a server runs."""

    java: Path
    release: str
    jars: Path
    bridge: Path | None

    @classmethod
    def standard(cls, say: Say) -> "Distribution":
        release = java.neo4j_release()
        return cls(java.find_java(), release, java.neo4j_jars(release, say), java.bridge_jar(say))

    @property
    def by_calendar(self) -> bool:
        """Releases after 5.26 are named by their year."""
        return not self.release.startswith("5.")


def start(daemon: Daemon, home: Home, distribution: Distribution) -> None:
    folder = home.neo4j
    for name in ("conf", "plugins", "logs", "import"):
        (folder / name).mkdir(exist_ok=True)
    (folder / "plugins" / java.JAR).unlink(missing_ok=True)
    if distribution.bridge:
        shutil.copyfile(distribution.bridge, folder / "plugins" / java.JAR)
        write_private(folder / "conf" / "trusswork.token", secret_in(home.token_file))
    lines = [f"{name}={value}" for name, value in _settings(home, distribution).items()]
    heading = f"# Written at each start. Put settings of your own in {home.path / 'neo4j.conf'}."
    (folder / "conf" / "neo4j.conf").write_text("\n".join([heading, *lines, ""]), encoding="utf-8")

    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("NEO4J_", "TRUSSWORK_"))
    }
    environment |= {"NEO4J_HOME": str(folder), "NEO4J_CONF": str(folder / "conf")}
    class_path = os.pathsep.join(str(each / "*") for each in (folder / "plugins", distribution.jars))
    jvm = [str(distribution.java), *_JVM_OPTIONS, "-cp", class_path]
    if not (folder / "data" / "dbms" / "auth.ini").exists():
        _set_password(jvm, environment, home, daemon.output)
    entry = "org.neo4j.server." + ("Neo4jCommunity" if distribution.by_calendar else "CommunityEntryPoint")
    daemon.start([*jvm, entry, f"--home-dir={folder}", f"--config-dir={folder / 'conf'}"], environment)


def _settings(home: Home, distribution: Distribution) -> dict[str, str]:
    ports = home.ports()
    megabytes = psutil.virtual_memory().total // 2**20
    settings = {
        "server.default_listen_address": LOOPBACK,
        "server.default_advertised_address": LOOPBACK,
        "server.bolt.listen_address": f"{LOOPBACK}:{ports['neo4j']}",
        "server.bolt.advertised_address": f"{LOOPBACK}:{ports['neo4j']}",
        "server.http.enabled": "false",
        "dbms.security.auth_enabled": "true",
        "dbms.usage_report.enabled": "false",
        "server.directories.import": "import",
        "server.memory.pagecache.size": f"{min(megabytes // 8, 4096)}m",
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.size": "32m",
        "db.tx_log.rotation.retention_policy": "keep_none",
        "db.checkpoint.interval.time": "1m",
    }
    if distribution.by_calendar:
        settings |= {"server.fleet_discovery.enabled": "false", "dbms.fleet_manager.enabled": "false"}
    if distribution.bridge:
        settings["dbms.trusswork.worker_url"] = f"http://{LOOPBACK}:{ports['worker']}"
    if (own := home.path / "neo4j.conf").is_file():
        pairs = (
            line.partition("=")
            for line in own.read_text("utf-8").splitlines()
            if not line.lstrip().startswith("#")
        )
        settings |= {name.strip(): value.strip() for name, equals, value in pairs if equals}
    return settings


def _set_password(jvm: list[str], environment: dict[str, str], home: Home, log: Path) -> None:
    # Java reads these arguments from a file, so the password does not show among the processes.
    arguments = home.path / "set-password.args"
    quoted = home.password().replace("\\", "\\\\").replace('"', '\\"')
    write_private(arguments, f'org.neo4j.cli.AdminTool dbms set-initial-password -- "{quoted}"')
    try:
        done = subprocess.run(
            [*jvm, "-XX:TieredStopAtLevel=1", f"@{arguments}"], env=environment, capture_output=True
        )
    finally:
        arguments.unlink()
    if done.returncode:
        write_private(log, (done.stdout + done.stderr).decode(errors="replace"))
        raise UnavailableError(f"Neo4j's password could not be set. See {log}.")
