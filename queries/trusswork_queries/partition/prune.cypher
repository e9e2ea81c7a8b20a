// Deletes the entries of a log that are older than a version, and the logs whose names are not `$kept`.
<<@fence>>
CALL () {
  MATCH (p:_TrussPartition {index: $id})
  WHERE p.name = $name AND p.version < $version OR NOT p.name IN $kept
  WITH p, [p] AS wanted
  <<@try_lock>>
  WITH p WHERE locked
  DETACH DELETE p
}
RETURN true AS done
