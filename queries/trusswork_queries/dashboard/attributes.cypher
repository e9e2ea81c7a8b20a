UNWIND $keys AS key
<<@graph/by_key(n, key)>>
RETURN collect([name IN $attributes | n[name]]) AS nodes
