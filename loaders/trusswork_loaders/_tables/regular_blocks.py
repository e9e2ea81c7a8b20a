"""The fast paths for edge lists: a block of regular lines, parsed with no Python loop over them.

The separators of the whole block are found at once. If they fall evenly on its lines they form a matrix, which
gives the first and last character of every cell. Integers are then summed one decimal place at a time. Names are
numbered by `names.py`.

A block that the general reader could read differently is declined, and left to that reader.
"""

import re

import numpy as np
from numpy.typing import NDArray

from .delimited import SPACES, plain_spaces
from .names import END, Cells

_MAX_DIGITS = 18  # Every number of this many digits fits in 64 bits.
_WHOLLY_QUOTED = {
    False: re.compile(r'(?:(?:"[^"\0]*+"|[^"\0]*+)\0)*+'),
    True: re.compile(r'(?:(?:"[^"\0]*+"|[^"\0\s]*+)\0)*+'),
}
"""Matches cells that are each wholly quoted or free of quotes. The key says whether spaces are the delimiter."""
_COMMENT = re.compile(r"^[^\S\n]*[#%]", re.MULTILINE)


def integer_pairs(block: str, delimiter: str, width: int, ends: tuple[int, int]) -> NDArray[np.int64] | None:
    """The columns `ends` of lines of `width` cells, or `None` unless all are canonical natural numbers."""
    if not block.isascii() or not delimiter.isascii() or any(mark in block for mark in '"#%{'):
        return None
    text = np.frombuffer(block.encode("ascii"), np.uint8)
    breaks = _breaks(text, delimiter, width, quoted=False)
    if breaks is None:
        return None
    lengths = np.diff(breaks, prepend=-1) - 1
    if (width, ends) != (2, (0, 1)):
        breaks, lengths = (cells.reshape(-1, width)[:, ends].ravel() for cells in (breaks, lengths))
    longest = int(lengths.max())
    if not lengths.all() or longest > _MAX_DIGITS:
        return None
    if ((text[breaks - lengths] == ord("0")) & (lengths > 1)).any():
        return None

    values = np.zeros(len(breaks), np.int64)
    for place in range(longest, 0, -1):
        digits = text.take(breaks - place, mode="clip") - np.uint8(ord("0"))
        digits *= lengths >= place
        if digits.max() > 9:
            return None
        values *= 10
        values += digits
    return values.reshape(-1, 2)


def regular_cells(block: str, delimiter: str, width: int) -> Cells | None:
    """The cells of lines that all have `width` of them, untrimmed and with their quotes."""
    if not delimiter.isascii() or _may_have_comments(block, delimiter):
        return None
    data = block.encode()
    breaks = _breaks(np.frombuffer(data, np.uint8), delimiter, width, quoted='"' in block)
    return None if breaks is None else Cells(data, breaks, width)


def as_names(cells: str, delimiter: str) -> str | None:
    """Joined cells as the general reader would give them, or `None` if some cell needs that reader."""
    cells = plain_spaces(cells)
    has_spaces = len((END + cells).split(maxsplit=1)) > 1
    if '"' in cells or (has_spaces and delimiter == SPACES):
        if not _WHOLLY_QUOTED[delimiter == SPACES].fullmatch(cells):
            return None
        cells = cells.replace('"', "")
    names = END.join(map(str.strip, cells.split(END))) if has_spaces else cells
    return None if END * 2 in END + names or (delimiter == SPACES and names != cells) else names


def _may_have_comments(block: str, delimiter: str) -> bool:
    if delimiter == SPACES and ("#" in block or "{" in block):
        return True
    return ("#" in block or "%" in block) and _COMMENT.search(block) is not None


def _breaks(text: NDArray[np.uint8], delimiter: str, width: int, *, quoted: bool) -> NDArray[np.intp] | None:
    """Where each cell ends, if every line has `width` of them."""
    newline = text == ord("\n")
    parts = (text == ord(" ")) | (text == ord("\t")) if delimiter == SPACES else text == ord(delimiter)
    breaks = np.flatnonzero(newline | parts)
    if quoted:
        quotes = np.flatnonzero(text == ord('"'))
        # A quote that opens in the middle of a cell is only a character, unless it doubles the one before.
        before = text[quotes[::2] - 1]
        if not (newline[quotes[::2] - 1] | parts[quotes[::2] - 1] | (before == ord('"'))).all():
            return None
        breaks = breaks[np.searchsorted(quotes, breaks) % 2 == 0]
    if len(breaks) != width * np.count_nonzero(newline) or not newline[breaks[width - 1 :: width]].all():
        return None
    if delimiter == SPACES and (np.diff(breaks, prepend=-1) == 1).any():
        return None
    return breaks
