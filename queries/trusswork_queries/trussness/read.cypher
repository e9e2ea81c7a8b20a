// The relationships from these nodes to members, as columns. A hub's come in several parts.
UNWIND $asked.ids AS id
MATCH (a)-[r<<types>>]->(b) WHERE id(a) = id AND id(r) % $parts = $part AND <<@graph/indexed(b)>>
WITH id, b, r, r.<<property>> AS value
RETURN <<@packed>>(collect(id(r))) AS ids, <<@packed>>(collect(id)) AS sources, <<@packed>>(collect(id(b))) AS targets,
       <<@packed>>(collect(coalesce(<<@graph/key(b)>>, false))) AS keys,
       <<@packed>>(collect(CASE WHEN <<@graph/weight(r)>> > 0 THEN 1 ELSE 0 END)) AS counted,
       <<@packed>>(collect(
         CASE WHEN value IS NULL THEN 0 WHEN value IS :: INTEGER AND value > 0 THEN value ELSE -1 END
       )) AS trussness
