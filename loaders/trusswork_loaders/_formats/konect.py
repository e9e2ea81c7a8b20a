"""KONECT's `out.*` files: an edge list under a `%` line that says whether the graph is bipartite."""

import re
from dataclasses import replace

from .._files import File
from .._graph import Draft
from .._options import EdgeOptions
from .._two_mode import merge_modes, split_modes
from .edge_list import read_edge_list

HEADER = re.compile(r"%\s*(sym|asym|bip)\s")


def read_konect(file: File, options: EdgeOptions) -> Draft:
    draft = replace(read_edge_list(file, options._replace(columns=(0, 1))), format="konect")
    header = HEADER.match(file.text_head())
    if options.two_mode or not header or header[1] != "bip":
        return draft
    # Each side of a bipartite graph numbers its nodes from 1.
    return merge_modes(split_modes(draft), mark=True)
