CALL () {
  WITH $delta.created AS new
  UNWIND range(0, size(coalesce(new.key, [])) - 1) AS i
  CREATE (:<<own>> {
    key: new.key[i], version: new.version[i], checksums: new.checksums[i],
    core: new.core[i], degree: new.degree[i], trussness: new.trussness[i],
    attributes: new.attributes[i], edgeTrussness: new.edgeTrussness[i],
    integerNeighbours: new.integerNeighbours[i], stringNeighbours: new.stringNeighbours[i],
    edgeWeights: new.edgeWeights[i], ids: new.ids[i]
  })
}
CALL () {
  UNWIND $delta.updated AS record
  MATCH (n:<<own>> {key: record.key}) USING INDEX n:<<own>>(key)
  SET n += record
}
