// The relationships go first, so that hubs do not make a transaction large.
MATCH (n:<<label>>)
WITH n LIMIT $batch
<<@deletable(n)>>
CALL (nodes) {
  UNWIND nodes AS n
  MATCH (n)-[r]-()
  WITH DISTINCT r LIMIT 2 * $batch
  DELETE r
  RETURN count(*) AS cut
}
WITH size(nodes) AS found, CASE WHEN cut < 2 * $batch THEN nodes ELSE [] END AS bare
FOREACH (n IN bare | DETACH DELETE n)
RETURN found, size(bare) AS deleted
