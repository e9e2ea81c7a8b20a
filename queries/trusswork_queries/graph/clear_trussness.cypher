<<@fence>>
CALL () {
  UNWIND $ids AS id
  MATCH (a)-[r<<types>>]->(b)
  WHERE id(a) = id AND <<@graph/member(a)>> AND <<@graph/member(b)>> AND r.<<property>> IS NOT NULL
  WITH r, [r, a, b] AS wanted LIMIT $batch
  <<@try_lock>>
  FOREACH (_ IN CASE WHEN locked THEN [1] ELSE [] END | REMOVE r.<<property>>)
  RETURN count(*) AS found, count(CASE WHEN locked THEN 1 END) AS cleared
}
RETURN found, cleared
