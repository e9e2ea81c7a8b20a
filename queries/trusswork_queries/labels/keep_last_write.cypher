CALL () {
  MATCH (old:_TrussWritten {index: $id, kind: $kind, name: $name})
  WITH collect(old) AS olds
  WITH olds, [old IN olds WHERE old.checksums = $checksums][..1] AS kept
  FOREACH (old IN [old IN olds WHERE NOT old IN kept] | DETACH DELETE old)
  RETURN kept
}
WITH kept WHERE kept = [] AND $checksums <> []
CREATE (w:_TrussWritten {index: $id, kind: $kind, name: $name, checksums: $checksums})
CREATE (w)-[:_TRUSS_ANCHOR]->(w)
