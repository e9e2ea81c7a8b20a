"""METIS and Chaco: the numbers of nodes and edges, then on line i the neighbours of node i, from 1."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from .._errors import LoadError, error_at, excerpt
from .._files import File
from .._graph import Draft
from .._limits import check_declared_nodes
from .._options import EdgeOptions
from .._weights import check_unnamed, is_symmetric

SUFFIXES = (".metis", ".chaco", ".graph")

# The third number is three flags. They say whether each line has a node size, node weights and edge weights.
_HEADER = re.compile(r"([0-9]{1,9})\s+([0-9]{1,12})(?:\s+([01]{1,3})(?:\s+([0-9]{1,3}))?)?")


def read_if_metis(file: File, options: EdgeOptions) -> Draft | None:
    """The graph, if the whole file agrees with its first line. Nothing else tells METIS from an edge list."""
    try:
        draft = read_metis(file, options._replace(weight=None))
    except LoadError:
        lines = [line.split() for line in file.text_head().split("\n", 200)[:200] if line[:1] != "%"]
        is_ragged = len({len(words) for words in lines[1:-1] if words}) > 1
        if file.suffix in SUFFIXES and is_ragged and _HEADER.fullmatch(" ".join(lines[0])):
            raise
        return None
    if not len(draft.ends) or (
        file.suffix not in SUFFIXES and not is_symmetric(draft.ends, np.ones(len(draft.ends)))
    ):
        return None
    return read_metis(file, options) if options.weight else draft


def read_metis(file: File, options: EdgeOptions) -> Draft:
    lines = _lines(file)
    first, text = next((line for line in lines if line[1].strip()), (1, ""))
    header = _HEADER.fullmatch(text.strip())
    if not header:
        raise error_at(
            file.name, first, f"METIS begins with the numbers of nodes and edges, not {excerpt(text)}"
        )
    count, edges = int(header[1]), int(header[2])
    has_size, has_node_weights, has_weights = (flag == "1" for flag in (header[3] or "").zfill(3))
    check_unnamed(file.name, options.weight, has_values=has_weights)
    skipped = has_size + has_node_weights * int(header[4] or 1)
    degrees, neighbours, weights = array("i"), array("i"), array("d")
    for number, text in lines:
        words = text.split()[skipped:]
        if len(degrees) == count:
            if text.strip():
                raise error_at(file.name, number, f"METIS declares {count:,} nodes, but has lines for more")
            continue
        try:
            listed = list(map(int, words[:: 1 + has_weights]))
            weights.extend(map(float, words[1::2] if has_weights else ()))
        except ValueError:
            listed = [0]
        if listed and (min(listed) < 1 or max(listed) > count or (has_weights and len(words) % 2)):
            raise error_at(
                file.name, number, f"METIS lists neighbours from 1 to {count} here, not {excerpt(text)}"
            )
        neighbours.extend(listed)
        degrees.append(len(listed))
        if len(neighbours) > 2 * edges:
            break
    sources = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
    ends = np.column_stack([sources, np.asarray(neighbours, np.int32) - np.int32(1)])
    if 2 * edges not in (len(ends), len(ends) + np.count_nonzero(ends[:, 0] == ends[:, 1])):
        raise error_at(
            file.name, first, f"METIS declares {edges:,} edges, but its lines do not list each twice"
        )
    check_declared_nodes(file.name, count, edges)
    draft = Draft("metis", list(range(1, count + 1)), ends, mirrored=True)
    draft.weights = np.array(weights, np.float64) if options.weight else None
    return draft


def _lines(file: File) -> Iterator[tuple[int, str]]:
    """The lines that are no comments. A blank one is a node without neighbours."""
    for first, block in file.blocks():
        yield from (line for line in enumerate(block[:-1].split("\n"), first) if line[1][:1] != "%")
