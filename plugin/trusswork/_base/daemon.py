"""A process that outlives the command that started it."""

import json
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

from trusswork._base.home import LOOPBACK, write_private

_STOP_SECONDS = 120.0
_REACHED_BY_LOOPBACK = (LOOPBACK, f"::ffff:{LOOPBACK}", "0.0.0.0", "::")


class Daemon:
    """A process is identified by its pid and its start time, since pids are reused."""

    def __init__(self, folder: Path, name: str) -> None:
        self.output = folder / f"{name}.log"
        self._record = folder / f"{name}.pid"
        self._child: subprocess.Popen[bytes] | None = None

    @property
    def pid(self) -> int | None:
        """None unless it runs."""
        if self._child:
            self._child.poll()
        try:
            pid, started = json.loads(self._record.read_text())
            process = psutil.Process(pid)
            # A killed process shows as a zombie while its other threads still hold its files and ports.
            ended = process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
            return int(pid) if not ended and abs(_started(process) - started) < 1 else None
        except (OSError, ValueError, TypeError, psutil.Error):
            return None

    def listens(self, port: int) -> bool:
        """Whether a connection to this port of the loopback address would reach this process."""
        if (pid := self.pid) is None:
            return False
        try:
            process = psutil.Process(pid)
            # On Windows, `java` and `python` may be launchers that start the real program.
            return _listens(process, port) or (
                psutil.WINDOWS and any(_listens(child, port) for child in process.children(recursive=True))
            )
        except (OSError, psutil.Error):
            return False

    def start(self, command: Sequence[str | Path], environment: Mapping[str, str]) -> None:
        if self.output.exists():
            self.output.replace(self.output.with_suffix(".log.1"))
        write_private(self.output, "")
        with self.output.open("a") as out:
            self._child = subprocess.Popen(
                command,
                cwd=self.output.parent,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=out,
                start_new_session=True,
            )
        write_private(self._record, json.dumps([self._child.pid, _started(psutil.Process(self._child.pid))]))

    def stop(self) -> bool:
        """Ask it to end, and kill it if it will not. False if it was not running."""
        if (pid := self.pid) is None:
            return False
        give_up = time.monotonic() + _STOP_SECONDS
        with suppress(psutil.NoSuchProcess):
            psutil.Process(pid).terminate()
            while self.pid:
                if time.monotonic() > give_up:
                    psutil.Process(pid).kill()
                time.sleep(0.05)
        self._record.unlink(missing_ok=True)
        return True


def _listens(process: psutil.Process, port: int) -> bool:
    return any(
        each.laddr and each.laddr.port == port and each.laddr.ip in _REACHED_BY_LOOPBACK and not each.raddr
        for each in process.net_connections("tcp")
    )


def _started(process: psutil.Process) -> float:
    """On Linux the start time moves when the clock is set, but not its distance from the boot."""
    return float(process.create_time() - (psutil.boot_time() if psutil.LINUX else 0))
