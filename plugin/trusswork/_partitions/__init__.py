"""What is computed for a whole index: components, partitions and hierarchies with lasting ids, and node measures.

No function here does I/O or changes an index, and the index must not change while one runs.

`kinds` is the way in: it computes ids afresh, starts live ones, and checks them. `ids` decides which community
keeps which id, and `lasting` reports what moved. `overview` aggregates a partition into a graph of communities, for
a map.
"""
