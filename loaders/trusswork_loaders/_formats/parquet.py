"""Parquet, of which only the columns that are needed are read."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._errors import LoadError, require
from .._files import File
from .._limits import check_expansion
from .._tables.delimited import SAMPLE_ROWS
from .._tables.frames import Frame, arrow_values

MAGIC = b"PAR1"


@contextmanager
def open_parquet(file: File) -> Iterator[Frame]:
    arrow = require("pyarrow", "parquet", "Reading a Parquet file")
    parquet = require("pyarrow.parquet", "parquet", "Reading a Parquet file")
    with file.seekable() as stream:
        try:
            metadata = parquet.read_metadata(stream)
            check_expansion(file.name, file.size, _unpacked_size(metadata))
            # Strings stay dictionary-encoded, so that a long one repeated in every row is held once.
            reader = parquet.ParquetFile(stream, read_dictionary=range(metadata.num_columns))
            names = reader.schema_arrow.names

            def column(position: int) -> Any:
                return arrow_values(reader.read([names[position]]).column(0))

            def head(position: int) -> Any:
                batch = next(reader.iter_batches(SAMPLE_ROWS, columns=[names[position]]), None)
                return arrow_values(arrow.chunked_array([batch.column(0)])) if batch else []

            yield Frame(file.name, names, column, head)
        except (arrow.ArrowException, OSError) as error:
            raise LoadError(f"{file.name} is not a sound Parquet file: {error}") from error


def _unpacked_size(metadata: Any) -> int:
    """The bytes needed in memory. A run of equal values is tiny in the file, but 8 bytes a value once read."""
    groups = (metadata.row_group(position) for position in range(metadata.num_row_groups))
    chunks = (group.column(position) for group in groups for position in range(group.num_columns))
    return sum(max(chunk.total_uncompressed_size, 8 * chunk.num_values) for chunk in chunks)
