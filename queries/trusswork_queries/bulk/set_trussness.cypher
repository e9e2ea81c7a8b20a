<<@fence>>
CALL () {
  UNWIND $batch.ends AS id
  MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
  RETURN collect(id) AS members
}
CALL truss.internal.setTrussness($batch, members) YIELD skipped
RETURN skipped
