// Neo4j keeps the count of a label, so the definitions are read only if one of them has a problem.
MATCH (stale:_TrussStale)
WITH count(stale) AS problems WHERE problems > 0
CALL () {
  MATCH (l:_TrussLive {index: $id}) WHERE l.problem IS NOT NULL AND l.orphaned IS NULL
  RETURN l
}
RETURN collect([l.kind, l.name, l.problem]) AS stale
