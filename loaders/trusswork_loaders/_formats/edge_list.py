"""Edge lists: a row for each edge, in a sheet or parted by spaces, tabs, commas, semicolons or bars."""

import ast
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, takewhile
from unicodedata import is_normalized, normalize

import numpy as np

from .._errors import LoadError, error_at, excerpt
from .._files import Block, File
from .._graph import Draft
from .._keys import Ends, Key, Numbering, is_integer, number_integers, typed_keys
from .._options import EdgeOptions
from .._tables.delimited import (
    SAMPLE_ROWS,
    SPACES,
    Row,
    Sample,
    Table,
    find_delimiter,
    is_comment,
    read_table,
    split_rows,
    take_sample,
    without_inner_quotes,
)
from .._tables.ends import SKIP_ADVICE, incomplete_note
from .._tables.headers import is_cypher, is_number
from .._tables.layout import Layout, find_layout
from .._tables.names import END, NamedEnds, joined
from .._tables.regular_blocks import as_names, integer_pairs, regular_cells
from .._weights import MISSING, UNNAMED, PropertyWeights, WeightColumn, Weights, no_such_weight

_FORMATS = {SPACES: "edgelist", "\t": "edgelist", None: "excel"}
# A larger batch decodes each repeated name fewer times, but takes more memory.
_BATCH_BLOCKS = 32
_ROUNDED = re.compile(r"[1-9][.,][0-9]{1,5}E\+[1-9][0-9]")
_EDGE_DATA = re.compile(r"""[ \t]\{(?:['"].*)?\}$""", re.MULTILINE)


def read_edge_list(file: File, options: EdgeOptions) -> Draft:
    table = read_table(file, find_delimiter(file))
    return read_edge_text(file, table, take_sample(table), options)


def read_edge_text(file: File, table: Table, sample: Sample, options: EdgeOptions) -> Draft:
    """The edges of a text file, whose first rows have been taken from `table` as `sample`."""
    delimiter = table.delimiter or SPACES
    if options.weight and delimiter == SPACES and _EDGE_DATA.search(file.text_head()):
        draft = read_edge_text(file, table, sample, options._replace(weight=None))
        return replace(draft, weights=_networkx_weights(file, options.weight, len(draft.ends), draft.notes))

    def count_rows() -> int:
        return sum(not is_comment(line, delimiter) for _, line in file.lines())

    layout = find_layout(table, sample, options, count_rows, _comment_above(file, sample, delimiter))
    edges = _Edges(table, layout, options)
    blocks = edges.add_integers(_from_line(file.blocks(), layout.start))
    while batch := list(islice(blocks, _BATCH_BLOCKS)):
        if edges.add_regular("".join(text for _, text in batch)):
            continue
        pending = iter(batch)
        for block in pending:
            if not edges.add_regular(block[1]):
                # A quoted cell may go on into the next block.
                rest = chain([block], pending, blocks) if '"' in block[1] else [block]
                edges.add_rows(split_rows(file.name, rest, delimiter))
    return edges.draft()


def read_edge_rows(table: Table, sample: Sample, options: EdgeOptions) -> Draft:
    """The edges in rows whose cells are already apart, as those of a sheet are."""
    layout = find_layout(table, sample, options, lambda: len(sample.rows) if sample.whole else 0)
    edges = _Edges(table, layout, options)
    edges.add_rows(row for row in chain(sample.rows, table.rows) if row[0] >= layout.start)
    return edges.draft()


def _comment_above(file: File, sample: Sample, delimiter: str) -> list[str]:
    """The cells of a comment just above the first row, which is where some files name their columns."""
    above = [line for _, line in takewhile(lambda line: line[0] < sample.rows[0][0], file.lines())]
    text = above[-1].lstrip("#% ") if above else ""
    return [cell.strip() for cell in text.split(None if delimiter == SPACES else delimiter)]


def _networkx_weights(file: File, name: str, rows: int, notes: list[str]) -> Weights | None:
    """The weights in the dictionaries that `networkx.write_edgelist` puts after the ends."""
    weights = PropertyWeights(file.name, name)
    for number, line in file.lines():
        if not is_comment(line, SPACES):
            data = _EDGE_DATA.search(line)
            try:
                # NumPy's numbers print as `np.float64(0.5)`.
                weights.add(dict(ast.literal_eval(re.sub(r"np\.\w+", "", data[0].strip())) if data else {}))
            except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
                raise error_at(file.name, number, "the data of the edge is no plain dictionary") from None
    found = weights.weights(notes)
    return None if found is None else found[len(found) - rows :]


def _from_line(blocks: Iterable[Block], start: int) -> Iterator[Block]:
    for first, block in blocks:
        if first >= start:
            yield first, block
        elif rest := "".join(block.split("\n", start - first)[start - first :]):
            yield start, rest


class _Edges:
    """Collects the edges of one table: a block at a time where its lines are regular, else row by row."""

    def __init__(self, table: Table, layout: Layout, options: EdgeOptions) -> None:
        self._table, self._layout = table, layout
        self._skips_incomplete = options.skip_incomplete
        self._incomplete = array("q")
        self._delimiter = table.delimiter or SPACES
        self._integers: tuple[list[Key], Ends] | None = None
        self._named = NamedEnds()
        self._weights = WeightColumn(table.name, expects_comma=layout.expects_comma, typed=table.typed)

    def add_integers(self, blocks: Iterator[Block]) -> Iterator[Block]:
        """Add the first blocks as long as their ends are natural numbers, and return the remaining blocks."""
        layout = self._layout
        parsed = [np.empty((0, 2), np.int64)]
        others: list[Block] = []
        for block in blocks if layout.weight is None else ():
            pairs = integer_pairs(block[1], self._delimiter, layout.width, layout.ends)
            if pairs is None:
                others.append(block)
                break
            parsed.append(pairs)
        parsed = [np.concatenate(parsed)]
        keys, ends = number_integers(parsed[0])
        if others or layout.weight is not None:
            self._named.add(joined(keys), ends.ravel())
        else:
            self._integers = keys, ends
        return chain(others, blocks)

    def add_regular(self, block: str) -> bool:
        """Add a block of full rows. If the block is irregular, add nothing and return False."""
        layout = self._layout
        cells = regular_cells(block, self._delimiter, layout.width)
        if cells is None:
            return False
        texts, places = cells.distinct(layout.ends)
        names = as_names(texts, self._delimiter)
        if names is None:
            return False
        # Files that were joined end to end repeat their header, which the general reader skips.
        if layout.header and all(END + layout.names[end] + END in END + names for end in layout.ends):
            return False
        self._named.add(names, places)
        if layout.weight is not None:
            texts, places = cells.distinct((layout.weight,))
            self._weights.add_distinct((text.strip().strip('"') for text in texts.split(END)), places)
        return True

    def add_rows(self, rows: Iterable[Row]) -> None:
        table, layout, numbering = self._table, self._layout, Numbering()
        (source, target), last, width = layout.ends, max(layout.ends), layout.width
        # Where spaces part the cells, a row of another width means that a name has a space, or that the file is not
        # an edge list.
        narrowest = layout.width if table.delimiter == SPACES and not layout.header else 0
        narrowest -= layout.weight_is_optional
        positions = array("i")
        for number, cells in rows:
            if cells == layout.header:
                continue
            fits = layout.ragged or narrowest <= len(cells) <= width
            if len(cells) <= last or not cells[source] or not cells[target]:
                self._skip(number, cells)
                continue
            if not fits:
                raise self._bad_row(number, cells)
            if "\n" in cells[source] or "\n" in cells[target]:
                raise error_at(
                    table.name, number, "a name runs over several lines; is a quote unclosed?", table.unit
                )
            positions.append(numbering[cells[source]])
            positions.append(numbering[cells[target]])
            if layout.weight is not None:
                self._weights.add(cells[layout.weight] if layout.weight < len(cells) else "")
        self._named.add(joined(numbering), np.asarray(positions, np.int32))

    def _skip(self, number: int, cells: list[str]) -> None:
        """Leave out a row that lacks both ends. A row that lacks one is an error without `skip_incomplete`."""
        has_one = any(end < len(cells) and cells[end] for end in self._layout.ends)
        # A line that ends before either end may be an edge with another delimiter.
        is_short = self._table.delimiter is not None and len(cells) == 1
        if (has_one or is_short) and not self._skips_incomplete:
            raise self._bad_row(number, cells)
        self._incomplete.append(number)

    def _bad_row(self, number: int, cells: list[str]) -> LoadError:
        layout = self._layout
        if layout.is_uneven and not layout.ragged:
            cause = (
                "the rows have any number of cells, so they are no edges: perhaps communities, or prose. "
                "If each is a node and its neighbours, pass format='adjlist'"
            )
        elif any(end >= len(cells) or not cells[end] for end in layout.ends):
            cause = f"an edge needs two ends, but one is missing in {excerpt(cells)}. {SKIP_ADVICE}"
        else:
            cause = f"{excerpt(cells)} has {len(cells)} cells where the table has {layout.width}."
            if not all(map(is_number, cells)):
                cause += " Put a name that holds the delimiter in double quotes."
            cause += f" To ignore further cells, pass columns={layout.ends}"
            if not layout.header:
                cause += "; if each row is a node and its neighbours, format='adjlist'"
        return error_at(self._table.name, number, cause, self._table.unit)

    def draft(self) -> Draft:
        table, layout = self._table, self._layout
        format = _FORMATS.get(table.delimiter, "csv")
        if self._integers:
            return Draft(format, *self._integers, notes=list(layout.notes))
        names, ends = self._named.result()
        draft = Draft(format, [], ends, notes=list(layout.notes))
        if layout.weight is not None:
            draft.weights = self._weights.weights()
            draft.notes += self._weights.notes
            if layout.weight_is_optional and len(ends) and (draft.weights == MISSING).all():
                raise no_such_weight(table.name, UNNAMED, [])
        if self._incomplete:
            draft.notes.append(incomplete_note(len(self._incomplete), table.unit, self._incomplete[0]))
        if has_nulls := any(map(is_cypher, layout.header or ())) and "null" in names:
            _drop_nulls(draft, names)
        names = without_inner_quotes(names)
        draft.keys = typed_keys(names)
        if not draft.keys or isinstance(draft.keys[0], int):
            if not has_nulls:  # Sorting the keys would lose those that have no edge.
                draft.keys, draft.ends = number_integers(np.array(draft.keys, np.int64)[draft.ends])
            return draft
        draft.notes += _key_notes(table, names)
        if not layout.header and len(draft.ends) > 2 and draft.ends[1:].min() > 1:
            draft.notes.append(
                f"Took {table.unit} {layout.start} of {table.name} as an edge, though its nodes have no other. "
                f"If it is a header, pass columns={tuple(names[:2])}."
            )
        return draft


def _drop_nulls(draft: Draft, names: list[str]) -> None:
    """Leave out the rows in which a Cypher query matched no second node."""
    null = names.index("null")
    del names[null]
    kept = (draft.ends != null).all(axis=1)
    draft.ends = draft.ends[kept] - (draft.ends[kept] > null)
    draft.weights = None if draft.weights is None else draft.weights[kept]
    draft.notes.append(f"Rows that are no edge, because an end is null: {np.count_nonzero(~kept):,}.")


def _key_notes(table: Table, names: list[str]) -> list[str]:
    """Warnings about string keys that were probably meant as something else."""
    notes = []
    text = "".join(names)
    if "E+" in text and (rounded := next(filter(_ROUNDED.fullmatch, names), None)):
        notes.append(
            f"{table.name} has the key {rounded!r}: a spreadsheet may have rounded long ids into one."
        )
    first = names[:200]
    if 2 * sum(map(is_number, first)) > len(first):
        odd = excerpt(next(name for name in names if not is_integer(name)))
        notes.append(f"The keys of {table.name} are strings, because {odd} is not a plain integer.")
    unusual = [] if text.isascii() else [name for name in names if not is_normalized("NFKC", name)]
    variants = {normalize("NFKC", name): name for name in unusual}
    if variants and (twin := next((name for name in names if name in variants), None)):
        notes.append(f"The keys {twin!a} and {variants[twin]!a} look alike, but are two nodes.")
    folded = {name.casefold(): name for name in names[:SAMPLE_ROWS]}
    if twin := next((name for name in names[:SAMPLE_ROWS] if folded[name.casefold()] != name), None):
        other = folded[twin.casefold()]
        notes.append(f"The keys {excerpt(twin)} and {excerpt(other)} differ only in case, but are two nodes.")
    return notes
