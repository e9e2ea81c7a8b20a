// Shown, not run. The dashboard puts its own arguments in the place of these.
CALL truss.partition.stream($graph)
YIELD community, node, key
RETURN community, key
