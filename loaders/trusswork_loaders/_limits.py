"""The limits that keep a small file from taking the machine's memory. docs/loading.md states them."""

from collections.abc import Iterable, Sized

from ._errors import LoadError, error_at

# Graph files compress 3 to 70 times (0/1 feature tables the most), and bombs 1,000 times or more.
MAX_EXPANSION = 250
ALWAYS_ALLOWED_BYTES = 64 * 2**20
# Parsing time grows with the records: lines, tags and brackets. Real files have up to 5 for each compressed byte.
MAX_RECORDS_PER_BYTE = 8
ALWAYS_ALLOWED_RECORDS = 2_000_000
# A node table is held whole. Tables of 0/1 features have up to 40 cells for each compressed byte.
MAX_CELLS_PER_BYTE = 40
ALWAYS_ALLOWED_CELLS = 5_000_000
MAX_COLUMNS = 100_000
MAX_ARCHIVE_MEMBERS = 10_000
MAX_LINE_CHARACTERS = 16 * 2**20
MAX_NESTING = 100
# Each property takes a value for every node, however few nodes have it.
MAX_PROPERTIES = 4096
MAX_EMPTY_VALUES = 100_000_000
# Pajek, Matrix Market and others declare nodes by a number, which costs the file nothing.
MAX_IMPLIED_NODES = 10_000_000


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    """Refuse a file of `packed` bytes that has grown to `unpacked`, if that is a decompression bomb."""
    if unpacked > max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * packed):
        raise _bomb(name, f"over {ALWAYS_ALLOWED_BYTES // 2**20} MiB and over {MAX_EXPANSION} times its size")


class Expansion:
    """Follows what a packed file unpacks to, and refuses it once that is too many bytes or too many records."""

    def __init__(self, name: str, packed: int) -> None:
        self._name, self._packed = name, packed
        self._bytes = self._records = 0

    def add(self, chunk: bytes) -> None:
        self._bytes += len(chunk)
        self._records += len(chunk) - len(chunk.translate(None, b"\n<[{"))
        check_expansion(self._name, self._packed, self._bytes)
        if self._records > ALWAYS_ALLOWED_RECORDS + MAX_RECORDS_PER_BYTE * self._packed:
            raise _bomb(self._name, f"over {MAX_RECORDS_PER_BYTE} lines or elements for each of its bytes")


def check_node_table(name: str, packed: int, chunks: Iterable[bytes]) -> None:
    """Refuse a compressed node table that would fill the memory. A row costs as much as ten cells."""
    cells = sum(
        len(c) - len(c.translate(None, b",;| \t")) + 10 * max(c.count(b"\n"), c.count(b"\r")) for c in chunks
    )
    if cells > ALWAYS_ALLOWED_CELLS + MAX_CELLS_PER_BYTE * packed:
        raise _bomb(name, f"over {MAX_CELLS_PER_BYTE} cells for each of its bytes")


def _bomb(name: str, result: str) -> LoadError:
    return LoadError(
        f"{name} unpacks to {result}, like a decompression bomb. "
        "If you trust it, unpack it or save it uncompressed first."
    )


def check_width(name: str, line: int, cells: Sized) -> None:
    if len(cells) > MAX_COLUMNS:
        raise error_at(name, line, f"the row has {len(cells):,} cells; the limit is {MAX_COLUMNS:,}")


def check_properties(nodes: int, properties: int, values: int) -> None:
    """Refuse properties that so few nodes have that their gaps would fill the memory."""
    if nodes * properties > MAX_EMPTY_VALUES + 10 * values:
        raise LoadError(
            f"{nodes:,} nodes have {properties:,} different properties, nearly all without a value; the limit is "
            f"{MAX_EMPTY_VALUES:,} such gaps. Put the names that a node has into one property, as a list."
        )


def check_declared_nodes(name: str, declared: int, edges: int) -> None:
    """Refuse a number of nodes that the file's edges come nowhere near."""
    if declared > MAX_IMPLIED_NODES + 2 * edges:
        raise LoadError(
            f"{name} declares {declared:,} nodes for {edges:,} edges; "
            f"the limit is {MAX_IMPLIED_NODES:,} nodes without an edge"
        )
