"""What an evaluation found, as numbers, a table and a plot."""

import copy
import os
import statistics
from typing import Any

from trusswork._evaluation.plot import draw

_MEANS = ("precision", "recall", "f1", "nmi", "size")
_COLUMNS = {
    "precision": ("precision", ".3f"),
    "recall": ("recall", ".3f"),
    "f1": ("F1", ".3f"),
    "nmi": ("NMI", ".3f"),
    "size": ("size", ",.1f"),
    "millis": ("ms", ",.2f"),
    "empty": ("empty", ","),
    "timed_out": ("timed out", ","),
}


class Evaluation:
    """What `evaluate` measured. It prints as a table."""

    def __init__(self, settings: dict[str, Any], trials: list[dict[str, Any]]) -> None:
        self._settings = settings
        self._trials = trials

    @property
    def trials(self) -> list[dict[str, Any]]:
        """For each method and query: `method`, `nodes`, `attributes`, and the measures that `summary` names."""
        return copy.deepcopy(self._trials)

    @property
    def summary(self) -> dict[str, dict[str, float]]:
        """For each method: the mean `precision`, `recall`, `f1`, `nmi` and `size`; the median `millis`; and how
        many answers were `empty`, and how many of those `timed_out`."""
        by_method: dict[str, list[dict[str, Any]]] = {}
        for trial in self._trials:
            by_method.setdefault(trial["method"], []).append(trial)
        return {
            method: {name: statistics.fmean(trial[name] for trial in trials) for name in _MEANS}
            | {"millis": statistics.median(trial["millis"] for trial in trials)}
            | {name: sum(trial[name] for trial in trials) for name in ("empty", "timed_out")}
            for method, trials in by_method.items()
        }

    def to_dict(self) -> dict[str, Any]:
        """The `settings`, the `summary` and the `trials`, ready for `json.dump`.

        Returns
        -------
        dict

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.barbell_graph(4, 0))
        >>> evaluation = trusswork.evaluate(graph, [range(4), range(4, 8)], methods=["search"])
        >>> evaluation.to_dict()["summary"]["search"]["f1"]
        1.0
        """
        return {"settings": copy.deepcopy(self._settings), "summary": self.summary, "trials": self.trials}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """A matplotlib figure of each method's quality and time.

        Parameters
        ----------
        path : str or path, optional
            Where to save it too, in the format of its ending.

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        UnavailableError
            If matplotlib is not installed.

        Examples
        --------
        >>> import networkx, trusswork
        >>> graph = trusswork.Graph.from_networkx(networkx.barbell_graph(4, 0))
        >>> evaluation = trusswork.evaluate(graph, [range(4), range(4, 8)], methods=["search"])
        >>> figure = evaluation.plot("quality.png")
        """
        return draw(self.summary, self._caption(), path)

    def _caption(self) -> str:
        settings = self._settings
        least, most = settings["query_size"]
        nodes = f"{least} to {most} nodes" if least < most else f"{most} node{'s' * (most > 1)}"
        parts = [f"{settings['queries']:,} {'queries' if settings['queries'] > 1 else 'query'} of {nodes}"]
        parts += [f"{settings['query_attributes']} attributes"] if settings["query_attributes"] else []
        parts += ["matched by assignment"] if settings["match"] == "assignment" else []
        return ", ".join([*parts, f"seed {settings['seed']}"])

    def _cells(self) -> list[list[str]]:
        """The table: a row of headings, and one for each method."""
        summary = self.summary
        columns = dict(_COLUMNS)
        if not any(measures["timed_out"] for measures in summary.values()):
            del columns["timed_out"]
        rows = [
            [method, *(format(measures[name], style) for name, (_, style) in columns.items())]
            for method, measures in summary.items()
        ]
        return [["method", *(heading for heading, _ in columns.values())], *rows]

    def __repr__(self) -> str:
        rows = self._cells()
        first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]) for row in rows]
        return "\n".join([self._caption(), *lines])
