RETURN COLLECT {
  MATCH (n:_TrussIndex) WHERE n.name IS NOT NULL AND n.id = $id AND NOT (n)-[:_TRUSS_ANCHOR]->() RETURN id(n)
} + COLLECT {
  MATCH (n:_TrussLive {index: $id}) WHERE NOT (n)-[:_TRUSS_ANCHOR]->() RETURN id(n)
} + COLLECT {
  MATCH (n:_TrussPartition {index: $id}) WHERE NOT (n)-[:_TRUSS_ANCHOR]->() RETURN id(n)
} AS ids
