// A row has Neo4j's number for a community node, and the properties to set. Returns the numbers that are locked.
<<@fence>>
CALL () {
  UNWIND $rows AS row
  MATCH (n:<<marker>>) WHERE id(n) = row[0]
  WITH row, n, [n] AS wanted
  <<@try_lock>>
  FOREACH (_ IN CASE WHEN locked THEN [1] ELSE [] END | SET n:<<community>>, n += row[1])
  RETURN collect(CASE WHEN NOT locked THEN row[0] END) AS skipped
}
RETURN skipped
