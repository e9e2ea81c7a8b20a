"""The worker's log: a JSON object or a sentence on each line of standard error."""

import json
import logging
import sys
import threading
from datetime import UTC, datetime

from trusswork._base.text import plain


def configure(style: str | None, token: str) -> None:
    """With no `style` asked for, text on a terminal and JSON anywhere else."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(style == "text" if style else sys.stderr.isatty(), token))
    logging.basicConfig(level=logging.INFO, handlers=[handler])
    logging.captureWarnings(True)
    threading.excepthook = _thread_failed
    logging.getLogger("neo4j").setLevel(logging.CRITICAL)  # its errors reach us as exceptions


def _thread_failed(failure: threading.ExceptHookArgs) -> None:
    name = failure.thread and failure.thread.name
    logging.getLogger(__name__).error("The thread %s failed.", name, exc_info=failure.exc_value)


class _Formatter(logging.Formatter):
    """A record may carry an `event`, which names its kind, and `fields`."""

    def __init__(self, text: bool, token: str) -> None:
        super().__init__()
        self._text = text
        self._token = token

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        trace = self.formatException(record.exc_info) if record.exc_info else None
        if self._text:
            message = plain(record.getMessage()).replace("\n", "\\n")
            line = f"{time} {record.levelname} {message}" + (f"\n{plain(trace)}" if trace else "")
            return line.replace(self._token, "[token]")
        fields = {
            "time": time,
            "level": record.levelname.lower(),
            "event": getattr(record, "event", "message"),
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
            "traceback": trace,
        }
        line = json.dumps({name: value for name, value in fields.items() if value is not None})
        # No code logs the token, but a caller may have pasted it where a name belongs.
        return line.replace(json.dumps(self._token)[1:-1], "[token]")
