"""A `Membership` with the sums that modularity needs."""

from typing import ClassVar

import numpy as np

from trusswork._base.arrays import Floats, Hashes, Ints
from trusswork._partitions.membership import Membership

_TINY = np.finfo(np.float64).tiny


class Volumes(Membership):
    BY_NODE: ClassVar[dict[str, int]] = Membership.BY_NODE | {"node_volume": 0, "checksum": 0}
    BY_ROW: ClassVar[dict[str, int]] = Membership.BY_ROW | {"volume": 0, "disturbance": 0, "anchor": 0}

    def __init__(self) -> None:
        super().__init__()
        self.node_volume: Floats = np.empty(0)  # by node: its weighted degree, scaled
        self.checksum: Hashes = np.empty(0, np.uint64)  # by node: of its edges, when they were last read
        self.volume: Floats = np.empty(0)  # by row
        self.disturbance: Floats = np.empty(0)  # by row: the share of it that changed since it was reviewed
        self.anchor: Ints = np.empty(0, np.int32)  # by row: the zeros that `cut_out` needs
        self.total_volume = 0.0

    def remove(self, nodes: Ints) -> None:
        self.total_volume -= float(self.node_volume[nodes].sum())
        super().remove(nodes)

    def set_volumes(self, nodes: Ints, volumes: Floats) -> None:
        growth = volumes - self.node_volume[nodes]
        np.add.at(self.volume, self.row[nodes], growth)
        self.total_volume += float(growth.sum())
        self.node_volume[nodes] = volumes

    def reset_volumes(self, nodes: Ints, volumes: Floats) -> None:
        """Make all sums afresh, from the volumes of all nodes."""
        self.node_volume[:], self.volume[:], self.total_volume = 0, 0, 0.0
        self.set_volumes(nodes, volumes)

    def disturb(self, rows: Ints, volumes: Floats) -> None:
        """Record that this much volume has changed in each of these communities."""
        np.add.at(self.disturbance, rows, volumes / np.maximum(self.volume[rows], np.maximum(volumes, _TINY)))

    def _count(self, nodes: Ints, sign: int) -> None:
        super()._count(nodes, sign)
        rows, volumes = self.row[nodes], self.node_volume[nodes]
        np.add.at(self.volume, rows, sign * volumes)
        self.disturb(rows, volumes)
