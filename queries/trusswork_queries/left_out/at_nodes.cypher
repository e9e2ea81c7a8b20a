// The relationships of these nodes that are left out for their weights.
UNWIND $ids AS id
MATCH (a)-[r<<types>>]-(b) WHERE id(a) = id AND <<@graph/unusable>>
RETURN id(r), id(a), id(b)
