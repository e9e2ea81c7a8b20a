// Some nodes of a label, their properties, and for each type and direction the labels that they lead to.
WITH COLLECT { MATCH (n:<<label>>) WITH n LIMIT $sample * $step RETURN n } AS first
WITH [i IN range(0, size(first) - 1, $step) | first[i]] AS sample
RETURN [n IN sample | id(n)] AS ids,
  COLLECT {
    UNWIND sample AS n
    UNWIND [name IN keys(n) WHERE n[name] IS :: STRING] AS name
    WITH name, count(*) AS nodes WHERE 2 * nodes > size(sample)
    RETURN name
  } AS texts,
  COLLECT {
    UNWIND sample AS n
    CALL (n) { MATCH (n)-[r]-(other) RETURN r, other LIMIT $most }
    UNWIND labels(other) AS label
    WITH type(r) AS type, label, count(*) AS seen, count(CASE WHEN startNode(r) = n THEN 1 END) AS outgoing
    RETURN [type, label, seen, outgoing]
  } AS leads
