UNWIND $keys AS key
<<@graph/by_key(n, key)>>
RETURN collect([key, labels(n), keys(n)]) AS found
