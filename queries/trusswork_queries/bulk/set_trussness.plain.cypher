// A relationship of `ids` is written if it still has one of the `types`, and leads from its node of `sources` to its
// node of `targets`. Unless its value is taken away, those must still be members. Returns the places of the others.
<<@fence>>
CALL () {
  UNWIND range(0, size($batch.ids) - 1) AS i
  WITH i, $batch.ids[i] AS id, $batch.trussness[i] AS value
  MATCH (a)-[r<<types>>]->(b) WHERE id(r) = id AND [id(a), id(b)] = [$batch.sources[i], $batch.targets[i]]
    AND (value IS NULL OR <<@graph/indexed(a)>> AND <<@graph/indexed(b)>>)
  SET r.<<property>> = value
  RETURN collect(i) AS written
}
RETURN [i IN range(0, size($batch.ids) - 1) WHERE NOT i IN written] AS skipped
