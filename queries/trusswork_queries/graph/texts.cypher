// The labels of these nodes, and the beginnings of their strings and integers.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
RETURN collect([id, labels(n), COLLECT {
  UNWIND keys(n) AS name
  WITH name, n[name] AS value WHERE value IS :: STRING | INTEGER
  RETURN [name, left(toString(value), $length), value IS :: STRING] ORDER BY name LIMIT 100
}]) AS found
