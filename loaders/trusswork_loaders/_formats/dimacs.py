"""DIMACS and PACE: `p edge n m`, then `e u v` or `a u v weight` for each edge. Keys count from 1."""

import re
from array import array
from itertools import filterfalse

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
_COUNTS = re.compile(r"(?:p[ \t]+)?([0-9]{1,9})[ \t]+([0-9]{1,12})")
_EDGE = re.compile(r"[ea][ \t]+[0-9]+[ \t]+[0-9]+\b.*", re.IGNORECASE)
# A comment, a line that describes a node, or one number. `c 1 2` may be an edge of a node called c.
_OTHER = re.compile(r"|[#%].*|c(?:[ \t]+(?![0-9 \t.]*$).*)?|[nv][ \t]+[0-9].*|[0-9]+", re.IGNORECASE)


def lacks_problem_line(head: str) -> bool:
    """Whether the first lines are edges like `e 1 2`, though no line like `p edge 3 2` announces them."""
    lines = [line.strip() for line in head.split("\n", 1000)[:-1]]  # The last may be cut short.
    rest = list(filterfalse(_OTHER.fullmatch, lines))
    edges = rest[1:] if rest and _COUNTS.fullmatch(rest[0]) else rest
    if not all(map(_EDGE.fullmatch, edges)) or len(marks := {line[0].lower() for line in edges}) != 1:
        return False
    # `a` is also a likely name for a node, so it marks an arc only in a file that has a DIMACS comment.
    return marks == {"e"} or any(line[:1] == "c" for line in lines)


def read_dimacs(file: File, options: EdgeOptions) -> Draft:
    problem = None
    is_announced = not lacks_problem_line(file.text_head())
    positions = array("q")
    weights = PropertyWeights(file.name, options.weight)
    for number, text in file.lines():
        if (kind := text[0].lower()) in "c#%nvdx":  # Comments, and what describes nodes or the drawing.
            continue
        if is_announced and problem is None:
            problem = _PROBLEM.match(text)
            if problem is None or "cnf" in text:
                raise error_at(
                    file.name, number, f"a DIMACS graph begins like `p edge 3 2`, not {excerpt(text)}"
                )
            continue
        if not is_announced and not positions and kind not in "ea":
            problem = _COUNTS.fullmatch(text) or problem
            continue
        words = text.split()[kind in "ea" :]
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
    draft.weights, listed = weights.weights(draft.notes), len(pairs)
    if not is_announced:
        draft.notes.append(f"Read {file.name} as DIMACS: the letter before each edge is no node.")
    # Some files count an edge from both its ends.
    if problem and (declared := int(problem[2])) not in (listed, 2 * listed, listed / 2):
        draft.notes.append(
            f"{file.name} declares {declared:,} edges, but has {listed:,}: it may be cut short."
        )
    return draft
