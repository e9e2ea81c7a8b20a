"""Names for the array types that pass between modules, and cutting an array into batches."""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Hashes = NDArray[np.uint64]
Floats = NDArray[np.float64]
Flags = NDArray[np.uint8]
# Numba tests every signed index for being negative, which costs a tight loop up to a third of its time.
Indices = NDArray[np.uint32]
# A k-truss has k (k - 1) / 2 edges or more, and edge ids have 30 bits, so k fits in 16.
Levels = NDArray[np.uint16]

_Scalar = TypeVar("_Scalar", bound=np.generic)


def slices(array: NDArray[_Scalar], size: int) -> Iterator[NDArray[_Scalar]]:
    """Views of at most `size` rows each."""
    return (array[start : start + size] for start in range(0, len(array), size))
