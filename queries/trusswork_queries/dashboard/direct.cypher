// The relationships straight between two members, counted by type.
MATCH (a), (b) WHERE id(a) IN $sources AND id(b) IN $targets
MATCH (a)-[r<<types>>]-(b) WHERE <<@graph/weight(r)>> > 0
RETURN type(r) AS type, count(r) AS count ORDER BY count DESC, type LIMIT $most
