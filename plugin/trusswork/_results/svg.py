"""The parts of a picture. They hold no script, and users' text stays text."""

import html
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from trusswork._base.arrays import Floats
from trusswork._base.text import plain

WIDTH, HEIGHT = 720, 480
LINE = 13  # the height of a line of text

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
_LETTER = 7  # about the width of a letter
_MOST_LETTERS = 24
_GAP, _ROUNDS = 3, 200


class Picture(NamedTuple):
    parts: list[str]
    remark: str = ""  # what it leaves out

    def as_svg(self, *, on_white: bool = False) -> str:
        """In a notebook it takes the colours of the page. A file needs a background of its own."""
        height = HEIGHT + 2 * LINE * bool(self.remark)
        style = "font:11px sans-serif;text-anchor:middle;max-width:100%"
        background = '<rect width="100%" height="100%" fill="white"/>' * on_white
        remark = _text(WIDTH / 2, HEIGHT + LINE, self.remark) if self.remark else ""
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" viewBox="0 0 {WIDTH} {height}" '
            f'style="{style}">{background}{"".join(self.parts)}{remark}</svg>'
        )


def colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def escaped(text: object) -> str:
    return html.escape(plain(text))


def line(start: Floats, end: Floats, stroke: str, width: float, opacity: float) -> str:
    path = f"M{start[0]:.0f} {start[1]:.0f}L{end[0]:.0f} {end[1]:.0f}"
    return f'<path d="{path}" stroke="{stroke}" stroke-width="{width:.1f}" opacity="{opacity:.2f}"/>'


def circle(centre: Floats, radius: float, fill: str, title: str, more: str = "") -> str:
    shape = f'cx="{centre[0]:.0f}" cy="{centre[1]:.0f}" r="{radius:.1f}"'
    return f'<circle {shape} fill="{fill}" {more}><title>{escaped(title)}</title></circle>'


def labels(wanted: Iterable[tuple[float, float, Sequence[str]]]) -> list[str]:
    """Lines of text, each set centred on its place, unless it would cover an earlier one."""
    parts, taken = [], list[tuple[float, float, float, float]]()
    for x, y, texts in wanted:
        lines = [text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…" for text in texts]
        wide, high = _LETTER * max(map(len, lines)) / 2, LINE * len(lines) / 2
        x, y = min(max(x, wide), WIDTH - wide), max(y, high)
        if all(abs(x - x2) > wide + wide2 or abs(y - y2) >= high + high2 for x2, y2, wide2, high2 in taken):
            taken.append((x, y, wide, high))
            parts += [_text(x, y - high + LINE * (row + 0.8), text) for row, text in enumerate(lines)]
    return parts


def _text(x: float, y: float, text: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" fill="currentColor">{escaped(text)}</text>'


def laid_out(radii: Floats, ties: Iterable[tuple[int, int]]) -> Floats:
    """A centre for each circle: near those that it is tied to, inside the frame, and clear of the others."""
    import networkx

    graph = networkx.empty_graph(len(radii))
    graph.add_edges_from(ties)
    points = np.array(list(networkx.spring_layout(graph, seed=0).values()))
    # Disconnected parts drift far out, and would crowd the rest together. Averaging with ranks spreads the points.
    ranks = (points.argsort(axis=0).argsort(axis=0) + 0.5) / len(points)
    frame, margins = np.array([WIDTH, HEIGHT]), (radii + LINE)[:, None]
    centres = frame * (0.05 + 0.9 * ((points + 1) / 2 + ranks) / 2)
    shares = radii[None] / (radii[:, None] + radii)  # of a push: the smaller circle gives way
    for _ in range(_ROUNDS):
        centres = centres.clip(margins, frame - margins)
        apart = centres[:, None] - centres
        distances = np.hypot(apart[..., 0], apart[..., 1]) + 1e-9
        overlaps = np.maximum(radii[:, None] + radii + _GAP - distances, 0)
        np.fill_diagonal(overlaps, 0)
        if overlaps.max() < 1:
            break
        centres = centres + (apart * (shares * overlaps / distances)[..., None]).sum(axis=1)
    return np.asarray(centres)
