// Those that leave these nodes. A hub's come in several parts.
UNWIND $ids AS id
MATCH (a)-[r<<types>>]->(b) WHERE id(a) = id AND id(r) % $parts = $part
WITH id, b, r, r.<<property>> AS value
RETURN <<@packed>>(collect(id(r))) AS ids, <<@packed>>(collect(id)) AS sources, <<@packed>>(collect(id(b))) AS targets,
       <<weight_columns(r)>> AS weights,
       <<@packed>>(collect(
         CASE WHEN value IS NULL THEN 0 WHEN value IS :: INTEGER AND value > 0 THEN value ELSE -1 END
       )) AS trussness
