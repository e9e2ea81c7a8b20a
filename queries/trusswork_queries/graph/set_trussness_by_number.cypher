// All or nothing: it has no row if a relationship is not where it was read, or if someone holds it or one of its ends.
<<@fence>>
CALL () {
  UNWIND $batch.ends AS id
  MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
  RETURN collect(n) AS ends
}
CALL () {
  UNWIND range(0, size($batch.ids) - 1) AS i
  WITH i, $batch.ids[i] AS id
  MATCH (a)-[r<<types>>]->(b) WHERE id(r) = id AND [id(a), id(b)] = [$batch.sources[i], $batch.targets[i]]
  RETURN collect(r) AS found, collect(i) AS places
}
WITH found, places, ends + found AS wanted WHERE size(wanted) = size($batch.ends) + size($batch.ids)
<<@try_lock>>
WITH found, places WHERE locked
CALL (found, places) {
  UNWIND range(0, size(found) - 1) AS i
  WITH found[i] AS r, $batch.trussness[places[i]] AS value
  SET r.<<property>> = value
}
RETURN true AS done
