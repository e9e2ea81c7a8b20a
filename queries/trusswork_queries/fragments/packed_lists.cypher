// A function of a long list of lists, for `unpacked_lists` in packing.py.
truss.internal.packedLists
