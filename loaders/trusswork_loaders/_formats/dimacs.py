"""DIMACS and PACE: `p edge n m`, then `e u v` or `a u v weight` for each edge. Keys count from 1."""

import re
from array import array

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._keys import as_ends
from .._limits import check_declared_nodes
from .._options import EdgeOptions
from .._weights import UNNAMED, PropertyWeights

_PROBLEM = re.compile(r"p[ \t]+(?:[a-zA-Z]+[ \t]+)([0-9]{1,9})[ \t]+([0-9]{1,12})\b")
START = re.compile(r"(?:[c#%](?:[^\w\n].*)?\n\s*)*+" + _PROBLEM.pattern)


def read_dimacs(file: File, options: EdgeOptions) -> Draft:
    problem = None
    positions = array("i")
    weights = PropertyWeights(file.name, options.weight)
    for number, text in file.lines():
        if text[0] in "c#%nvdx":  # Comments, and what describes nodes or the drawing.
            continue
        if problem is None:
            problem = _PROBLEM.match(text)
            if problem is None or "cnf" in text:
                raise error_at(
                    file.name, number, f"a DIMACS graph begins like `p edge 3 2`, not {excerpt(text)}"
                )
            count, declared = int(problem[1]), int(problem[2])
            continue
        words = text.split()[text[0] in "ea" :]
        ends = [int(word) - 1 for word in words[:2] if word.isdecimal() and len(word) < 19]
        if len(ends) < 2 or min(ends) < 0 or max(ends) >= count:
            raise error_at(
                file.name, number, f"a DIMACS edge joins two nodes from 1 to {count}, not {excerpt(text)}"
            )
        positions.extend(ends)
        if options.weight:
            weights.add({UNNAMED: words[2]} if len(words) > 2 else {})
    if problem is None:
        raise LoadError(f"{file.name} is not DIMACS: it has no line like `p edge 3 2`")
    listed = len(positions) // 2
    check_declared_nodes(file.name, count, listed)
    draft = Draft("dimacs", list(range(1, count + 1)), as_ends(positions), weights=weights.weights())
    if declared not in (listed, 2 * listed, listed / 2):  # Some files count an edge from both its ends.
        draft.notes.append(
            f"{file.name} declares {declared:,} edges, but has {listed:,}: it may be cut short."
        )
    return draft
