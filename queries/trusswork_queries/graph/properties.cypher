UNWIND $nodes AS node
MATCH (n) WHERE id(n) = node[1] AND <<@graph/keyed(n, node[0])>>
RETURN collect([node[0], [name IN $names | n[name]]]) AS found
