UNWIND $ids AS id
MATCH (n)-[r<<types>>]-(g) WHERE id(n) = id AND g<<groups>> AND g <> n AND <<@graph/weight(r)>> > 0
RETURN DISTINCT id(g) AS group
