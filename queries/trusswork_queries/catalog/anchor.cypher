<<@fence>>
CALL () {
  UNWIND $ids AS id
  MATCH (n) WHERE id(n) = id AND n:_TrussIndex|_TrussLive|_TrussPartition
  WITH n, [n] AS wanted
  <<@try_lock>>
  WITH n WHERE locked
  CREATE (n)-[:_TRUSS_ANCHOR]->(n)
}
RETURN true AS done
