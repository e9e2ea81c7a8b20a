// Replaces the live definition of a property or label; a null request leaves none.
CALL () {
  MATCH (old:_TrussLive {index: $id, kind: $kind, name: $name})
  DETACH DELETE old
}
WITH $request AS request WHERE request IS NOT NULL
CREATE (l:_TrussLive {index: $id, kind: $kind, name: $name, request: request, id: randomUUID(), at: timestamp()})
CREATE (l)-[:_TRUSS_ANCHOR]->(l)
WITH request
<<@journal>>
RETURN true AS done
