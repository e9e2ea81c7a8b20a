// Of these keys and numbers, those that lead to a member with that key.
UNWIND $asked.nodes AS node
MATCH (n) WHERE id(n) = node[1] AND <<@graph/keyed(n, node[0])>> AND <<@graph/passes(n)>>
RETURN collect(node) AS found
