"""Node keys: which values can be one, when text is an integer, and the position that each key gets."""

import numbers
import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ._errors import LoadError, excerpt

Key = int | str
Ends = NDArray[np.int32]

INT64 = range(-(2**63), 2**63)

_CANONICAL = re.compile(r"0|-?[1-9][0-9]{0,18}")


def is_integer(text: str) -> bool:
    """Whether `text` is a 64-bit integer written the one way that Python would write it back."""
    return _CANONICAL.fullmatch(text) is not None and (len(text) < 19 or int(text) in INT64)


def typed_keys(texts: Sequence[str]) -> list[Key]:
    """Keys read from text: integers if every one of them is, so that `007` and `7` stay two nodes."""
    return [int(text) for text in texts] if all(map(is_integer, texts)) else list(texts)


def as_key(value: object) -> Key:
    """A Python or NumPy value as a plain key. A whole float counts as an integer, as tables often hold one."""
    if isinstance(value, str):
        if not value:
            raise LoadError("a node key cannot be the empty string")
        return str.__str__(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        if int(value) not in INT64:
            raise LoadError(f"the key {value} does not fit in 64 bits; give the keys as strings")
        return int(value)
    if isinstance(value, float | np.floating) and float(value).is_integer() and abs(float(value)) <= 2**53:
        return int(value)
    raise LoadError(
        f"a node key must be an integer or a string, not the {type(value).__name__} {excerpt(value)}"
    )


class Numbering(dict[Key, int]):
    """Maps each key to its position. A new key gets the next position."""

    def __init__(self, keys: Iterable[Key] = ()) -> None:
        super().__init__((key, position) for position, key in enumerate(dict.fromkeys(keys)))

    def __missing__(self, key: Key) -> int:
        self[key] = position = len(self)
        return position


def number_integers(pairs: NDArray[np.int64]) -> tuple[list[Key], Ends]:
    """The distinct integers of `pairs` in ascending order, and `pairs` as positions among them."""
    if pairs.size == 0:
        return [], np.empty((0, 2), np.int32)
    # Most files number their nodes from about 0. A table indexed by key then replaces the sort, and with
    # at most four entries for each end it is no larger than what the sort would allocate.
    if pairs.min() >= 0 and (highest := int(pairs.max())) < 4 * pairs.size:
        present = np.zeros(highest + 1, np.bool_)
        present[pairs] = True
        positions = np.cumsum(present, dtype=np.int32) - np.int32(1)
        return list(np.flatnonzero(present).tolist()), positions[pairs]
    keys, inverse = np.unique(pairs, return_inverse=True)
    return keys.tolist(), inverse.reshape(-1, 2).astype(np.int32)


def as_ends(positions: Sequence[int]) -> Ends:
    """Positions listed end after end, as an array with a row for each edge."""
    return np.asarray(positions, np.int32).reshape(-1, 2)
