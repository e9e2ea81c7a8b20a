// A row has a key, Neo4j's number for the member, and that of its community's node. Returns the keys that are locked.
<<@fence>>
CALL () {
  UNWIND $rows AS row
  MATCH (n) WHERE id(n) = row[1] AND <<@graph/keyed(n, row[0])>>
  <<@relink>>
  RETURN collect(CASE WHEN NOT locked THEN row[0] END) AS skipped
}
RETURN skipped
