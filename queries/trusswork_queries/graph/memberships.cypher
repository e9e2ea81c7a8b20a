// The memberships of these groups in one tie, except those that its filter leaves out. `$weighed` adds the weights.
UNWIND $ids AS id
MATCH (g)-[r<<types>>]-(m) WHERE id(g) = id AND id(r) % $parts = $part AND m <> g
WITH id, m, <<@graph/weight(r)>> AS weight WHERE weight <> 0
RETURN <<@packed>>(collect(id)) AS groups, <<@packed>>(collect(id(m))) AS members,
       collect(CASE WHEN $weighed THEN weight END) AS weights
