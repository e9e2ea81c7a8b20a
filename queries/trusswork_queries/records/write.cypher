// One batch of an update. A small update is one batch, so its effect and the end of its journal entries
// commit together. Element ids name forest edges, which only the holder of the lease changes.
<<@fence>>
CALL () {
  UNWIND $touched AS key
  MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
  RETURN collect(n) AS touched
}
CALL () {
  MATCH (j:<<journal>>) WHERE j.id IN $entries
  RETURN collect(j) AS entries
}
WITH c, entries, touched + entries AS wanted
<<@try_lock>>
WITH c, entries WHERE locked
CALL () {
  UNWIND range(0, size(coalesce($created.key, [])) - 1) AS i
  CREATE (:<<own>> {
    key: $created.key[i], version: $created.version[i], checksums: $created.checksums[i],
    core: $created.core[i], degree: $created.degree[i], trussness: $created.trussness[i],
    attributes: $created.attributes[i], edgeTrussness: $created.edgeTrussness[i],
    integerNeighbours: $created.integerNeighbours[i], stringNeighbours: $created.stringNeighbours[i],
    edgeWeights: $created.edgeWeights[i], ids: $created.ids[i]
  })
}
CALL () {
  UNWIND $updated AS record
  MATCH (n:<<own>> {key: record.key}) USING INDEX n:<<own>>(key)
  SET n += record
}
CALL () {
  UNWIND $reweighed AS edge
  MATCH ()-[f:_TRUSS_FOREST]->() WHERE elementId(f) = edge[0]
  SET f.weight = edge[1]
}
CALL () {
  UNWIND $cut AS id
  MATCH ()-[f:_TRUSS_FOREST]->() WHERE elementId(f) = id
  DELETE f
}
CALL () {
  // Each node is looked up once, and `owners` and `children` are places in that list.
  UNWIND $ends AS key
  OPTIONAL MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
  WITH collect(n) AS ends
  WHERE size(ends) = size($ends)
  CALL (ends) {
    UNWIND range(0, size($owners) - 1) AS i
    WITH i, ends[$owners[i]] AS owner, ends[$children[i]] AS child
    CREATE (owner)-[:_TRUSS_FOREST {parent: $parents[i], weight: $weights[i]}]->(child)
  }
  RETURN count(*) = 1 AS whole
}
CALL () {
  UNWIND $deleted AS key
  MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
  DETACH DELETE n
}
FOREACH (j IN CASE WHEN whole THEN entries ELSE [] END | DETACH DELETE j)
SET c += CASE WHEN whole THEN $fields ELSE {writing: true} END
RETURN whole
