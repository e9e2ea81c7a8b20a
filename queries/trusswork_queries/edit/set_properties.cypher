CALL () {
  UNWIND $nodes AS node
  MATCH (n) WHERE id(n) = node[1] AND <<@graph/keyed(n, node[0])>>
  SET n += $properties
}
<<@journal>>
RETURN true AS done
