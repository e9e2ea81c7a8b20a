"""The kernels: Numba over NumPy arrays, with no I/O. Nodes are dense integers here, never keys.

No kernel checks its input or an array's bounds: each file opens with what its input must satisfy. A kernel that
takes `stop` returns early once that flag is raised, and its answer then means nothing.

The papers, whose titles are in docs/methods.md, go by these names:

- The TCP paper: Huang, Cheng, Qin, Tian and Yu, SIGMOD 2014.
- The closest truss paper: Huang, Lakshmanan, Yu and Cheng, PVLDB 2015.
- The attributed truss paper: Huang and Lakshmanan, PVLDB 2017.
- The closest core paper: Cai and Chang.
- The BETCS paper, on edge-enhanced k-truss community search.
"""
