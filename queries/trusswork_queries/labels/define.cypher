// Replaces the live definition of a property or label; a null request leaves none.
CALL () {
  MATCH (old:_TrussLive {index: $id, kind: $kind, name: $name})
  DETACH DELETE old
  RETURN count(*) AS ended
}
WITH ended WHERE ended > 0 OR $request IS NOT NULL
FOREACH (_ IN CASE WHEN $request IS NULL THEN [] ELSE [1] END |
  CREATE (l:_TrussLive {index: $id, kind: $kind, name: $name, request: $request, id: randomUUID(), at: timestamp()})
  CREATE (l)-[:_TRUSS_ANCHOR]->(l))
WITH ended
<<@journal>>
RETURN ended
