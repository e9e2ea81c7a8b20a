// It has no row unless the records, and those at the other ends of their forest edges, can all be locked at once.
<<@fence>>
CALL () {
  UNWIND $strays AS id
  MATCH (n:<<own>>) WHERE id(n) = id
  RETURN collect(n) AS strays
}
WITH c, strays, strays + COLLECT { UNWIND strays AS n MATCH (n)--(other) RETURN DISTINCT other } AS wanted
<<@try_lock>>
WITH c, strays WHERE locked
SET c.writing = true
FOREACH (n IN strays | DETACH DELETE n)
RETURN true AS done
