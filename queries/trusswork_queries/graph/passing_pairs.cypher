// The places of the pairs that pass edgeFilter either way round. A pair is two numbers of Neo4j's and a row of `values`.
UNWIND range(0, size($asked.rows) - 1) AS i
MATCH (a) WHERE id(a) = $asked.sources[i]
MATCH (b) WHERE id(b) = $asked.targets[i]
WITH i, a, b, $asked.values[$asked.rows[i]] AS values
WHERE <<edge_filter(a, b, values)>> OR <<edge_filter(b, a, values)>>
RETURN <<@packed>>(collect(i)) AS places
