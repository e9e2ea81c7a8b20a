"""The folder of the local instance, and what is remembered there."""

import json
import os
import secrets
from pathlib import Path

import platformdirs

from trusswork._base.errors import UnavailableError

LOOPBACK = "127.0.0.1"
USER = "neo4j"

_FORMAT = 1


class Home:
    def __init__(self, path: Path | None = None) -> None:
        chosen = path or os.environ.get("TRUSSWORK_HOME") or platformdirs.user_data_dir("trusswork")
        self.path = Path(chosen).expanduser().absolute()
        self.neo4j = self.path / "neo4j"
        self.token_file = self.path / "token"
        self._ports_file = self.path / "instance.json"

    def exists(self) -> bool:
        return self._ports_file.is_file()

    def create(self) -> None:
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.neo4j.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise UnavailableError(
                f"The folder {self.path} cannot be used: {error.strerror}. Set TRUSSWORK_HOME to another."
            ) from None

    def ports(self) -> dict[str, int]:
        """The ports of `neo4j` and the `worker` at their last start."""
        try:
            fields = json.loads(self._ports_file.read_text())
            if fields["format"] > _FORMAT:
                raise UnavailableError(
                    f"A newer Trusswork made the instance in {self.path}. Upgrade Trusswork."
                )
            return {name: int(fields["ports"][name]) for name in ("neo4j", "worker")}
        except FileNotFoundError:
            return {}
        except (ValueError, KeyError, TypeError):
            raise UnavailableError(
                f"{self._ports_file} is damaged. Delete it, and run: trusswork up."
            ) from None

    def remember(self, ports: dict[str, int]) -> None:
        write_private(self._ports_file, json.dumps({"format": _FORMAT, "ports": ports}))

    def is_login(self, uri: str, auth: object) -> bool:
        """Whether these are the address and the password of this instance's Neo4j."""
        try:
            if not (uri.startswith(f"bolt://{LOOPBACK}:") and self.exists()):
                return False
            settings = self.environment()
        except (UnavailableError, OSError):
            return False
        return uri == settings["NEO4J_URI"] and auth == (USER, settings["NEO4J_PASSWORD"])

    def password(self) -> str:
        return secret_in(self.path / "password")

    def environment(self) -> dict[str, str]:
        """What a program needs to reach the instance."""
        if not (ports := self.ports()):
            raise UnavailableError(
                f"There is no local instance in {self.path}. Start one with: trusswork up."
            )
        return {
            "NEO4J_URI": f"bolt://{LOOPBACK}:{ports['neo4j']}",
            "NEO4J_USERNAME": USER,
            "NEO4J_PASSWORD": self.password(),
            "TRUSSWORK_URL": f"http://{LOOPBACK}:{ports['worker']}",
            "TRUSSWORK_TOKEN": secret_in(self.token_file),
        }


def secret_in(file: Path) -> str:
    """What the file holds. If there is no file, a new secret is put there, and its folder is made if need be."""
    try:
        if not file.exists():
            # Debian's and RPM's Neo4j have no conf/ in their home. But /conf comes from an unset $NEO4J_HOME.
            if len(file.absolute().parents) > 2:
                file.parent.mkdir(exist_ok=True)
            write_private(file, secrets.token_hex(24) + "\n")
        return file.read_text("utf-8-sig").strip()
    except FileNotFoundError:
        problem = f"there is no folder {file.parent}. Check the path, and any variable in it"
    except OSError as error:
        problem = f"{error.strerror}. Use an account that may read it, or make it if it is missing"
    except UnicodeError:
        problem = "it is not UTF-8 text"
    raise UnavailableError(f"The file {file} cannot be used: {problem}.")


def write_private(file: Path, text: str) -> None:
    """Replace a file at once, with one that only its owner can read."""
    draft = file.with_name(f".{file.name}.{secrets.token_hex(4)}")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as out:
        out.write(text)
        out.flush()
        os.fsync(out.fileno())
    draft.replace(file)
