// Of some keys with their numbers, the keys whose number does not lead to them.
UNWIND $nodes AS node
OPTIONAL MATCH (n) WHERE id(n) = node[1] AND <<@graph/keyed(n, node[0])>>
WITH node WHERE n IS NULL
RETURN collect(node[0]) AS keys
