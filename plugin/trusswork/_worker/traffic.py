"""How many searches ran in the last ten minutes, and how long they took."""

import math
import threading
import time
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

SLOT_SECONDS = 5
SLOTS = 120

_MINUTE = 60 // SLOT_SECONDS
# Times are counted in bins that grow by this ratio, so a busy worker needs no more memory than an idle one.
_BIN_RATIO = 1.05


@dataclass
class _Slot:
    bins: Counter[int] = field(default_factory=Counter)
    errors: int = 0


class Traffic:
    def __init__(self) -> None:
        self.searches = self.errors = 0  # since the start
        self._began = time.monotonic()
        self._slots: dict[int, _Slot] = {}
        self._lock = threading.Lock()

    def add(self, millis: float, *, failed: bool) -> None:
        now = int((time.monotonic() - self._began) / SLOT_SECONDS)
        with self._lock:
            if now not in self._slots:
                self._slots = {at: slot for at, slot in self._slots.items() if at > now - SLOTS}
                self._slots[now] = _Slot()
            slot = self._slots[now]
            slot.bins[round(math.log(max(millis, 0.001), _BIN_RATIO))] += 1
            slot.errors += failed
            self.searches += 1
            self.errors += failed

    def report(self) -> dict[str, Any]:
        """The last `minute`, and a `series` with a point for each slot, the oldest first."""
        uptime = time.monotonic() - self._began
        now = int(uptime / SLOT_SECONDS)
        with self._lock:
            held = {at: _Slot(slot.bins.copy(), slot.errors) for at, slot in self._slots.items()}
        slots = [held.get(at) or _Slot() for at in range(now - SLOTS + 1, now + 1)]
        begun = uptime - now * SLOT_SECONDS
        series = [_summary([slot], SLOT_SECONDS) for slot in slots[:-1]] + [_summary(slots[-1:], begun)]
        minute = _summary(slots[-_MINUTE:], min(uptime, (_MINUTE - 1) * SLOT_SECONDS + begun))
        return {"minute": minute, "series": series, "slotSeconds": SLOT_SECONDS}


def _summary(slots: list[_Slot], seconds: float) -> dict[str, Any]:
    bins = sum((slot.bins for slot in slots), Counter[int]())
    return {
        "rate": round(bins.total() / max(seconds, 1), 3),
        "errors": sum(slot.errors for slot in slots),
        "median": _quantile(bins, 0.5),
        "p95": _quantile(bins, 0.95),
    }


def _quantile(bins: Counter[int], share: float) -> float | None:
    left = share * bins.total()
    for place in sorted(bins):
        if (left := left - bins[place]) <= 0:
            return round(_BIN_RATIO**place, 3)
    return None
