// Goes on only if the records that are touched, and these other nodes, can all be locked at once.
CALL () {
  UNWIND $delta.touched AS key
  MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
  RETURN collect(n) AS touched
}
WITH *, touched + %1 AS wanted
<<@try_lock>>
WITH * WHERE locked
