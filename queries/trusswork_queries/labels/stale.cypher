MATCH (l:_TrussLive {index: $id}) WHERE l.problem IS NOT NULL AND l.orphaned IS NULL
RETURN collect([l.kind, l.name, l.problem]) AS stale
