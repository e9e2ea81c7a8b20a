"""Ground-truth communities: one on each line, `node group` pairs, or SNAP's named circles."""

import os
from collections.abc import Iterable, Sequence

from ._errors import LoadError, choices, error_at, excerpt
from ._files import Files, as_path
from ._keys import Key, typed_keys
from ._node_table import keys_like
from ._tables.delimited import Row, Table, find_delimiter, read_table
from ._tables.headers import is_noun, is_number

_FORMATS = ("lines", "pairs", "circles")


def read_communities(
    source: str | os.PathLike[str],
    *,
    keys: Iterable[Key] | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> list[list[Key]]:
    """The communities in a file, in its order, each with its members once.

    Args:
        source: The path of the file, which may be compressed.
        keys: The keys of the graph. Members get the type of these keys. A member that is not among them is kept.
        format: "lines", "pairs" or "circles". By default, a file is read as circles if its name ends in
            `.circles` or its lines begin `circle0`, `circle1`. It is read as pairs if nearly every line has two
            cells.
        encoding: The encoding of text that is not UTF-8 and has no byte-order mark.

    Raises:
        LoadError: The file cannot be read, or is not in the format.
    """
    if format is not None and format not in _FORMATS:
        raise LoadError(f"unknown format {format!r}. {choices(format, _FORMATS)}")
    file = Files(encoding).open(as_path(source))
    table = read_table(file, find_delimiter(file))
    rows = list(table.rows)
    model = None if keys is None else list(keys)
    format = format or ("circles" if file.suffix == ".circles" else _detect(rows))
    if format == "pairs":
        groups = _group_pairs(table, rows, {str(key) for key in model or ()})
    else:
        groups = [cells[1:] if format == "circles" else cells for _, cells in rows]

    names = list({name for group in groups for name in group} - {""})
    typed = dict(zip(names, keys_like(names, model) if model else typed_keys(names), strict=True))
    return [[typed[name] for name in dict.fromkeys(group) if name] for group in groups if any(group)]


def _detect(rows: Sequence[Row]) -> str:
    if all(cells[0].startswith("circle") and cells[0][6:].isdigit() for _, cells in rows):
        return "circles"
    # A file of pairs with a few bad lines must raise an error. The format "lines" would accept those lines
    # silently.
    pairs = sum(len(cells) == 2 for _, cells in rows)
    return "pairs" if pairs >= 0.95 * len(rows) else "lines"


def _group_pairs(table: Table, rows: Sequence[Row], known: set[str]) -> list[list[str]]:
    if len(rows) > 1 and (top := rows[0][1][0]) not in known and not is_number(top):
        above_numbers = all(is_number(cells[0]) for _, cells in rows[1:])
        rows = rows[1:] if above_numbers or is_noun(top) else rows
    groups: dict[str, list[str]] = {}
    for line, cells in rows:
        if len(cells) != 2 or not cells[0]:
            cause = f"{excerpt(cells)} is not a node and its group; format='lines' reads a community a line"
            raise error_at(table.name, line, cause)
        groups.setdefault(cells[1], []).append(cells[0])
    return list(groups.values())
