"""The callback by which long-running work reports progress, and the bars that show it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[str, int, int], None]  # the stage, how much of it is done, and of how much


def silent(stage: str, done: int, total: int) -> None:
    """Report to no one."""


@contextmanager
def bars(wanted: bool | None = None) -> Iterator[Progress]:
    """A bar on standard error for each stage. If `wanted` is None, bars show only on a terminal."""
    if not (sys.stderr.isatty() if wanted is None else wanted):
        yield silent
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True)) as display:
        tasks: dict[str, progress.TaskID] = {}

        def report(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = display.add_task(stage)
            display.update(tasks[stage], completed=done, total=total)

        yield report
