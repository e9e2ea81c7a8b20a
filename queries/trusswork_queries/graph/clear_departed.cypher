// Takes what the index wrote off nodes that have left it. An element id may name another node by now, so
// nothing goes that this index, or another with the same property, still wants.
<<@fence>>
CALL (c) {
  WITH <<@graph/sharing>> AS sharing
  UNWIND $departed AS id
  MATCH (a) WHERE elementId(a) = id
  MATCH (a)-[r<<types>>]-(b)
  WHERE r.<<property>> IS NOT NULL AND NOT <<@graph/covered(r, a, b)>>
  WITH id, r, [r, a, b] AS wanted LIMIT $batch
  <<@try_lock>>
  FOREACH (_ IN CASE WHEN locked THEN [1] ELSE [] END | REMOVE r.<<property>>)
  RETURN collect(CASE WHEN NOT locked THEN id END) AS skipped, count(*) AS found
}
RETURN skipped, found
