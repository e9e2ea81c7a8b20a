// A row for each node, with its relationships to members. A hub's relationships must be asked for in parts.
UNWIND $nodes AS node
MATCH (n) WHERE id(n) = node[1] AND <<@graph/keyed(n, node[0])>> AND <<@graph/passes(n)>>
WITH node, n, COUNT { (n)-[<<types>>]-() } AS degree
RETURN node[0] AS key, node[1] AS id, [name IN $attributes | n[name]] AS values, degree,
  CASE WHEN degree <= $most OR $parts > 1 THEN [
    (n)-[r<<types>>]-(m) WHERE id(r) % $parts = $part AND <<@graph/member(m)>> AND <<@graph/passes(m)>>
      | [<<@graph/key(m)>>, id(m), <<weights(r)>>]
  ] END AS relationships
