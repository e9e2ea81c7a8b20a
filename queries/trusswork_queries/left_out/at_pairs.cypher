UNWIND $pairs AS pair
MATCH (a) WHERE id(a) = pair[0]
MATCH (b) WHERE id(b) = pair[1]
UNWIND [(a)-[r<<types>>]-(b) WHERE <<@graph/unusable>> | id(r)] AS id
RETURN id, pair[0], pair[1]
