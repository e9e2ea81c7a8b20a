// `$old` nodes are keys with their numbers, and `$new` ones are made. An edge names its ends by their places in the
// two together. There is no row, and no change, if an old node has gone meanwhile or a new one has come.
CALL () {
  // Transactions that create nodes take turns. The catalog's constraint locks the name `$turn` until the commit.
  WITH $new AS new WHERE new <> []
  CREATE (turn:_TrussIndex {name: $turn})
  DELETE turn
  RETURN count(*) AS waited
}
CALL (waited) {
  WITH waited WHERE waited > 0
  MATCH (n:<<label>>) WHERE n.<<key>> IN $new
  RETURN count(n) AS come
}
WITH come WHERE come = 0
CALL () {
  UNWIND $old AS node
  MATCH (n) WHERE id(n) = node[1] AND <<@graph/keyed(n, node[0])>>
  RETURN collect(n) AS old
}
WITH old WHERE size(old) = size($old)
CALL () {
  UNWIND $new AS key
  CREATE (n:<<label>> {<<key>>: key})
  RETURN collect(n) AS new
}
WITH old + new AS ends
CALL (ends) {
  UNWIND $edges AS edge
  WITH ends[edge[0]] AS a, ends[edge[1]] AS b, edge[2] AS properties
  MERGE (a)-[r:<<type>>]-(b)
  SET r += properties
}
<<@journal>>
RETURN true AS done
