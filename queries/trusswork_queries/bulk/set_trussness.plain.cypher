// All or nothing: each relationship of `ids` must still have one of the `types`, and lead from its node of `sources`
// to its node of `targets`. Those, the `ends`, must still be members.
<<@fence>>
CALL () {
  UNWIND $batch.ends AS id
  MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
  RETURN count(n) AS members
}
CALL () {
  UNWIND range(0, size($batch.ids) - 1) AS i
  WITH i, $batch.ids[i] AS id
  MATCH (a)-[r<<types>>]->(b) WHERE id(r) = id AND [id(a), id(b)] = [$batch.sources[i], $batch.targets[i]]
  RETURN collect(r) AS found
}
WITH found WHERE members = size($batch.ends) AND size(found) = size($batch.ids)
CALL (found) {
  UNWIND range(0, size(found) - 1) AS i
  WITH found[i] AS r, $batch.trussness[i] AS value
  SET r.<<property>> = value
}
RETURN true AS done
