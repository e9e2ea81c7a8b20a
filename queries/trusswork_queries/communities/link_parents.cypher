// A row has a community's id, the number of its node, and that of its parent's. Returns the ids that are locked.
<<@fence>>
CALL () {
  UNWIND $rows AS row
  MATCH (n:<<marker>>) WHERE id(n) = row[1]
  <<@relink>>
  RETURN collect(CASE WHEN NOT locked THEN row[0] END) AS skipped
}
RETURN skipped
