UNWIND $keys AS key
<<@graph/by_key(n, key)>>
RETURN collect([key, id(n)]) AS found
