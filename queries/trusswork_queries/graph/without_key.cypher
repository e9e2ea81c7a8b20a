// `coalesce` keeps the planner from answering out of an index on the key, which lacks the nodes that have none.
CALL () {
  MATCH (n<<labels>>) WHERE NOT coalesce(<<@graph/has_key(n)>>, false) AND <<@graph/member(n)>>
  RETURN count(n) AS nodes
}
RETURN nodes, CASE WHEN nodes > 0 THEN COLLECT {
  MATCH (n<<labels>>) WHERE NOT coalesce(<<@graph/has_key(n)>>, false) AND <<@graph/member(n)>>
  RETURN properties(n) LIMIT 3
} ELSE [] END AS examples
