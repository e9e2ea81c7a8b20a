UNWIND $keys AS key
MATCH (n) WHERE elementId(n) = toString(key) AND <<@graph/keyed(n, key)>>
RETURN collect([key, id(n)]) AS found
