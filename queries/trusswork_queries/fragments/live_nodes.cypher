// The nodes to mark, and those that have left the graph, as long as the definition is there and is not
// being replaced. Yields `n`, its `value`, and whether it is `locked`.
MATCH (l:_TrussLive) WHERE id(l) = $liveNode AND l.id = $live
WITH [l] AS wanted
<<@try_lock>>
WITH locked AS defined
CALL () {
  UNWIND $marks AS mark
  <<@graph/by_key(n, mark[0])>>
  RETURN n, mark[1] AS value
  UNION ALL
  UNWIND $departed AS id
  MATCH (n) WHERE elementId(n) = id AND NOT <<@graph/indexed(n)>>
  RETURN n, null AS value
}
WITH n, value, defined, CASE WHEN defined THEN [n] ELSE [] END AS wanted
<<@try_lock>>
WITH n, value, defined AND locked AS locked
