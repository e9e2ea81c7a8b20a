// Forest edges go by Neo4j's numbers, since only the holder of the lease changes them. `owners` and `children` are
// places in `ends`.
CALL () {
  UNWIND range(0, size($delta.reweighed) - 1) AS i
  WITH $delta.reweighed[i] AS id, $delta.newWeights[i] AS weight
  MATCH ()-[f:_TRUSS_FOREST]->() WHERE id(f) = id
  SET f.weight = weight
}
CALL () {
  UNWIND $delta.cut AS id
  MATCH ()-[f:_TRUSS_FOREST]->() WHERE id(f) = id
  DELETE f
}
CALL (ends) {
  UNWIND range(0, size($delta.owners) - 1) AS i
  WITH i, ends[$delta.owners[i]] AS owner, ends[$delta.children[i]] AS child
  CREATE (owner)-[:_TRUSS_FOREST {parent: $delta.parents[i], weight: $delta.weights[i]}]->(child)
}
