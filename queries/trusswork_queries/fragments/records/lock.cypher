// Goes on only if the records that are touched can all be locked at once.
CALL () {
  UNWIND $delta.touched AS key
  MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
  RETURN collect(n) AS wanted
}
<<@try_lock>>
WITH * WHERE locked
