"""Clocks, memory gauges and tables for the benchmarks."""

import ctypes
import resource
import time
from pathlib import Path

import psutil


def millis(work, *arguments):
    """The processor time of one call, so that other work on the machine counts for little."""
    began = time.process_time()
    work(*arguments)
    return 1000 * (time.process_time() - began)


def wall_millis(work, *arguments):
    """For work on several threads."""
    began = time.perf_counter()
    work(*arguments)
    return 1000 * (time.perf_counter() - began)


def peak_bytes():
    status = Path("/proc/self/status")
    if status.exists():  # On Linux, ru_maxrss starts from the peak of the parent process.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def held_bytes():
    """Resident memory, once glibc has given back the free blocks that it keeps."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    return psutil.Process().memory_info().rss


def figure(value):
    """Three digits, or all those before the point."""
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def print_table(head, rows, labels=1):
    """As Markdown. The first `labels` columns are text."""
    table = [head, *([cell if isinstance(cell, str) else figure(cell) for cell in row] for row in rows)]
    widths = [max(len(row[i]) for row in table) for i in range(len(head))]
    table.insert(1, ["-" * (width - 1) + ("-" if i < labels else ":") for i, width in enumerate(widths)])
    for row in table:
        cells = [(cell.ljust if i < labels else cell.rjust)(widths[i]) for i, cell in enumerate(row)]
        print(f"| {' | '.join(cells)} |")
    print(flush=True)
