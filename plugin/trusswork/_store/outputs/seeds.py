"""What the dashboard's map reads of a live partition's property."""

from trusswork._base.arrays import Longs
from trusswork._index.index import Index
from trusswork._store.ids import held


class HeldIds(held.HeldIds):
    def by_node(self, index: Index) -> Longs:
        return super().by_node(index)[:, 0]
