"""What the user has said about the edges of a source."""

from typing import NamedTuple

from ._tables.headers import Columns


class EdgeOptions(NamedTuple):
    columns: Columns | None = None
    weight: str | None = None
    two_mode: bool = False
    skip_incomplete: bool = False
