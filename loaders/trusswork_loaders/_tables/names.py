"""Numbering millions of names without making a string of each.

The names are joined in one text, and each ends with a zero byte. Text files that hold a zero byte are refused, so
no name has one. NumPy finds the repeated names, and only the distinct names of the whole file ever become strings.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._keys import Ends, Numbering

END = "\0"

_MAX_COMPARED_BYTES = 128
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64)
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)  # The multiplier of Fibonacci hashing.
_MERGE_CHARACTERS = 2**24


class Cells:
    """The cells of rows of `width` cells: UTF-8 with a separator at each of `breaks`."""

    def __init__(self, data: bytes, breaks: NDArray[np.intp], width: int) -> None:
        padded = bytearray(data)
        padded += bytes(8)  # The last cell is read eight bytes at a time, like the others.
        self._text = np.frombuffer(padded, np.uint8)[: len(data)]
        self._text[breaks] = 0
        self._words = np.ndarray(len(data), "<u8", padded, strides=1)
        self._breaks, self._width = breaks, width
        self._lengths = np.diff(breaks, prepend=-1) - 1

    def distinct(self, columns: tuple[int, ...]) -> tuple[str, NDArray[np.int32]]:
        """The distinct cells of these columns in order of appearance, and the position of every cell among them."""
        cells = (np.arange(0, len(self._breaks), self._width)[:, None] + columns).ravel()
        lengths = self._lengths[cells]
        firsts, is_sure = self._first_alike(self._breaks[cells] - lengths, lengths)
        is_first = firsts == np.arange(len(cells))
        places = (np.cumsum(is_first, dtype=np.int32) - np.int32(1))[firsts]
        kept = np.zeros(len(self._breaks), np.bool_)
        kept[cells[is_first]] = True
        text = self._text[np.repeat(kept, self._lengths + 1)].tobytes().decode()
        if is_sure and list(columns) == sorted(columns):
            return text, places
        texts, numbering = text.split(END), Numbering()
        merged = [numbering[texts[at]] for at in (np.cumsum(kept)[cells[is_first]] - 1).tolist()]
        return joined(numbering), np.array(merged, np.int32)[places]

    def _first_alike(
        self, starts: NDArray[np.intp], lengths: NDArray[np.intp]
    ) -> tuple[NDArray[np.intp], bool]:
        """For each cell, the first cell with the same bytes; and whether that is certain for every cell.

        A hash of a cell and its number share one integer, so that one sort puts the first of each hash
        before its repeats. The bytes are then compared. A cell that collides, or is very long, is mapped to itself.
        """
        own = np.arange(len(starts))
        hashes = np.zeros(len(starts), np.uint64)
        words = []
        for offset in range(0, min(int(lengths.max()), _MAX_COMPARED_BYTES), 8):
            word = self._words[np.minimum(starts + offset, len(self._words) - 1)]
            word &= _FIRST_BYTES.take(lengths - offset, mode="clip")
            words.append(word)
            hashes += word
            hashes *= _GOLDEN_RATIO
            hashes ^= hashes >> np.uint64(32)
            hashes *= _GOLDEN_RATIO
        bits = np.uint64(len(starts).bit_length())
        hashes >>= bits
        hashes <<= bits
        hashes |= own.astype(np.uint64)
        hashes.sort()
        order = (hashes & np.uint64(2 ** int(bits) - 1)).astype(np.intp)
        hashes >>= bits
        runs = np.flatnonzero(np.append(True, hashes[1:] != hashes[:-1]))
        firsts = np.empty_like(own)
        firsts[order] = np.repeat(order[runs], np.diff(runs, append=len(order)))
        in_doubt = lengths >= _MAX_COMPARED_BYTES
        for word in words:
            in_doubt |= word != word[firsts]
        firsts[in_doubt] = own[in_doubt]
        return firsts, not in_doubt.any()


def joined(names: Iterable[object]) -> str:
    return END.join([*map(str, names), ""])


class NamedEnds:
    """Collects edges in parts, each with names of its own, and numbers the names as they first come."""

    def __init__(self) -> None:
        self._names = ""
        self._ends = [np.empty(0, np.int32)]
        self._pending: list[tuple[str, NDArray[np.int32]]] = []
        self._characters = 0

    def add(self, names: str, places: NDArray[np.int32]) -> None:
        """Add edges. `places` has two entries for each edge: the positions of its ends in `names`."""
        if names:
            self._pending.append((names, places))
            self._characters += len(names)
        if self._characters > max(_MERGE_CHARACTERS, len(self._names)):
            self._merge()

    def result(self) -> tuple[list[str], Ends]:
        if self._pending:
            self._merge()
        return self._names.split(END)[:-1], np.concatenate(self._ends).reshape(-1, 2)

    def _merge(self) -> None:
        first = self._names.count(END)
        data = "".join([self._names, *(names for names, _ in self._pending)]).encode()
        breaks = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)
        self._names, positions = Cells(data, breaks, 1).distinct((0,))
        for names, places in self._pending:
            self._ends.append(positions[first:][places])
            first += names.count(END)
        self._pending, self._characters = [], 0
