// Gives nodes the mark that they should have, where they have another, as long as the definition is there and is not
// being replaced. `marks` has rows of key, value and Neo4j's number for the node. A null value takes the mark off.
// Returns the keys, or for `departed` the element ids, that someone has locked.
<<@fence>>
CALL () {
  MATCH (l:_TrussLive) WHERE id(l) = $liveNode AND l.id = $live
  WITH [l] AS wanted
  <<@try_lock>>
  WITH locked AS defined
  CALL () {
    UNWIND $asked.marks AS mark
    MATCH (n) WHERE id(n) = mark[2] AND <<@graph/keyed(n, mark[0])>>
    RETURN n, mark[0] AS key, mark[1] AS value
    UNION ALL
    UNWIND $asked.departed AS id
    MATCH (n) WHERE elementId(n) = id AND NOT <<@graph/indexed(n)>>
    RETURN n, id AS key, null AS value
  }
  WITH n, key, value, defined, CASE WHEN NOT $label THEN n[$target] WHEN $target IN labels(n) THEN true END AS held
  WHERE valueType(held) <> valueType(value) OR held <> value
  WITH n, key, value, defined, CASE WHEN defined THEN [n] ELSE [] END AS wanted
  <<@try_lock>>
  WITH n, key, value, defined AND locked AS locked
  FOREACH (_ IN CASE WHEN locked AND NOT $label THEN [1] ELSE [] END | SET n[$target] = value)
  FOREACH (_ IN CASE WHEN locked AND $label AND value IS NOT NULL THEN [1] ELSE [] END | SET n:$($target))
  FOREACH (_ IN CASE WHEN locked AND $label AND value IS NULL THEN [1] ELSE [] END | REMOVE n:$($target))
  RETURN collect(CASE WHEN NOT locked THEN key END) AS skipped
}
RETURN skipped
