// Of groups of one tie, but for those that its filter leaves out. The weights come if they are `$weighed`.
UNWIND $ids AS id
MATCH (g)-[r<<types>>]-(m) WHERE id(g) = id AND id(r) % $parts = $part AND m <> g
WITH id, m, <<@graph/weight(r)>> AS weight WHERE weight <> 0
RETURN <<@packed>>(collect(id)) AS groups, <<@packed>>(collect(id(m))) AS members,
       collect(CASE WHEN $weighed THEN weight END) AS weights
