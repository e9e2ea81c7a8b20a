// Some nodes of a label, the properties that most of them have, and for each type and direction the labels that they lead to.
WITH COLLECT { MATCH (n:<<label>>) WITH n LIMIT $sample * $step RETURN n } AS first
WITH [i IN range(0, size(first) - 1, $step) | first[i]] AS sample
RETURN [n IN sample | id(n)] AS ids,
  COLLECT {
    UNWIND sample AS n
    UNWIND keys(n) AS name
    WITH name, CASE
      WHEN n[name] IS :: STRING THEN 'text'
      WHEN n[name] IS :: INTEGER | FLOAT THEN 'number'
      WHEN n[name] IS :: DATE | ZONED DATETIME | LOCAL DATETIME THEN 'time'
    END AS kind, count(*) AS nodes WHERE 2 * nodes > size(sample)
    RETURN [name, kind]
  } AS properties,
  COLLECT {
    UNWIND sample AS n
    CALL (n) { MATCH (n)-[r]-(other) RETURN r, other LIMIT $most }
    UNWIND labels(other) AS label
    WITH type(r) AS type, label, count(*) AS seen, count(CASE WHEN startNode(r) = n THEN 1 END) AS outgoing
    RETURN [type, label, seen, outgoing]
  } AS leads
