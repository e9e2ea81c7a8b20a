"""Partitions of an index: every node in exactly one community, and every community connected.

A partition is an array of community ids by node id, with `NO_ID` where a node has none. No function here does I/O
or changes an index, and the index must not change while one runs.

`fresh.partition` computes one, `live.LivePartition` keeps one current, `measures` judges and checks one, and
`overview.community_graph` draws it together for a map.
"""
