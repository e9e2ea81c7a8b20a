// Those that leave these nodes, with a column of weights for each tie if they are `$weighed`. A hub's come in several
// parts. In a `$grouped` graph most lead to groups, and are not sent.
UNWIND $ids AS id
MATCH (a)-[r<<types>>]->(b) WHERE id(a) = id AND id(r) % $parts = $part AND (NOT $grouped OR <<@graph/member(b)>>)
RETURN <<@packed>>(collect(id)) AS sources, <<@packed>>(collect(id(b))) AS targets, <<weight_columns(r)>> AS weights
