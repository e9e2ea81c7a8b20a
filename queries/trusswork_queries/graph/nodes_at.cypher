UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
RETURN id, n AS node
