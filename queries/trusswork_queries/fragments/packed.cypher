// A function of a long list, for `unpacked` in packing.py.
truss.internal.packed
