// Gives members their ids, adds the log's entry and shows its version to readers: all of it, or nothing.
// A row of `$rows.marks` has a key, Neo4j's number for a node, and the value, which is null to take the property off.
// `skipped` has the keys that someone has locked. `expected` is false if the log is not at `$previous` after all.
<<@fence>>
OPTIONAL MATCH (l:_TrussLive) WHERE id(l) = $liveNode AND l.id = $live
WITH l, [each IN [l] WHERE each IS NOT NULL] AS wanted
<<@try_lock>>
WITH l, l IS NOT NULL AND locked AS defined
WITH l, defined, defined AND coalesce(l.version, 0) = coalesce($previous, 0) AS expected
CALL (expected) {
  UNWIND CASE WHEN expected THEN $rows.marks ELSE [] END AS mark
  MATCH (n) WHERE id(n) = mark[1] AND <<@graph/keyed(n, mark[0])>>
  WITH n, mark WHERE valueType(n[$target]) <> valueType(mark[2]) OR n[$target] <> mark[2]
  WITH n, mark, [n] AS wanted
  <<@try_lock>>
  RETURN collect([n, mark[2]]) AS changes, collect(CASE WHEN NOT locked THEN mark[0] END) AS skipped
}
CALL (l, expected, changes, skipped) {
  WITH * WHERE expected AND skipped = []
  CALL (changes) {
    UNWIND changes AS change
    WITH change[0] AS n, change[1] AS value
    SET n[$target] = value
  }
  FOREACH (entry IN $rows.entries | CREATE (p:_TrussPartition)-[:_TRUSS_ANCHOR]->(p) SET p = entry, p.index = $id)
  SET l.version = $version
}
RETURN defined, expected, skipped
