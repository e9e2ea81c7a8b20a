// `$old` nodes are keys with their numbers, and `$new` ones are made. An edge names its ends by their places in the
// two together. There is no row, and no change, if an old node has gone meanwhile.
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
