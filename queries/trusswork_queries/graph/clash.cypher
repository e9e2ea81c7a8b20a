// Whether a relationship of this graph also belongs to the `$other`: its labels, types and key.
WITH [$other] AS sharing
RETURN EXISTS {
  MATCH (a<<labels>>)-[r<<types>>]->(b<<labels>>)
  WHERE <<@graph/indexed(a)>> AND <<@graph/indexed(b)>> AND <<@graph/covered(r, a, b)>>
} AS found
