// The places of the rows of the ties' values that pass an edgeFilter which reads neither member.
UNWIND range(0, size($asked.values) - 1) AS i
WITH i, $asked.values[i] AS values WHERE <<edge_filter(null, null, values)>>
RETURN <<@packed>>(collect(i)) AS places
