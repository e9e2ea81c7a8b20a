// The relationships that leave these nodes. `$weighed` adds a column of weights for each tie. A hub's relationships
// come in several parts. In a `$grouped` graph, only the relationships that lead to members are sent.
UNWIND $ids AS id
MATCH (a)-[r<<types>>]->(b) WHERE id(a) = id AND id(r) % $parts = $part AND (NOT $grouped OR <<@graph/member(b)>>)
RETURN <<@packed>>(collect(id)) AS sources, <<@packed>>(collect(id(b))) AS targets, <<weight_columns(r)>> AS weights
