// Each property of `names` has one of the `columns`, with a value or a null for each node.
<<@fence>>
CALL () {
  UNWIND range(0, size($batch.columns[0]) - 1) AS i
  CREATE (n:<<label>>)
  <<@set_columns(n)>>
  RETURN collect(id(n)) AS ids
}
RETURN ids
