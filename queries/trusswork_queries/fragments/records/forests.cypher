CALL () {
  UNWIND $delta.ends AS key
  OPTIONAL MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
  WITH collect(n) AS ends
  WHERE size(ends) = size($delta.ends)
  <<@records/forest_edges>>
  RETURN count(*) = 1 AS whole
}
CALL () {
  UNWIND $delta.deleted AS key
  MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
  DETACH DELETE n
}
