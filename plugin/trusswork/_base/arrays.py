"""Names for the array types that pass between modules."""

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
