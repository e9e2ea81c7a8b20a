// What the members hold of an integer property. A member with none has -1, and one with another kind of value -2.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
WITH <<@graph/key(n)>> AS key, n[$target] AS value
RETURN collect(key) AS keys,
  collect(CASE WHEN value IS NULL THEN -1 WHEN value IS :: INTEGER AND value >= 0 THEN value ELSE -2 END) AS numbers
