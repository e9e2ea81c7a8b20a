"""DIMACS and PACE: `p edge n m`, then `e u v` or `a u v weight` for each edge. Keys count from 1."""

import re
from array import array

import numpy as np

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._keys import number_integers
from .._limits import check_declared_nodes
from .._options import EdgeOptions
from .._weights import UNNAMED, PropertyWeights

_PROBLEM = re.compile(r"p[ \t]+(?:[a-zA-Z]+[ \t]+)([0-9]{1,9})[ \t]+([0-9]{1,12})\b")
START = re.compile(r"(?:[c#%](?:[^\w\n].*)?\n\s*)*+" + _PROBLEM.pattern)
_COUNTS = re.compile(r"([0-9]{1,9})[ \t]+([0-9]{1,12})")
# Comments, a line or two of counts and lines that describe nodes; then edges, and more of those.
_WITHOUT_PROBLEM = re.compile(
    r"(?:(?:[c#%](?:[^\w\n].*)?|[0-9 \t]*|[nv][ \t]+[0-9].*)\n)*+"
    r"(?:(?:e[ \t]+[0-9]+[ \t]+[0-9]+\b.*|[c#%](?:[^\w\n].*)?|[nv][ \t]+[0-9].*|[ \t]*)\n)++"
)


def lacks_problem_line(head: str) -> bool:
    """Whether the first lines are edges like `e 1 2`, though no line like `p edge 3 2` announces them."""
    lines = head.split("\n")
    lines = lines[: min(max(len(lines) - 1, 1), 1000)]  # The last may be cut short.
    edges, counts = (sum(line[:1] in marks for line in lines if line) for marks in ("e", "0123456789"))
    others = sum(
        line[:1] == "c" and line[1:].replace(" ", "").isdecimal() for line in lines
    )  # A node called c.
    is_dimacs = _WITHOUT_PROBLEM.fullmatch("\n".join([*lines, ""])) is not None
    return is_dimacs and edges > 1 and counts <= 2 and not others


def read_dimacs(file: File, options: EdgeOptions) -> Draft:
    problem = None
    is_announced = not lacks_problem_line(file.text_head())
    positions = array("q")
    weights = PropertyWeights(file.name, options.weight)
    for number, text in file.lines():
        if text[0] in "c#%nvdx":  # Comments, and what describes nodes or the drawing.
            continue
        if is_announced and problem is None:
            problem = _PROBLEM.match(text)
            if problem is None or "cnf" in text:
                raise error_at(
                    file.name, number, f"a DIMACS graph begins like `p edge 3 2`, not {excerpt(text)}"
                )
            continue
        if not is_announced and not positions and text[0] != "e":
            problem = _COUNTS.fullmatch(text) or problem
            continue
        words = text.split()[text[0] in "ea" :]
        ends = [int(word) for word in words[:2] if word.isdecimal() and len(word) < 19]
        if len(ends) < 2 or (problem and is_announced and not 1 <= min(ends) <= max(ends) <= int(problem[1])):
            nodes = f"nodes from 1 to {problem[1]}" if problem else "numbered nodes"
            raise error_at(file.name, number, f"a DIMACS edge joins two {nodes}, not {excerpt(text)}")
        positions.extend(ends)
        if options.weight:
            weights.add({UNNAMED: words[2]} if len(words) > 2 else {})
    if is_announced and problem is None:
        raise LoadError(f"{file.name} is not DIMACS: it has no line like `p edge 3 2`")
    pairs = np.array(positions, np.int64).reshape(-1, 2)
    if problem and pairs.min(initial=1) >= 1 and pairs.max(initial=0) <= (count := int(problem[1])):
        check_declared_nodes(file.name, count, len(pairs))
        draft = Draft("dimacs", list(range(1, count + 1)), (pairs - 1).astype(np.int32))
    else:
        draft = Draft("dimacs", *number_integers(pairs))
    draft.weights, listed = weights.weights(), len(pairs)
    if not is_announced:
        draft.notes.append(f"Read {file.name} as DIMACS: each line that begins with `e` is an edge.")
    # Some files count an edge from both its ends.
    if problem and (declared := int(problem[2])) not in (listed, 2 * listed, listed / 2):
        draft.notes.append(
            f"{file.name} declares {declared:,} edges, but has {listed:,}: it may be cut short."
        )
    return draft
