"""Deciding what a table holds: edges, the cells of a matrix, or nodes with their neighbours."""

import re

from .._errors import LoadError
from .._files import File
from .._graph import Draft
from .._options import EdgeOptions
from .._tables.delimited import SPACES, Sample, Table, find_delimiter, read_table, take_sample
from . import adjacency, dimacs, matrix, metis
from .edge_list import read_edge_rows, read_edge_text

_ADJACENCY_SUFFIXES = (".adjlist", ".adjl", ".adj")
# networkx begins an adjacency list with the command that wrote it, the time and the graph's name.
_NETWORKX_BANNER = re.compile(r"#.*\n# GMT .*\n#")
_COLON_LIST = re.compile(r"(?:[^\s:,]+ ?:(?: .*)?\n+){2,20}")


def read_text(file: File, format: str | None, options: EdgeOptions) -> Draft:
    """The graph in delimited text. `format` is the user's, if any."""
    head = file.text_head()
    if format is None and options.columns is None and (draft := metis.read_if_metis(file, options)):
        return draft
    if format is None and options.columns is None and dimacs.lacks_problem_line(head):
        return dimacs.read_dimacs(file, options)
    is_sif = format == "sif" or file.suffix == ".sif"
    is_list = file.suffix in _ADJACENCY_SUFFIXES or _NETWORKX_BANNER.match(head) is not None
    if is_list and options.columns is None and re.search(r"^[^#\s]\S* \{.*\}$", head, re.MULTILINE):
        raise LoadError(
            f"{file.name} is a multiline adjacency list; read it with networkx and pass the result"
        )
    if is_sif and "\t" in head:
        table = read_table(file, "\t")
    elif _COLON_LIST.match(head + "\n") and options.columns is None and format in (None, "adjlist"):
        table = read_table(file, SPACES)  # `1: 2, 3` or `1: [2, 3]`
        table = table._replace(rows=adjacency.with_lists_apart(table.rows))
    else:
        table = read_table(file, find_delimiter(file))
    sample = take_sample(table)
    draft = _read_other(table, sample, format, options, is_sif=is_sif, is_list=is_list)
    return draft or read_edge_text(file, table, sample, options)


def read_sheet(table: Table, format: str | None, options: EdgeOptions) -> Draft:
    sample = take_sample(table)
    return _read_other(table, sample, format, options) or read_edge_rows(table, sample, options)


def _read_other(
    table: Table,
    sample: Sample,
    format: str | None,
    options: EdgeOptions,
    *,
    is_sif: bool = False,
    is_list: bool = False,
) -> Draft | None:
    """The graph in the table, unless its rows are edges."""
    if options.columns is not None or format == "edgelist":
        return None
    if format == "sif":
        return adjacency.read_sif(table, sample, options)
    if format != "matrix" and adjacency.has_lists_in_cells(sample):
        table = table._replace(rows=adjacency.with_lists_apart(table.rows))
        sample = sample._replace(rows=list(adjacency.with_lists_apart(sample.rows)))
        format = "adjlist"
    if format == "adjlist":
        return adjacency.read_adjacency_list(table, sample, options)
    if margins := matrix.find_margins(sample, certain=format == "matrix", two_mode=options.two_mode):
        return matrix.read_matrix(table, sample, margins, options)
    if adjacency.is_sif(sample, by_name=is_sif):
        return adjacency.read_sif(table, sample, options)
    if adjacency.is_adjacency_list(sample, by_name=is_list):
        return adjacency.read_adjacency_list(table, sample, options)
    return None
