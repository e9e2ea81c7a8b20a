"""The plot of an evaluation. matplotlib is optional, and no window or global backend is touched."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trusswork._base.errors import InvalidArgumentError, UnavailableError

_BARS = {"precision": "precision", "recall": "recall", "f1": "F1", "nmi": "NMI"}
_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot(path: str | os.PathLike[str] | None) -> None:
    """Raise if a plot could not be drawn and saved, so that this is known before a long evaluation."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise UnavailableError("A plot needs matplotlib: pip install 'trusswork[plot]'") from None
    if path is not None and Path(path).suffix.lower() not in _SUFFIXES:
        raise InvalidArgumentError(
            f"The name of a plot ends in {', '.join(_SUFFIXES)}, unlike {str(path)!r}."
        )
    if path is not None and not Path(path).parent.is_dir():
        raise InvalidArgumentError(f"There is no folder {str(Path(path).parent)!r} for the plot.")


def draw(summary: Mapping[str, Mapping[str, float]], title: str, path: str | os.PathLike[str] | None) -> Any:
    """A row for each method: its quality on the left, its time on the right."""
    check_plot(path)
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 1.6 + 0.75 * len(summary)), layout="constrained")
    quality, time = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1))
    rows, height = range(len(summary)), 0.8 / len(_BARS)
    for place, (name, label) in enumerate(_BARS.items()):
        offsets = [row - 0.4 + (place + 0.5) * height for row in rows]
        bars = quality.barh(offsets, [each[name] for each in summary.values()], height, label=label)
        quality.bar_label(bars, fmt="%.2f", padding=2, fontsize=7)
    quality.set_yticks(rows, list(summary), parse_math=False)
    quality.set(xlim=(0, 1.06), xlabel="mean")
    quality.invert_yaxis()
    millis = [max(each["millis"], 0.001) for each in summary.values()]
    time.plot(millis, rows, "o", color="dimgray")
    time.set(xscale="log", xlim=(min(millis) / 4, max(millis) * 4), xlabel="median milliseconds")
    time.grid(axis="x", alpha=0.3)
    figure.suptitle(title)
    figure.legend(loc="outside lower center", ncols=len(_BARS), frameon=False)
    if path is not None:
        try:
            figure.savefig(path, dpi=150)
        except OSError as error:
            raise InvalidArgumentError(
                f"The plot cannot be saved as {str(path)!r}: {error.strerror}."
            ) from error
    return figure
