// The id, or the list of ids, that each member holds. One with nothing has -1, and one with any other value -2.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
WITH id, <<@graph/key(n)>> AS key, n[$target] AS value
RETURN collect(key) AS keys, collect(id) AS numbers, collect(CASE
  WHEN value IS NULL THEN -1
  WHEN value IS :: INTEGER THEN CASE WHEN value >= 0 THEN value ELSE -2 END
  WHEN value IS :: LIST<INTEGER> THEN CASE WHEN 0 < size(value) <= 100 AND all(each IN value WHERE each >= 0) THEN value ELSE -2 END
  ELSE -2
END) AS values
