<<@fence>>
CALL () {
  MATCH (p:_TrussPartition {index: $id}) WHERE NOT p.name IN $kept
  WITH p, [p] AS wanted
  <<@try_lock>>
  WITH p WHERE locked
  DETACH DELETE p
}
RETURN true AS done
