// Goes on only if the records that are touched, and these other nodes, can all be locked at once.
CALL () {
  UNWIND $delta.touched AS key
  MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
  RETURN collect(n) AS touched
}
CALL () {
  UNWIND $delta.reweighed + $delta.cut AS id
  MATCH (owner)-[f:_TRUSS_FOREST]->(child) WHERE id(f) = id
  RETURN collect(DISTINCT owner) + collect(DISTINCT child) AS replanted
}
WITH *, touched + replanted + %1 AS wanted
<<@try_lock>>
WITH * WHERE locked
