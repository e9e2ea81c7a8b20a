UNWIND $ids AS id
MATCH (g)-[r<<types>>]-(m) WHERE id(g) = id AND id(r) % $parts = $part AND m <> g
RETURN collect(id) AS groups, collect(id(m)) AS members, collect(<<@graph/weight(r)>>) AS weights
