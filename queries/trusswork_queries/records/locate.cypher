// Gives the records of these members their numbers, and takes away those that lead elsewhere.
<<@fence>>
CALL () {
  UNWIND $ids AS id
  MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
  WITH <<@graph/key(n)>> AS key, collect(id) AS found
  MATCH (record:<<own>> {key: key}) USING INDEX record:<<own>>(key)
  WITH record, CASE WHEN record.ids IS NULL THEN found ELSE COLLECT {
    UNWIND record.ids + found AS other
    MATCH (m) WHERE id(m) = other AND <<@graph/keyed(m, key)>>
    RETURN DISTINCT other ORDER BY other
  } END AS ids
  WHERE coalesce(record.ids <> ids, true)
  SET record.ids = ids
}
RETURN true AS done
